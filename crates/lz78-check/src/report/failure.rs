//! A group of failures, in words.

use std::path::Path;

use lz78_inspect::{Diagnosis, Step};

use super::keep::Kept;
use super::page::page;
use super::paint::Paint;
use crate::case::{Role, Twist};
use crate::encoded::{Source, source_of};
use crate::examine::Findings;
use crate::explain::Group;
use crate::harness::{Fault, first_words};
use crate::runner::Runner;
use crate::trial::Trial;

/// Leaves the files of each of a program's groups under `keep`, and gives each group's text.
pub(super) fn describe_all(program: &Findings, keep: &Path, paint: Paint) -> Vec<String> {
    let runner = &program.runner;
    Kept::clear(keep, runner.role);
    let describe = |(number, group): (_, &Group)| {
        let kept = Kept::new(keep, runner.role, number);
        let trial = &*group.smallest;
        let (repeat, page) = match kept.write(trial, &page(runner, group)) {
            Ok(()) => (kept.commands(runner, trial).join("\n"), Some(kept.page())),
            Err(error) => {
                (format!("# cannot write to {}: {error}; use --keep", keep.display()), None)
            }
        };
        describe(runner, group, &repeat, page.as_deref(), paint)
    };
    (1..).zip(&program.groups).map(describe).collect()
}

fn describe(
    runner: &Runner,
    group: &Group,
    repeat: &str,
    page: Option<&Path>,
    paint: Paint,
) -> String {
    let trial = &*group.smallest;
    let fault = trial.fault.as_ref().expect("a group has failed");
    let mut text = format!("{} {}: {fault}\n", paint.verdict(false, "FAILED"), runner.name);
    let mut row = |label: &str, lines: &str| {
        for (label, line) in [label].into_iter().chain(std::iter::repeat("")).zip(lines.lines()) {
            text += &format!("  {label:<15} {line}\n");
        }
    };
    row("Cases:", &members(group));
    row("It fails:", &group.boundary);
    row("Smallest input:", &input(trial));
    row("Where:", &place(trial, fault).unwrap_or_default());
    if !matches!(fault, Fault::Exit { .. }) {
        row("It printed:", &first_words(&trial.printed));
    }
    row("Step by step:", &page.map_or(String::new(), |path| path.display().to_string()));
    text += "  To repeat it:\n";
    text.extend(repeat.lines().map(|line| format!("    {line}\n")));
    for cause in &group.causes {
        let line = paint.hint(&format!("likely cause: {}", cause.name));
        text += &format!("{line}\n  {}\n", cause.cure);
    }
    text
}

fn members(group: &Group) -> String {
    const SHOWN: usize = 3;
    let names: Vec<_> = group.members.iter().take(SHOWN).map(|it| &it.name[..]).collect();
    let mut text = names.join(", ");
    if let Some(more @ 1..) = group.members.len().checked_sub(SHOWN) {
        text += &format!(" and {more} more");
    }
    let others = group.members.iter().filter(|it| !it.trial.fails_like(&group.smallest));
    let mut kinds: Vec<_> = others.filter_map(|it| Some(it.trial.fault.as_ref()?.kind())).collect();
    kinds.sort_unstable();
    kinds.dedup();
    if !kinds.is_empty() {
        text += &format!("\nsome fail in another way: {}", kinds.join("; "));
    }
    text
}

fn input(trial: &Trial) -> String {
    const SHOWN: usize = 24;
    let original = trial.original();
    let start = original[..original.len().min(SHOWN)].escape_ascii();
    let mut text = match original.len() {
        0 => "the empty file".into(),
        1 => format!("1 byte, \"{start}\""),
        len => format!("{len} bytes, \"{start}\"{}", if len > SHOWN { "..." } else { "" }),
    };
    match trial.case.twist {
        Some(Twist::Mode(mode)) => text += &format!(", of mode {mode:04o}"),
        Some(Twist::DeepTree) => text += ", in a tree with one leaf on each level",
        _ => {}
    }
    text
}

/// The first wrong byte, and the pair or code that goes with it.
fn place(trial: &Trial, fault: &Fault) -> Option<String> {
    let original = trial.original();
    match (fault, trial.role) {
        (Fault::WrongEncoding, _) => match trial.diagnosis() {
            // Its own names for bugs rest on one file, so only those that are confirmed are told.
            Diagnosis::Wrong { fault: Some(fault), symptom, .. } => {
                Some(format!("{fault}\n{symptom}"))
            }
            Diagnosis::Wrong { symptom, .. } => Some(symptom.to_string()),
            Diagnosis::Right { .. } => None,
        },
        (Fault::TrailingBytes(count), _) => {
            let len = trial.written().len();
            Some(format!("the file has {len} bytes, of which the first {} are right", len - count))
        }
        (&Fault::OtherBytes { at, .. }, _) => {
            let show =
                |bytes: &[u8]| bytes.get(at).map_or("the end of the file".into(), |&it| symbol(it));
            let bytes = format!(
                "at byte {at}: expected {}, found {}",
                show(original),
                show(trial.written())
            );
            let source =
                source_of(&trial.encoded, at).map(|it| format!("\nthat comes from {}", step(&it)));
            Some(bytes + &source.unwrap_or_default())
        }
        // What a dead program has written says little, as the rest was in its buffer.
        (_, Role::Decoder) if !trial.ended_well && trial.case.is_about_bytes() => {
            let source = source_of(&trial.encoded, original.len().checked_sub(1)?)?;
            Some(format!("this input ends with {}", step(&source)))
        }
        _ => None,
    }
}

fn symbol(byte: u8) -> String {
    format!("'{}'", byte.escape_ascii())
}

fn step(Source { number, bit, step }: &Source) -> String {
    let (kind, what) = match step {
        Step::Phrase(phrase) => {
            (if phrase.symbol.is_some() { "pair" } else { "code" }, phrase.to_string())
        }
        Step::Symbol { width, symbol: byte, .. } => {
            ("code", format!("{width} bits for {}", symbol(*byte)))
        }
        _ => unreachable!("no other step stands for a byte"),
    };
    format!("{kind} #{number}, at byte {} (bit {bit}) of the encoded file\n  {what}", bit / 8)
}
