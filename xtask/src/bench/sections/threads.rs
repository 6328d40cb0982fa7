//! The `threads`, `huffman-threads` and `thread-size` sections: one thread versus two on one file.

use anyhow::Result;

use crate::bench::cells::{MB, mb_per_second, ratio, size_change};
use crate::bench::codecs::{BenchFormat, HUFFMAN, MAIN_FORMATS};
use crate::bench::context::Bench;
use crate::bench::measure::Invocation;
use crate::bench::scratch_file::ScratchFile;
use crate::support::table::{self, row, with_commas};

pub(super) fn speedup(bench: &Bench) -> Result<()> {
    let len = 4 * bench.corpus.len() as u64;
    let input = ScratchFile::repeating(&bench.measurer.scratch_dir, &bench.corpus, len)?;
    print_speedup(bench, &MAIN_FORMATS, &input)
}

pub(super) fn huffman_speedup(bench: &Bench) -> Result<()> {
    print_speedup(bench, &[HUFFMAN], &bench.file_of(&bench.corpus)?)
}

fn print_speedup(bench: &Bench, formats: &[BenchFormat], input: &ScratchFile) -> Result<()> {
    let mut rows = Vec::new();
    for &format in formats {
        let round_trip = |threads| bench.round_trip(&bench.ours(format, threads), input);
        let (single, dual) = (round_trip(1)?, round_trip(2)?);
        // Each of these is `[one thread, two threads]`. Both decoders read the same file.
        let encode = [single.encode, dual.encode];
        let decode =
            [single.decode.clone(), Invocation { input: single.decode.input, ..dual.decode }];
        let test = [bench.without_output(&decode[0])?, bench.without_output(&decode[1])?];
        for (task, invocations) in [("encode", encode), ("decode", decode), ("decode -t", test)] {
            let [single, dual] = bench.time(invocations.each_ref())?;
            let speed = |seconds| mb_per_second(input.len(), seconds);
            let name = format!("{} {task}", format.name);
            rows.push(row![name, speed(single), speed(dual), ratio(single, dual)]);
        }
    }
    table::print("Task | -T 1 MB/s | -T 2 MB/s | Times as fast", &rows);
    Ok(())
}

pub(super) fn size_cost(bench: &Bench) -> Result<()> {
    let inputs = [
        ("corpus", bench.file_of(&bench.corpus)?),
        ("random", bench.noise(200 * MB)?),
        ("zeros", bench.zeros(1000 * MB)?),
    ];
    let mut rows = Vec::new();
    for format in MAIN_FORMATS {
        for (input_name, input) in &inputs {
            let round_trip = |threads| bench.round_trip(&bench.ours(format, threads), input);
            let mut row = row![format!("{}, {input_name}", format.name), with_commas(input.len())];
            row.extend(size_change(round_trip(1)?.encoded_size(), round_trip(2)?.encoded_size()));
            rows.push(row);
        }
    }
    table::print("Format and input | Original | -T 1 bytes | -T 2 bytes | Change", &rows);
    Ok(())
}
