//! Detects bugs in how a program opens its files and handles their modes.

use anyhow::Result;
use lz78_inspect::internal::KnownBug;

use crate::cases::case::{Case, CaseVariant, Role};
use crate::cases::inputs;
use crate::run::sandbox::Failure;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

fn probe(variant: CaseVariant) -> Case {
    // Long enough that a program writes something even if it never flushes its last block.
    Case::new(inputs::text(2, 20_000)).with(variant)
}

pub(super) fn wrong_mode(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let has_wrong_mode = |trial: &Trial| matches!(trial.failure, Some(Failure::WrongMode { .. }));
    // The umask changes both of these modes, and a hard-coded mode cannot equal both.
    let probes = [0o762, 0o626].map(CaseVariant::Mode).map(|variant| match failed.written() {
        [] => probe(variant),
        _ => failed.case.clone().with(variant),
    });
    // A decoder that writes nothing has probably refused the file, and never got to the mode.
    let shows_bug = |trial: &Trial| has_wrong_mode(trial) && !trial.written().is_empty();
    if !has_wrong_mode(failed) || !tester.all_trials_satisfy(probes.clone(), shows_bug)? {
        return Ok(None);
    }
    if failed.role == Role::Encoder {
        return Ok(Some(KnownBug::ModeNotStored));
    }
    // A decoder that reads the header as big-endian, and does not check the magic number, restores
    // the data but sets the wrong mode.
    let big_endian = [KnownBug::BigEndianHeader];
    let is_big_endian = tester.decodes_buggy_file(&probes[0], &big_endian)?
        && tester.decodes_buggy_file(&probes[1], &big_endian)?;
    Ok(Some(if is_big_endian { KnownBug::BigEndianHeader } else { KnownBug::ModeNotRestored }))
}

pub(super) fn output_not_created(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    // `needs_existing_output` means that the program did write to an output file that existed.
    let confirmed = failed.case.variant == Some(CaseVariant::NewOutput)
        && failed.output.is_none()
        && tester.runner.needs_existing_output
        && tester.test(probe(CaseVariant::NewOutput))?.output.is_none();
    Ok(confirmed.then_some(KnownBug::OutputNotCreated))
}

pub(super) fn input_opened_for_writing(
    tester: &mut Tester,
    failed: &Trial,
) -> Result<Option<KnownBug>> {
    if failed.case.variant != Some(CaseVariant::ReadOnlyInput) {
        return Ok(None);
    }
    let read_only = tester.test(probe(CaseVariant::ReadOnlyInput))?;
    let writable = tester.test(probe(CaseVariant::Unprivileged))?;
    let needs_writable_input = read_only.written().len() < 100 && writable.written().len() >= 100;
    // If the output has the input's read-only mode, the program did open the input. Its bug is then
    // a different one: it made the output read-only before writing to it.
    let input_mode = read_only.case.input_mode(read_only.role);
    let copied_mode = read_only.output.as_ref().is_some_and(|output| output.mode == input_mode);
    Ok((needs_writable_input && !copied_mode).then_some(KnownBug::InputOpenedForWriting))
}
