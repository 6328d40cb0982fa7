//! The files of each group's smallest failure, and the commands that repeat it.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::case::{Role, Twist, USUAL_MODE};
use crate::harness::{Fault, File, Program};
use crate::runner::Runner;
use crate::trial::Trial;

/// The original, its encoding, ours where that is theirs, and what a decoder makes of it.
const NAMES: [&str; 4] = ["input", "encoded", "expected", "restored"];
const PAGE: &str = "steps.html";

/// The folder for one group of failures.
pub(super) struct Kept(PathBuf);

impl Kept {
    /// That of the group with this `number`, from 1.
    pub(super) fn new(keep: &Path, role: Role, number: usize) -> Self {
        let side = if role == Role::Encoder { "their-encode" } else { "their-decode" };
        Self(keep.join(side).join(number.to_string()))
    }

    /// Removes what an earlier run has left, and nothing else.
    pub(super) fn clear(keep: &Path, role: Role) {
        for kept in (1..).map(|it| Self::new(keep, role, it)).take_while(|it| it.0.is_dir()) {
            // A file that stays is overwritten, or reported when it cannot be.
            let _ = NAMES.map(|name| fs::remove_file(kept.0.join(name)));
            let _ = fs::remove_file(kept.page());
            let _ = kept.0.ancestors().take(2).try_for_each(fs::remove_dir);
        }
    }

    pub(super) fn page(&self) -> PathBuf {
        self.0.join(PAGE)
    }

    pub(super) fn write(&self, trial: &Trial, page: &[u8]) -> io::Result<()> {
        let [input, encoded, expected, _] = NAMES.map(|name| self.0.join(name));
        let write =
            |path: &Path, bytes: &[u8], mode| File { bytes: bytes.to_vec(), mode }.write(path);
        let input_mode = trial.case.input_mode(trial.role);
        fs::create_dir_all(&self.0)?;
        write(&self.page(), page, USUAL_MODE)?;
        if trial.role == Role::Decoder {
            write(&input, trial.original(), trial.case.mode())?;
            return write(&encoded, &trial.encoded, input_mode);
        }
        write(&input, trial.original(), input_mode)?;
        write(&expected, &trial.encoded, USUAL_MODE)?;
        trial.output.as_ref().map_or(Ok(()), |it| write(&encoded, &it.bytes, USUAL_MODE))
    }

    /// Lines for a shell, of which the last shows the fault.
    pub(super) fn commands(&self, runner: &Runner, trial: &Trial) -> Vec<String> {
        let [input, encoded, expected, restored] = NAMES.map(|name| self.0.join(name));
        let (from, to, right) = match trial.role {
            Role::Encoder => (&input, &encoded, &expected),
            Role::Decoder => (&encoded, &restored, &input),
        };
        let (twist, mut lines) = (trial.case.twist, Vec::new());
        if runner.needs_output && twist != Some(Twist::NewOutput) {
            lines.push(Program::new("touch").arg(to).to_string());
        }
        let run =
            Program::new(&runner.path).flags(&runner.flags).arg("-i").arg(from).arg("-o").arg(to);
        let remark = if twist == Some(Twist::ReadOnlyInput) { "  # not as root" } else { "" };
        lines.push(format!("{run}{remark}"));
        let compare = Program::new("cmp").arg(right).arg(to);
        lines.extend(match (&trial.fault, trial.role) {
            (Some(Fault::OtherMode { .. }), Role::Encoder) => {
                let od = Program::new("od").flags("-An -to2 -j4 -N2").arg(to);
                Some(format!("{od}  # the mode in the header"))
            }
            (Some(Fault::OtherMode { .. }), _) => {
                Some(Program::new("ls").arg("-l").arg(right).arg(to).to_string())
            }
            (Some(Fault::NoOutput), _) => Some(Program::new("ls").arg(to).to_string()),
            (Some(Fault::ChangesInput), _) => {
                Some(Program::new("ls").arg("-l").arg(from).to_string())
            }
            (Some(Fault::LeavesProcess), _) => Some("ps x".into()),
            _ if !trial.ended_well => None,
            (_, Role::Encoder) => Some(format!("{compare}  # other bytes may be right too")),
            (_, Role::Decoder) => Some(compare.to_string()),
        });
        lines
    }
}
