//! The `z-size` and `z-decode` sections, which measure the `.Z` format.

use anyhow::{Context, Result};
use lz78_model::lzw;

use crate::bench::cells::{MB, mib, millis, percent_of, ratio, size_change};
use crate::bench::codecs::Z;
use crate::bench::context::Bench;
use crate::bench::measure::{Invocation, StdinKind};
use crate::support::table::{self, row, with_commas};
use crate::support::tool::COMPRESS;

pub(super) fn size(bench: &Bench) -> Result<()> {
    let (compress, ours) = (COMPRESS.as_filters("")?, bench.ours(Z, 1));
    let mut rows = Vec::new();
    for (name, bytes) in &bench.files {
        let file = bench.file_of(bytes)?;
        let their_size = bench.round_trip(&compress, &file)?.encoded_size();
        let our_size = bench.round_trip(&ours, &file)?.encoded_size();
        rows.push(
            [row![name, with_commas(file.len())], size_change(their_size, our_size)].concat(),
        );
    }
    table::print("File | Original | compress | encode --format z | Change", &rows);
    Ok(())
}

pub(super) fn decode(bench: &Bench) -> Result<()> {
    let (corpus, zeros) = (bench.file_of(&bench.corpus)?, bench.zeros(4 << 30)?);
    let from_compress = bench.round_trip(&COMPRESS.as_filters("")?, &corpus)?.decode.input;
    let without_clear = bench.file_of(&lzw::encode(&bench.corpus))?;
    // With Silesia as the corpus, the first file is English prose.
    let (first_name, first_file) =
        bench.files.iter().find(|(_, bytes)| !bytes.is_empty()).context("the corpus is empty")?;
    let repeated = bench.repeating(first_file, 48 * MB)?;
    let repeated_without_clear = bench.file_of(&lzw::encode(&repeated.read_from(0)?))?;
    let encoded_zeros = bench.round_trip(&bench.ours(Z, 1), &zeros)?.decode.input;

    let mut rows = Vec::new();
    for (name, encoded, original) in [
        ("corpus, from compress", from_compress, &corpus),
        ("corpus, no CLEAR", without_clear, &corpus),
        (&format!("{first_name} repeated, no CLEAR"), repeated_without_clear, &repeated),
        ("zeros", encoded_zeros, &zeros),
    ] {
        let [one_thread, two_threads] = [1, 2].map(|threads| Invocation {
            program: bench.ours(Z, threads).decode,
            input: encoded.clone(),
            expected: original.clone(),
        });
        let [single, dual, tail] = bench.time([
            &bench.without_output(&one_thread)?,
            &bench.without_output(&two_threads)?,
            &bench.tail_only(&one_thread)?,
        ])?;
        let mut row = row![name, with_commas(original.len())];
        row.extend([millis(single), millis(dual), ratio(single, dual)]);
        row.extend([millis(tail), percent_of(tail, single)]);
        for stdin in [StdinKind::File, StdinKind::Pipe] {
            row.push(mib(bench.measurer.peak_kib(&two_threads, stdin)?));
        }
        rows.push(row);
    }
    table::print(
        ".Z file | Original | -t -T 1 ms | -t -T 2 ms | Times as fast | Last 4 KiB, -T 1 ms | Share \
         | -T 2 MiB, file | -T 2 MiB, pipe",
        &rows,
    );
    Ok(())
}
