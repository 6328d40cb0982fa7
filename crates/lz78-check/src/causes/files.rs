//! Bugs in how a program opens its files and treats their modes.

use anyhow::Result;

use super::layout::BIG_ENDIAN_HEADER;
use super::signature::Cause;
use crate::case::{Case, Role, Twist};
use crate::data;
use crate::forge::Slip;
use crate::harness::Fault;
use crate::subject::Subject;
use crate::trial::Trial;

fn probe(twist: Twist) -> Case {
    // Even a program that loses its last block writes something for this.
    Case::new(data::text(2, 20_000)).with(twist)
}

const MODE_NOT_STORED: Cause = Cause {
    name: "mode-not-stored",
    cure: "Call fstat on the input, and put its st_mode into the header before writing that.",
};
const MODE_NOT_RESTORED: Cause = Cause {
    name: "mode-not-restored",
    cure: "Call fchmod on the output with the header's mode. The mode given to open is cut by the umask.",
};

pub(super) fn mode(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    let has_other_mode = |trial: &Trial| matches!(trial.fault, Some(Fault::OtherMode { .. }));
    // The umask takes bits from both, and no fixed mode is both.
    let probes = [0o762, 0o626].map(|mode| probe(Twist::Mode(mode)));
    if !has_other_mode(failure) || !subject.always(probes.clone(), has_other_mode)? {
        return Ok(None);
    }
    let turned = [Slip::BigEndianHeader];
    Ok(Some(match failure.role {
        Role::Encoder => MODE_NOT_STORED,
        // It does restore a mode, but reads the header backwards and does not check the magic.
        _ if subject.reads(&probes[0], &turned)? && subject.reads(&probes[1], &turned)? => {
            BIG_ENDIAN_HEADER
        }
        Role::Decoder => MODE_NOT_RESTORED,
    }))
}

const OUTPUT_NOT_CREATED: Cause = Cause {
    name: "output-not-created",
    cure: "Open the output with O_WRONLY | O_CREAT | O_TRUNC, and a mode as the third argument.",
};

pub(super) fn output_not_created(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    // That it needs its output was found by giving it one.
    let confirmed = failure.case.twist == Some(Twist::NewOutput)
        && failure.output.is_none()
        && subject.runner.needs_output
        && subject.attempt(probe(Twist::NewOutput))?.output.is_none();
    Ok(confirmed.then_some(OUTPUT_NOT_CREATED))
}

const INPUT_OPENED_FOR_WRITING: Cause =
    Cause { name: "input-opened-for-writing", cure: "Open the input with O_RDONLY, not O_RDWR." };

pub(super) fn read_only(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if failure.case.twist != Some(Twist::ReadOnlyInput) {
        return Ok(None);
    }
    let locked = subject.attempt(probe(Twist::ReadOnlyInput))?;
    let open = subject.attempt(probe(Twist::Unprivileged))?;
    // An output with the input's mode shows that the input was opened, and that it is the output
    // which could not be written.
    let got_the_mode =
        locked.output.as_ref().is_some_and(|it| it.mode == locked.case.input_mode(locked.role));
    let got_no_input = locked.written().len() < 100 && open.written().len() >= 100;
    Ok((got_no_input && !got_the_mode).then_some(INPUT_OPENED_FOR_WRITING))
}
