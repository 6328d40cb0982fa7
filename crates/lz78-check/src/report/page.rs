//! The page that steps through a group's smallest failure.

use std::io::Cursor;

use lz78_inspect::{Diagnosis, Page};

use crate::case::Role;
use crate::explain::Group;
use crate::harness::Fault;
use crate::runner::Runner;

/// Of what their encoder wrote, at its fault. If it wrote nothing whole, or their decoder failed,
/// of our encoding, at the step where their output goes wrong or else at the last.
pub(super) fn page(runner: &Runner, group: &Group) -> Vec<u8> {
    let trial = &*group.smallest;
    let fault = trial.fault.as_ref().expect("a group has failed");
    let boundary = group.boundary.replace('\n', ": ");
    let mut remark = format!("FAILED {}: {fault}. It fails {boundary}.", runner.name);
    for cause in &group.causes {
        remark += &format!("\nLikely cause: {}. {}", cause.name, cause.cure);
    }

    let (mut html, last) = (Vec::new(), trial.original().len().saturating_sub(1) as u64);
    // Damage is the error, and the page shows it. Memory itself cannot fail.
    let _ = if trial.role == Role::Encoder && trial.ended_well {
        let (name, mut diagnosis) =
            (format!("What {} wrote", runner.name), trial.diagnosis().clone());
        // Its own names for bugs rest on one file, so only those that are confirmed are told.
        let (Diagnosis::Right { bugs, .. } | Diagnosis::Wrong { bugs, .. }) = &mut diagnosis;
        bugs.clear();
        let page = Page::new(&name).remark(&remark).diagnosis(&diagnosis);
        let page = if let Fault::TrailingBytes(_) = fault { page.offset(last) } else { page };
        page.write(Cursor::new(trial.written()), &mut html)
    } else {
        let verb = if trial.role == Role::Encoder { "should write" } else { "was given" };
        let name = format!("What {} {verb}", runner.name);
        let offset = if let Fault::OtherBytes { at, .. } = *fault { at as u64 } else { last };
        let page = Page::new(&name).remark(&remark).offset(offset);
        page.write(Cursor::new(&trial.encoded), &mut html)
    };
    html
}
