//! The page that steps through a group's smallest failure.

use std::io::Cursor;

use lz78_inspect::{Diagnosis, Page};

use crate::case::Role;
use crate::explain::Group;
use crate::harness::Fault;
use crate::runner::Runner;

/// Where a header has the original's mode.
const MODE_BIT: u64 = 32;

/// Of what their encoder wrote. If that died, or their decoder failed, of our encoding.
pub(super) fn page(runner: &Runner, group: &Group) -> Vec<u8> {
    let trial = &*group.smallest;
    let fault = trial.fault.as_ref().expect("a group has failed");
    let boundary = group.boundary.replace('\n', ": ");
    let mut remark = format!("FAILED {}: {fault}. It fails {boundary}.", runner.name);
    for cause in &group.causes {
        remark += &format!("\nLikely cause: {}. {}", cause.name, cause.cure);
    }

    let is_theirs = trial.role == Role::Encoder && trial.ended_well;
    let (verb, file) = match trial.role {
        _ if is_theirs => ("wrote", trial.written()),
        Role::Encoder => ("should write", &trial.encoded[..]),
        Role::Decoder => ("was given", &trial.encoded[..]),
    };
    let name = format!("What {} {verb}", runner.name);
    let page = Page::new(&name).remark(&remark);

    let diagnosis = is_theirs.then(|| unnamed_fault(trial.diagnosis().clone())).flatten();
    let page = diagnosis.as_ref().map_or(page, |wrong| page.diagnosis(wrong));
    let page = match (fault, trial.original().len().checked_sub(1)) {
        (Fault::OtherMode { .. }, _) => page.bit(MODE_BIT),
        (Fault::TrailingBytes(_), _) => page.bit(8 * file.len() as u64),
        (&Fault::OtherBytes { at, .. }, _) => page.offset(at as u64),
        _ if diagnosis.is_some() => page,
        (Fault::WrongMagic { .. }, _) | (_, None) => page.bit(0),
        // As the input is the smallest that fails, it is its end that matters.
        (_, Some(last)) => page.offset(last as u64),
    };
    let mut html = Vec::new();
    // Damage is the error, and the page shows it. Memory itself cannot fail.
    let _ = page.write(Cursor::new(file), &mut html);
    html
}

/// The diagnosis of a wrong file. Its names for bugs rest on that one file, so they are left out.
fn unnamed_fault(mut diagnosis: Diagnosis) -> Option<Diagnosis> {
    let Diagnosis::Wrong { bugs, .. } = &mut diagnosis else { return None };
    bugs.clear();
    Some(diagnosis)
}
