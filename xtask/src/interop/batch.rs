//! Many files through one run of a program, as it takes an emulator long to start one.

use std::path::PathBuf;

use anyhow::Result;
use lz78_check::internal::{Fault, File, Outcome, Sandbox};

use crate::program::Program;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Encode,
    Decode,
}

/// What `program` makes of each of `inputs`. An input that is a fault stays one, and a run that
/// does not end with status 0 is the fault of all. One input alone goes through `-i` and `-o`.
pub(super) fn convert(
    program: &Program,
    direction: Direction,
    inputs: &[Outcome],
    sandbox: Sandbox,
) -> Result<Vec<Outcome>> {
    if let [Ok(only)] = inputs {
        return Ok(vec![sandbox.run(program, only)?]);
    }
    let dir = tempfile::tempdir()?;
    let paths = |index: usize| -> [PathBuf; 2] {
        let [plain, encoded] = ["", ".e"].map(|suffix| dir.path().join(format!("{index}{suffix}")));
        match direction {
            Direction::Encode => [plain, encoded],
            Direction::Decode => [encoded, plain],
        }
    };
    let (mut program, mut longest) = (program.flags("--suffix .e"), None::<&File>);
    for (index, input) in inputs.iter().enumerate() {
        let (Ok(input), [path, _]) = (input, paths(index)) else { continue };
        input.write(&path)?;
        program = program.arg(path);
        longest = longest.into_iter().chain([input]).max_by_key(|file| file.bytes.len());
    }
    // Nobody reads this standard input, but it sets the limit on the size of the outputs.
    let Some(longest) = longest else { return Ok(inputs.to_vec()) };
    let run = sandbox.run_filter(&program, longest)?;
    let outcome = |(index, input): (usize, &Outcome)| match input.as_ref().and(run.as_ref()) {
        Ok(_) => Ok(File::take(&paths(index)[1])?.ok_or(Fault::NoOutput)),
        Err(fault) => Ok(Err(fault.clone())),
    };
    inputs.iter().enumerate().map(outcome).collect()
}
