//! The section `files`: one run of a program on many small files.

use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use super::figures::{millis, ratio};
use super::measure::{Meter, fastest};
use super::setting::{Bench, HUFFMAN, LZ78, Z};
use crate::program::Program;
use crate::table::{self, row};

const COUNT: usize = 400;
const SIZE: usize = 200_000;

/// The contents of files, and the suffix of their names.
type Files<'a> = (&'a [Vec<u8>], &'a str);

pub(super) fn files(bench: &Bench) -> Result<()> {
    let (mut bytes, size) = (bench.corpus.iter().copied().cycle(), SIZE / bench.shrink as usize);
    let originals: Vec<_> = (0..COUNT).map(|_| bytes.by_ref().take(size).collect()).collect();
    let mut rows = Vec::new();
    for ((name, flags), suffix) in [(LZ78, ".lz78"), (HUFFMAN, ".huff"), (Z, ".Z")] {
        let [one, two] = [1, 2].map(|threads| bench.ours(flags, threads));
        let (_, encoded) = convert(&bench.meter, &one.encode, (&originals, ""), suffix)?;
        let (plain, packed): (Files, Files) = ((&originals, ""), (&encoded, suffix));
        for (task, programs, from, to) in [
            ("encode", [one.encode, two.encode], plain, packed),
            ("decode", [one.decode, two.decode], packed, plain),
        ] {
            let times = fastest(&programs, bench.runs, |program| {
                let (seconds, outputs) = convert(&bench.meter, program, from, to.1)?;
                ensure!(outputs == to.0, "{program} wrote the wrong bytes");
                Ok(seconds)
            })?;
            let (one, two) = (times[0], times[1]);
            rows.push(row![format!("{name} {task}"), millis(one), millis(two), ratio(one, two)]);
        }
    }
    let title = format!("{COUNT} files of {size} bytes");
    table::print(&format!("{title} | -T 1 ms | -T 2 ms | Times as fast"), &rows);
    Ok(())
}

/// Runs `program` on `inputs` in a new folder. Gives the seconds, and the files that it wrote
/// beside them with `new_suffix`.
fn convert(
    meter: &Meter,
    program: &Program,
    (inputs, suffix): Files,
    new_suffix: &str,
) -> Result<(f64, Vec<Vec<u8>>)> {
    let dir = tempfile::tempdir_in(&meter.scratch)?;
    let path = |number, suffix| dir.path().join(format!("{number}{suffix}"));
    let mut with_operands = program.clone();
    for (number, bytes) in inputs.iter().enumerate() {
        fs::write(path(number, suffix), bytes)?;
        with_operands = with_operands.arg(path(number, suffix));
    }
    let seconds = meter.time(&with_operands, Stdio::null(), Stdio::null())?;
    let read = |number| fs::read(path(number, new_suffix));
    let outputs: Result<_, _> = (0..inputs.len()).map(read).collect();
    Ok((seconds, outputs.with_context(|| format!("{program} left out a file"))?))
}
