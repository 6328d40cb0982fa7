//! The `files` section: one process that converts many small files, on one thread and on two.

use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::bench::cells::{millis, ratio};
use crate::bench::codecs::{HUFFMAN, LZ78, Z};
use crate::bench::context::Bench;
use crate::bench::measure::{Measurer, best_times};
use crate::support::programs::Program;
use crate::support::table::{self, row};

const FILE_COUNT: usize = 400;
const FILE_SIZE: usize = 200_000;

/// Files named `0`, `1` and so on, each followed by `suffix`.
#[derive(Clone, Copy)]
struct FileSet<'a> {
    contents: &'a [Vec<u8>],
    suffix: &'a str,
}

pub(super) fn speedup(bench: &Bench) -> Result<()> {
    let size = FILE_SIZE / bench.shrink as usize;
    let mut bytes = bench.corpus.iter().copied().cycle();
    let contents: Vec<_> = (0..FILE_COUNT).map(|_| bytes.by_ref().take(size).collect()).collect();
    let originals = FileSet { contents: &contents, suffix: "" };

    let mut rows = Vec::new();
    for (format, suffix) in [(LZ78, ".lz78"), (HUFFMAN, ".huff"), (Z, ".Z")] {
        let [single, dual] = [1, 2].map(|threads| bench.ours(format, threads));
        let (_, contents) = time_conversion(&bench.measurer, &single.encode, originals, suffix)?;
        let encoded = FileSet { contents: &contents, suffix };
        for (task, programs, inputs, expected) in [
            ("encode", [single.encode, dual.encode], originals, encoded),
            ("decode", [single.decode, dual.decode], encoded, originals),
        ] {
            let times = best_times(&programs, bench.runs, |program| {
                let (seconds, outputs) =
                    time_conversion(&bench.measurer, program, inputs, expected.suffix)?;
                ensure!(outputs == expected.contents, "{program} wrote the wrong bytes");
                Ok(seconds)
            })?;
            let name = format!("{} {task}", format.name);
            rows.push(row![name, millis(times[0]), millis(times[1]), ratio(times[0], times[1])]);
        }
    }
    let title = format!("{FILE_COUNT} files of {size} bytes");
    table::print(&format!("{title} | -T 1 ms | -T 2 ms | Times as fast"), &rows);
    Ok(())
}

/// Writes `inputs` to a new folder and runs `program` with all of them as operands. Returns the
/// seconds that it took and the contents of its output files.
fn time_conversion(
    measurer: &Measurer,
    program: &Program,
    inputs: FileSet,
    output_suffix: &str,
) -> Result<(f64, Vec<Vec<u8>>)> {
    let dir = tempfile::tempdir_in(&measurer.scratch_dir)?;
    let path = |index, suffix| dir.path().join(format!("{index}{suffix}"));
    let mut with_operands = program.clone();
    for (index, bytes) in inputs.contents.iter().enumerate() {
        fs::write(path(index, inputs.suffix), bytes)?;
        with_operands = with_operands.arg(path(index, inputs.suffix));
    }
    let seconds = measurer.time_once(&with_operands, Stdio::null(), Stdio::null())?;
    let read_output = |index| fs::read(path(index, output_suffix));
    let outputs: Result<_, _> = (0..inputs.contents.len()).map(read_output).collect();
    Ok((seconds, outputs.with_context(|| format!("{program} did not write every file"))?))
}
