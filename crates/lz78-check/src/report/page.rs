//! Makes `steps.html`, the web page that steps through a group's smallest failure.

use std::io::Cursor;

use lz78_inspect::{Diagnosis, Page};

use crate::analysis::{FaultyLine, Group};
use crate::cases::case::Role;
use crate::run::runner::Runner;
use crate::run::sandbox::Failure;

/// The position of the mode in a header, in bits.
const MODE_BIT: u64 = 32;

/// Returns the page. It shows the encoder's own output if the encoder finished. For a decoder, or
/// an encoder that crashed or hung, it shows our encoding.
pub(super) fn render_page(runner: &Runner, group: &Group) -> Vec<u8> {
    let trial = &*group.smallest;
    let failure = trial.failure.as_ref().expect("a group's trial is a failure");
    let mut remark = format!("FAILED {}: {failure}.", runner.name);
    remark.extend(group.boundary().map(|text| format!(" It fails {}.", text.replace('\n', ": "))));
    if let Some(FaultyLine { line, sentence, .. }) = &group.faulty_line {
        remark += &format!("\n{}: {} {sentence}", line.place, line.text);
    }
    for cause in &group.causes {
        remark += &format!("\nLikely cause: {}. {}", cause.name(), runner.role.fix_for(*cause));
    }

    let shows_own_output = trial.role == Role::Encoder && trial.exited_cleanly;
    let (verb, file) = match trial.role {
        _ if shows_own_output => ("wrote", trial.written()),
        Role::Encoder => ("should write", &trial.encoded[..]),
        Role::Decoder => ("was given", &trial.encoded[..]),
    };
    let name = format!("What {} {verb}", runner.name);
    let page = Page::new(&name).remark(&remark);

    let diagnosis =
        shows_own_output.then(|| without_bug_names(trial.diagnosis().clone())).flatten();
    let page = diagnosis.as_ref().map_or(page, |wrong| page.diagnosis(wrong));
    let page = match (failure, trial.original().len().checked_sub(1)) {
        (Failure::WrongMode { .. }, _) => page.bit(MODE_BIT),
        (Failure::TrailingBytes(_), _) => page.bit(8 * file.len() as u64),
        (&Failure::WrongBytes { at, .. }, _) => page.offset(at as u64),
        _ if diagnosis.is_some() => page,
        (Failure::WrongMagic { .. }, _) | (_, None) => page.bit(0),
        // The input is the smallest that fails, so the problem is probably at its end.
        (_, Some(last)) => page.offset(last as u64),
    };
    let mut html = Vec::new();
    // Writing to memory cannot fail, so an error can only be damage, which the page shows.
    let _ = page.write(Cursor::new(file), &mut html);
    html
}

/// Returns the diagnosis without its bug names, which are unconfirmed because they are based on one
/// file. `None` if the file is correct.
fn without_bug_names(mut diagnosis: Diagnosis) -> Option<Diagnosis> {
    let Diagnosis::Wrong { bugs, .. } = &mut diagnosis else { return None };
    bugs.clear();
    Some(diagnosis)
}
