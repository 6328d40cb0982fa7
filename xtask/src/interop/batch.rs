//! Converts many files in one run of a program, because starting a program under QEMU is slow.

use std::path::PathBuf;

use anyhow::Result;
use lz78_check::internal::{Failure, FileData, Outcome, Sandbox};

use crate::support::programs::Program;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Encode,
    Decode,
}

/// Runs `program` on `inputs`, and returns one outcome for each input.
///
/// An input that is an error from an earlier step is returned unchanged. If the program fails,
/// every other input gets that error. Several inputs are passed as operands, and each output must
/// then fit the sandbox's minimum size limit of 8 MiB. A single input is passed with `-i` and `-o`.
pub(super) fn convert(
    program: &Program,
    direction: Direction,
    inputs: &[Outcome],
    sandbox: Sandbox,
) -> Result<Vec<Outcome>> {
    if inputs.iter().all(Result::is_err) {
        return Ok(inputs.to_vec());
    }
    if let [Ok(only)] = inputs {
        return Ok(vec![sandbox.run(program, only)?]);
    }
    let dir = tempfile::tempdir()?;
    // The input path and the output path for each file.
    let paths = |index: usize| -> [PathBuf; 2] {
        let [plain, encoded] = ["", ".e"].map(|suffix| dir.path().join(format!("{index}{suffix}")));
        match direction {
            Direction::Encode => [plain, encoded],
            Direction::Decode => [encoded, plain],
        }
    };
    let mut program = program.flags("--suffix .e");
    for (index, input) in inputs.iter().enumerate() {
        let (Ok(input), [path, _]) = (input, paths(index)) else { continue };
        input.write(&path)?;
        program = program.arg(path);
    }
    let empty_stdin = FileData { bytes: Vec::new(), mode: 0o644 };
    let run = sandbox.run_filter(&program, &empty_stdin)?;
    let outcome = |(index, input): (usize, &Outcome)| match input.as_ref().and(run.as_ref()) {
        Ok(_) => Ok(FileData::read(&paths(index)[1])?.ok_or(Failure::NoOutput)),
        Err(fault) => Ok(Err(fault.clone())),
    };
    inputs.iter().enumerate().map(outcome).collect()
}
