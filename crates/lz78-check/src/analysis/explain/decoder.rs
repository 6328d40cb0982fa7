//! Explains a decoder's wrong output.

use lz78_bitio::BLOCK;
use lz78_core::Format;

use super::difference::{Difference, block_ending_near, count, quote, wrong_write};
use super::{Finding, Part};
use crate::cases::inputs::EPOCH_PAIRS;
use crate::cases::locate::{body_start, step_for_byte};
use crate::run::sandbox::common_prefix_len;
use crate::run::trial::Trial;

pub(super) fn explain(format: Format, trial: &Trial) -> Vec<Finding> {
    let (original, written) = (trial.original(), trial.written());
    if written.is_empty() {
        let is_printed = original.len() >= 6
            && trial.printed.starts_with(&original[..original.len().min(BLOCK)]);
        let text = "It exits with status 0, but writes nothing.";
        return vec![match original.len() {
            _ if is_printed => Finding::exact(
                Part::MainLoop,
                "The data goes to standard output instead of the file that -o names.",
            ),
            ..=BLOCK => Finding::vague(Part::MainLoop, text),
            _ => Finding::exact(Part::MainLoop, text),
        }];
    }
    let mut findings = vec![wrong_bytes(format, trial)];
    let is_wrong_inside = !original.starts_with(written);
    if is_wrong_inside
        && written.len() % BLOCK == 0
        && (1..BLOCK).contains(&original.len().saturating_sub(written.len()))
    {
        findings.push(Finding::exact(
            Part::LastWrite,
            "Only whole blocks are written, and never the last, partial one.",
        ));
    }
    findings
}

fn wrong_bytes(format: Format, trial: &Trial) -> Finding {
    let (original, written) = (trial.original(), trial.written());
    let at = common_prefix_len(original, written);
    let (unit, loop_end) = match format {
        Format::Lz78 => ("pairs", "when it reads STOP, and only then"),
        Format::Lzw => ("codes", "at the end of the file"),
        _ => ("codes", "when it has written as many symbols as the header says"),
    };
    let difference = Difference::between(original, written);
    let is_cut_short =
        matches!(difference, Some(Difference::Truncated(_))) && !at.is_multiple_of(BLOCK);
    let runs_on = matches!(difference, Some(Difference::Appended(bytes)) if bytes.len() < 7);
    let is_at_end = original.len() - at <= 2 && difference.is_some();
    let position = at_special_position(format, trial, at).filter(|_| !is_at_end);
    match (position, difference) {
        (Some(finding), _) if finding.part == Part::Reset || is_cut_short => finding,
        (_, Some(difference)) if is_cut_short || runs_on => Finding::exact(
            Part::MainLoop,
            format!("The output {difference}. The loop must end {loop_end}."),
        ),
        _ if let Some(finding) = wrong_write(original, written, 0) => finding,
        (Some(finding), _) => finding,
        (_, Some(difference @ Difference::Replaced { .. })) => {
            Finding::exact(Part::TreeDump, format!("The output {difference}."))
        }
        (_, Some(difference)) => {
            Finding::exact(Part::OutputBuffer, format!("The output {difference}."))
        }
        _ => Finding::vague(
            Part::Bits,
            format!(
                "It turns the {unit} into the wrong bytes. After {} it writes {} instead of {}.",
                count(at),
                quote(&written[at..]),
                quote(&original[at..]),
            ),
        ),
    }
}

/// Explains an error at byte `at` of the original, if its code is at a special place in the file.
fn at_special_position(format: Format, trial: &Trial, at: usize) -> Option<Finding> {
    let source = step_for_byte(&trial.encoded, at)?;
    if format == Format::Lz78 && (1..50).contains(&source.number.saturating_sub(EPOCH_PAIRS)) {
        let text =
            "It goes wrong just after next_code reaches 65535, when the table must be emptied.";
        return Some(Finding::exact(Part::Reset, text));
    }
    let blocks = block_ending_near(source.bit as usize / 8, body_start(&trial.encoded))?;
    let text = format!(
        "It goes wrong after it has read {blocks} of 4096 bytes, when the buffer must be refilled."
    );
    Some(Finding::exact(Part::InputBuffer, text))
}
