//! The `startup` and `calls` sections: the fixed cost of a process and of a library call.

use anyhow::{Context, Result};
use xshell::cmd;

use crate::bench::cells::{MB, millis, ratio};
use crate::bench::codecs::MAIN_FORMATS;
use crate::bench::context::Bench;
use crate::support::table::{self, row, with_commas};
use crate::support::tool::GZIP;
use crate::support::workspace;

/// The size of the input to each small library call.
const CHUNK_SIZE: usize = 4096;

pub(super) fn startup(bench: &Bench) -> Result<()> {
    let file = bench.file_of(&bench.corpus[..bench.corpus.len().min(1000)])?;
    let mut entries = vec![(GZIP.name.to_owned(), bench.round_trip(&GZIP.as_filters("")?, &file)?)];
    for format in MAIN_FORMATS {
        let trip = bench.round_trip(&format.apply_to(&bench.programs), &file)?;
        entries.push((format.name.into(), trip));
        if let Some(baseline) = &bench.baseline {
            let trip = bench.round_trip(&format.apply_to(baseline), &file)?;
            entries.push((format!("{}, baseline", format.name), trip));
        }
    }
    // A run takes about a millisecond, so it takes many more of them to get one without noise.
    let trips = entries.iter().map(|(_, trip)| trip);
    let times = bench.measurer.time_round_trips(trips, bench.runs * 100)?;

    let [gzip_encode, gzip_decode] = times[0];
    let mut rows = Vec::new();
    for ((name, _), [encode, decode]) in entries.iter().zip(times) {
        let (encode_ratio, decode_ratio) = (ratio(encode, gzip_encode), ratio(decode, gzip_decode));
        rows.push(row![name, millis(encode), encode_ratio, millis(decode), decode_ratio]);
    }
    table::print("Codec | Encode ms | × gzip | Decode ms | × gzip -d", &rows);
    Ok(())
}

/// Runs the program in `xtask/calls`, which does the timing, and formats what it prints.
pub(super) fn library_calls(bench: &Bench) -> Result<()> {
    let input = bench.corpus_prefix(10 * MB);
    let sh = workspace::shell()?;
    let args = [bench.runs.to_string(), CHUNK_SIZE.to_string()];
    let timer = cmd!(sh, "cargo run --quiet --release --locked --package lz78-calls -- {args...}");
    let parse_row = |line: &str| {
        let [task, whole, chunked] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        let (whole, chunked): (f64, f64) = (whole.parse().ok()?, chunked.parse().ok()?);
        let ns_per_byte = |seconds| format!("{:.2}", 1e9 * seconds / input.len() as f64);
        Some(row![task, ns_per_byte(whole), ns_per_byte(chunked), ratio(chunked, whole)])
    };
    let rows: Option<Vec<_>> = timer.stdin(input).read()?.lines().map(parse_row).collect();
    let [whole, chunk] = [input.len(), CHUNK_SIZE].map(|len| with_commas(len as u64));
    table::print(
        &format!("Call | {whole} bytes, ns per byte | {chunk} bytes, ns per byte | Times as long"),
        &rows.context("cannot parse the output of lz78-calls")?,
    );
    Ok(())
}
