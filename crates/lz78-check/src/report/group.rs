//! The part of the report that describes one group of failures.

use std::path::Path;

use lz78_inspect::internal::escape_symbol;
use lz78_inspect::{Diagnosis, Step};

use super::page::render_page;
use super::saved_files::SavedFiles;
use super::style::Style;
use crate::analysis::{Group, ProgramResults};
use crate::cases::case::{CaseVariant, Role};
use crate::cases::locate::{LocatedStep, step_for_byte};
use crate::run::runner::Runner;
use crate::run::sandbox::{Failure, first_message_line};
use crate::run::trial::Trial;

/// Saves the files of each of a program's groups under `keep`, and returns the text for each group.
pub(super) fn describe_all(program: &ProgramResults, keep: &Path, style: Style) -> Vec<String> {
    let runner = &program.runner;
    SavedFiles::clear(keep, runner.role);
    let describe = |(number, group): (_, &Group)| {
        let files = SavedFiles::new(keep, runner.role, number);
        let trial = &*group.smallest;
        let (repeat, page) = match files.write(trial, &render_page(runner, group)) {
            Ok(()) => (files.commands(runner, trial).join("\n"), Some(files.page())),
            Err(error) => {
                (format!("# cannot write to {}: {error}; use --keep", keep.display()), None)
            }
        };
        describe(runner, group, &repeat, page.as_deref(), style)
    };
    (1..).zip(&program.groups).map(describe).collect()
}

/// Returns the text for one group. `repeat` holds the shell commands that reproduce the failure.
fn describe(
    runner: &Runner,
    group: &Group,
    repeat: &str,
    page: Option<&Path>,
    style: Style,
) -> String {
    let trial = &*group.smallest;
    let failure = trial.failure.as_ref().expect("a group's trial is a failure");
    let mut text = format!("{} {}: {failure}\n", style.verdict(false, "FAILED"), runner.name);
    let mut row = |label: &str, lines: &str| {
        for (index, line) in lines.lines().enumerate() {
            let label = if index == 0 { label } else { "" };
            text += &format!("  {label:<15} {line}\n");
        }
    };
    row("Cases:", &describe_members(group));
    row("It fails:", &group.boundary);
    row("Smallest input:", &describe_input(trial));
    row("Where:", &describe_position(trial, failure).unwrap_or_default());
    if !matches!(failure, Failure::Exit { .. }) {
        row("It printed:", &first_message_line(&trial.printed));
    }
    row("Step by step:", &page.map_or(String::new(), |path| path.display().to_string()));
    text += "  To repeat it:\n";
    text.extend(repeat.lines().map(|line| format!("    {line}\n")));
    for cause in &group.causes {
        let line = style.hint(&format!("likely cause: {}", cause.name()));
        text += &format!("{line}\n  {}\n", runner.role.fix_for(*cause));
    }
    text
}

/// Lists the first few cases of a group, and any other kinds of failure among them.
fn describe_members(group: &Group) -> String {
    const MAX_SHOWN: usize = 3;
    let names: Vec<_> = group.members.iter().take(MAX_SHOWN).map(|case| &case.name[..]).collect();
    let mut text = names.join(", ");
    if let Some(more @ 1..) = group.members.len().checked_sub(MAX_SHOWN) {
        text += &format!(" and {more} more");
    }
    let others = group.members.iter().filter(|case| !case.trial.fails_like(&group.smallest));
    let mut kinds: Vec<_> =
        others.filter_map(|case| Some(case.trial.failure.as_ref()?.kind())).collect();
    kinds.sort_unstable();
    kinds.dedup();
    if !kinds.is_empty() {
        text += &format!("\nsome fail in another way: {}", kinds.join("; "));
    }
    text
}

fn describe_input(trial: &Trial) -> String {
    const MAX_SHOWN: usize = 24;
    let original = trial.original();
    let start = original[..original.len().min(MAX_SHOWN)].escape_ascii();
    let mut text = match original.len() {
        0 => "the empty file".into(),
        1 => format!("1 byte, \"{start}\""),
        len => format!("{len} bytes, \"{start}\"{}", if len > MAX_SHOWN { "..." } else { "" }),
    };
    match trial.case.variant {
        Some(CaseVariant::Mode(mode)) => text += &format!(", with mode {mode:04o}"),
        Some(CaseVariant::DeepTree) => {
            text += ", encoded with a tree that has one leaf on each level"
        }
        _ => {}
    }
    text
}

/// Describes the first wrong byte of the output, and the pair or code that it belongs to.
fn describe_position(trial: &Trial, failure: &Failure) -> Option<String> {
    let original = trial.original();
    match (failure, trial.role) {
        (Failure::WrongEncoding, _) => match trial.diagnosis() {
            // Leave out the bugs that the diagnosis names. They are based on one file, and the
            // report names only bugs that experiments have confirmed.
            Diagnosis::Wrong { fault: Some(fault), symptom, .. } => {
                Some(format!("{fault}\n{symptom}"))
            }
            Diagnosis::Wrong { symptom, .. } => Some(symptom.to_string()),
            Diagnosis::Right { .. } => None,
        },
        (Failure::TrailingBytes(count), _) => {
            let len = trial.written().len();
            Some(format!(
                "the file has {len} bytes, of which the first {} are correct",
                len - count
            ))
        }
        (&Failure::WrongBytes { at, .. }, _) => {
            let describe_byte = |bytes: &[u8]| {
                bytes.get(at).map_or("the end of the file".into(), |&byte| escape_symbol(byte))
            };
            let bytes = format!(
                "at byte {at}: expected {}, found {}",
                describe_byte(original),
                describe_byte(trial.written())
            );
            let source = step_for_byte(&trial.encoded, at)
                .map(|source| format!("\nthat byte comes from {}", describe_step(&source)));
            Some(bytes + &source.unwrap_or_default())
        }
        // After a crash or hang, the output does not show how far the decoder got, because some of
        // it was still in a buffer. The input is minimal, so its last step is the suspect.
        (_, Role::Decoder) if !trial.exited_cleanly && trial.case.tests_only_data() => {
            let source = step_for_byte(&trial.encoded, original.len().checked_sub(1)?)?;
            Some(format!("this input ends with {}", describe_step(&source)))
        }
        _ => None,
    }
}

fn describe_step(LocatedStep { number, bit, step }: &LocatedStep) -> String {
    let (kind, what) = match step {
        Step::Phrase(phrase) => {
            (if phrase.symbol.is_some() { "pair" } else { "code" }, phrase.to_string())
        }
        Step::Symbol { width, symbol, .. } => {
            ("code", format!("{width} bits for {}", escape_symbol(*symbol)))
        }
        _ => unreachable!("only phrases and symbols decode to bytes"),
    };
    format!("{kind} #{number}, at byte {} (bit {bit}) of the encoded file\n  {what}", bit / 8)
}
