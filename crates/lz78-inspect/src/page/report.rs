//! What the page says of the file as a whole.

use lz78_core::{Error, Summary};

use super::content::{Fault, Note, Row, Side};
use super::window::Focus;
use crate::diagnose::{Diagnosis, Symptom};
use crate::show;

/// How decoding ends, unless the [`fault`] tells that.
pub(super) fn verdict(
    verdict: &Result<Summary, Error>,
    diagnosis: Option<&Diagnosis>,
) -> Option<Note> {
    let (text, is_bad) = match (diagnosis, verdict) {
        (Some(Diagnosis::Wrong { fault: Some(_), .. }), _) => return None,
        (Some(wrong @ Diagnosis::Wrong { .. }), _) => (format!("Wrong: {wrong}"), true),
        (Some(right), _) => (format!("This is {right}."), false),
        (_, Err(error)) => (format!("Damaged: {error}."), true),
        (_, Ok(summary)) => (format!("Warning: {}.", summary.warning?), true),
    };
    Some(Note { text, is_bad })
}

/// Says that `rows` are only a part of the file's.
pub(super) fn window(rows: &[Row], verdict: &Result<Summary, Error>) -> Option<Note> {
    let (first, last) = (rows.first()?, rows.last()?);
    let size = verdict.as_ref().map(|summary| format!("'s {}", summary.uncompressed));
    let text = format!(
        "This page holds a window of {} steps, from byte {} to byte {} of the original{}. For \
         another, give decode --html an --offset.",
        rows.len(),
        first.original,
        last.original,
        size.unwrap_or_default(),
    );
    Some(Note { text, is_bad: false })
}

/// Says that the row in focus does not give the byte of the original that was `asked` for, if so.
pub(super) fn missed_offset(focus: &Row, asked: Focus) -> Option<Note> {
    let Focus::Original(offset) = asked else { return None };
    let text = format!("No step gives byte {offset}: they end after {} bytes.", focus.original);
    (focus.text.is_empty() && offset > 0).then_some(Note { text, is_bad: false })
}

pub(super) fn fault<'a>(diagnosis: &'a Diagnosis, rows: &[Row]) -> Option<Fault<'a>> {
    let Diagnosis::Wrong { symptom, fault: Some(fault), bugs } = diagnosis else { return None };
    let evidence = &fault.evidence;
    let ahead = Some(&evidence.original).filter(|bytes| !bytes.is_empty());
    let ahead = ahead.map(|bytes| format!("the original goes on with {}", show::word(bytes)));
    Some(Fault {
        title: fault.heading(),
        step: Row::holding(fault.bit, rows),
        departs_at: if let Symptom::DepartsAt(offset) = *symptom { Some(offset) } else { None },
        expected: Side { words: &fault.expected, fields: &evidence.expected },
        found: Side { words: &fault.found, fields: &evidence.found },
        lines: ahead.into_iter().chain([symptom.to_string()]).collect(),
        causes: bugs.iter().map(|bug| [bug.name, bug.cure]).collect(),
    })
}
