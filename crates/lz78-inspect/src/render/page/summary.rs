//! The messages and the diagnosis that appear above the views, and describe the file as a whole.

use lz78_core::{Error, Summary};

use super::content::{FaultPanel, FaultSide, PageNote, Row};
use super::window::Focus;
use crate::diagnose::{Diagnosis, Symptom};
use crate::escape;

/// Returns a note on the result of decoding or of the diagnosis. `None` if the file is simply
/// valid, or if the [`fault_panel`] already gives the result.
pub(super) fn result_note(
    decode_result: &Result<Summary, Error>,
    diagnosis: Option<&Diagnosis>,
) -> Option<PageNote> {
    let (text, is_error) = match (diagnosis, decode_result) {
        (Some(Diagnosis::Wrong { fault: Some(_), .. }), _) => return None,
        (Some(wrong @ Diagnosis::Wrong { .. }), _) => (format!("Wrong: {wrong}"), true),
        (Some(right), _) => (format!("This is {right}."), false),
        (_, Err(error)) => (format!("Damaged: {error}."), true),
        (_, Ok(summary)) => (format!("Warning: {}.", summary.warning?), true),
    };
    Some(PageNote { text, is_error })
}

/// Returns a note that says which part of a large file the page covers.
pub(super) fn window_note(
    rows: &[Row],
    decode_result: &Result<Summary, Error>,
) -> Option<PageNote> {
    let (first, last) = (rows.first()?, rows.last()?);
    let size =
        decode_result.as_ref().map(|summary| format!(", which has {} bytes", summary.uncompressed));
    let text = format!(
        "This page shows a window of {} steps, from byte {} to byte {} of the original{}. To see \
         another part, run decode --html with --offset.",
        rows.len(),
        first.original,
        last.original,
        size.unwrap_or_default(),
    );
    Some(PageNote { text, is_error: false })
}

/// Returns a note if the `requested` offset lies beyond the decoded data.
pub(super) fn missed_offset_note(focus: &Row, requested: Focus) -> Option<PageNote> {
    let Focus::Original(offset) = requested else { return None };
    let len = focus.original;
    let text = format!("There is no byte {offset}: the decoded data ends after {len} bytes.");
    (focus.text.is_empty() && offset > 0).then_some(PageNote { text, is_error: false })
}

/// Returns the panel for a diagnosis that found a fault.
pub(super) fn fault_panel<'a>(diagnosis: &'a Diagnosis, rows: &[Row]) -> Option<FaultPanel<'a>> {
    let Diagnosis::Wrong { symptom, fault: Some(fault), bugs } = diagnosis else { return None };
    let bits = &fault.bits;
    let upcoming = Some(&bits.original).filter(|bytes| !bytes.is_empty());
    let upcoming =
        upcoming.map(|bytes| format!("the original continues with {}", escape::word(bytes)));
    Some(FaultPanel {
        title: fault.heading(),
        step: Row::index_at_bit(fault.bit, rows),
        first_difference: if let Symptom::DepartsAt(offset) = *symptom {
            Some(offset)
        } else {
            None
        },
        expected: FaultSide { description: &fault.expected, fields: &bits.expected },
        found: FaultSide { description: &fault.found, fields: &bits.found },
        lines: upcoming.into_iter().chain([symptom.to_string()]).collect(),
        causes: bugs.iter().map(|bug| [bug.name, bug.cure]).collect(),
    })
}
