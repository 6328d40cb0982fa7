//! The part of the report that describes one group of failures.

use std::path::Path;

use lz78_core::Format;
use lz78_inspect::internal::escape_symbol;
use lz78_inspect::{Diagnosis, Step};

use super::page::render_page;
use super::saved_files::SavedFiles;
use super::style::{Style, wrap};
use crate::analysis::{Evidence, FaultyLine, Group};
use crate::cases::case::{CaseVariant, Role};
use crate::cases::locate::{LocatedStep, step_for_byte};
use crate::run::sandbox::{Failure, first_message_line};
use crate::run::sources::Sources;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The width of a row's text, which follows its label.
const TEXT_WIDTH: usize = 82;

/// The text for one group, from the longest form to the shortest.
pub(crate) struct GroupText {
    /// Everything, with the commands that reproduce the failure.
    pub(crate) full: String,
    /// What is wrong, where in the source, and on which inputs.
    brief: String,
    /// Only the best clue.
    minimal: String,
}

impl GroupText {
    /// Returns the form to print after `lines` of earlier groups. The first group is the one to fix
    /// next, so it gets the room, and the whole report usually fits on two screens.
    pub(crate) fn after(&self, lines: usize) -> &str {
        const LINES_FOR_GROUPS: usize = 27;
        match lines {
            0 => &self.full,
            _ if lines + self.brief.lines().count() <= LINES_FOR_GROUPS => &self.brief,
            _ => &self.minimal,
        }
    }
}

/// Saves the files of a program's group with this `number` under `keep`, and describes the group.
pub(crate) fn describe_group(
    tester: &Tester,
    sources: &Sources,
    group: &Group,
    (keep, number): (&Path, usize),
    style: Style,
) -> GroupText {
    let (runner, trial) = (&tester.runner, &*group.smallest);
    let failure = trial.failure.as_ref().expect("a group's trial is a failure");
    let files = SavedFiles::new(keep, runner.role, number);
    let (commands, page) = match files.write(trial, &render_page(runner, group)) {
        Ok(()) => (files.commands(runner, trial), files.page().display().to_string()),
        Err(error) => (
            vec![format!("# cannot write to {}: {error}; use --keep", keep.display())],
            String::new(),
        ),
    };

    let heading = format!("{} {}: {failure}\n", style.verdict(false, "FAILED"), runner.name);
    let line = group.faulty_line.as_ref().map_or(String::new(), describe_line);
    let is_located = group.faulty_line.as_ref().is_some_and(|line| match line.evidence {
        Evidence::Cause => true,
        Evidence::Stop => group.causes.is_empty(),
        Evidence::Unconfirmed => false,
    });
    let findings = row("What is wrong:", &describe_findings(group));
    let functions = if is_located {
        String::new()
    } else {
        row("Look at:", &describe_functions(tester, sources, group))
    };
    // The names of cases get their own label, so that they are not read as a boundary.
    let (extent_label, extent) = match group.boundary() {
        Some(text) => ("It fails:", text.into()),
        None if runner.always_hangs() => ("It fails:", "on every input that was tried".into()),
        None => ("Failed cases:", describe_members(group)),
    };
    let input = row("Smallest input:", &describe_input(trial));
    let mut causes = String::new();
    for cause in &group.causes {
        causes += &style.hint(&format!("likely cause: {}", cause.name()));
        causes.extend(
            wrap(runner.role.fix_for(*cause), 98).lines().map(|line| format!("\n  {line}")),
        );
        causes += "\n";
    }

    let mut details = row(
        "Where:",
        &describe_position(trial, failure, group, tester.spec.format).unwrap_or_default(),
    );
    if !matches!(failure, Failure::Exit { .. }) {
        details += &row("It printed:", &first_message_line(&trial.printed));
    }
    details += &row("Step by step:", &page);
    details += "  To repeat it:\n";
    details.extend(commands.iter().map(|line| format!("    {line}\n")));

    let clues = format!("{line}{findings}{functions}");
    let condition = row(extent_label, extent.lines().next().unwrap_or_default());
    let short_line = String::from_iter(line.split_inclusive('\n').take(3));
    let best_clue = if is_located || !causes.is_empty() {
        short_line
    } else {
        format!("{short_line}{findings}{functions}")
    };
    let minimal = format!("{heading}{best_clue}{causes}");
    GroupText {
        full: format!("{heading}{clues}{}{input}{details}{causes}", row(extent_label, &extent)),
        // A bug in handling files needs no more than its name.
        brief: if trial.case.tests_only_data() {
            format!("{heading}{clues}{condition}{input}{causes}")
        } else if causes.is_empty() {
            format!("{minimal}{condition}")
        } else {
            minimal.clone()
        },
        minimal,
    }
}

/// Puts `label` before the first of `lines`, and indents the others. No lines give no row.
fn row(label: &str, lines: &str) -> String {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels.zip(lines.lines()).map(|(label, line)| format!("  {label:<15} {line}\n")).collect()
}

fn describe_line(FaultyLine { line, evidence, sentence, related }: &FaultyLine) -> String {
    let (label, doubt) = match evidence {
        Evidence::Cause => ("Faulty line:", ""),
        Evidence::Stop => ("It stops at:", ""),
        Evidence::Unconfirmed => ("Also a bug:", " It may not be why this case fails."),
    };
    let mut text = format!("{}: {}\n{sentence}{doubt}", line.place, line.text);
    for (label, line) in related {
        text += &format!("\n{label} {}: {}", line.place, line.text);
    }
    row(label, &text)
}

fn describe_findings(group: &Group) -> String {
    // How far a program got before it crashed says little once the line is known.
    let is_useful = group.smallest.exited_cleanly || group.faulty_line.is_none();
    let shown = group.findings.iter().filter(|finding| finding.is_exact || is_useful);
    let mut sentences = Vec::from_iter(shown.map(|finding| finding.text.clone()));
    if let Some(name) = group.findings_case.as_ref().filter(|_| !sentences.is_empty()) {
        sentences.push(format!("(This is for {name}.)"));
    }
    wrap(&sentences.join(" "), TEXT_WIDTH)
}

/// Lists the functions that usually do what went wrong, each with its place in the sources.
fn describe_functions(tester: &Tester, sources: &Sources, group: &Group) -> String {
    let parts = group.suspect_parts().into_iter();
    let mut functions = Vec::new();
    for names in parts.flat_map(|part| part.functions(tester.spec.format, tester.role())) {
        let locate = |name| {
            Some(format!("{name} ({})", sources.definition(name, tester.runner.name)?.place))
        };
        let function = names.split('|').find_map(locate);
        // If there are sources, leave out the functions that they do not have.
        let usual_name = names.split('|').next().filter(|_| sources.is_empty());
        functions.extend(
            function.or(usual_name.map(str::to_owned)).filter(|new| !functions.contains(new)),
        );
    }
    wrap(&functions.join(", "), TEXT_WIDTH)
}

/// Lists the first few cases of a group that has no boundary.
fn describe_members(group: &Group) -> String {
    const MAX_SHOWN: usize = 3;
    let names: Vec<_> = group.members.iter().take(MAX_SHOWN).map(|case| &case.name[..]).collect();
    let more = if group.members.len() > MAX_SHOWN { " and more" } else { "" };
    format!("{}{more}", names.join(", "))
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
fn describe_position(
    trial: &Trial,
    failure: &Failure,
    group: &Group,
    format: Format,
) -> Option<String> {
    let original = trial.original();
    match (failure, trial.role) {
        // For Huffman and HC the findings say the same, and do not rely on a correct header.
        (Failure::WrongEncoding, _) if format.is_huffman() && !group.findings.is_empty() => None,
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
