//! Saves the files of each group's smallest failure, and gives the commands that reproduce it.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cases::case::{CaseVariant, DEFAULT_MODE, Role};
use crate::run::runner::Runner;
use crate::run::sandbox::{Failure, FileData, Program};
use crate::run::trial::Trial;

/// The saved files: the original, the encoded file, our encoding (only for an encoder), and the
/// name that the commands give to a decoder's output.
const FILE_NAMES: [&str; 4] = ["input", "encoded", "expected", "restored"];
const PAGE_NAME: &str = "steps.html";

/// The folder for one group of failures.
pub(crate) struct SavedFiles(PathBuf);

impl SavedFiles {
    /// Returns the folder for the group with this `number`, counted from 1.
    pub(super) fn new(keep: &Path, role: Role, number: usize) -> Self {
        let side = if role == Role::Encoder { "their-encode" } else { "their-decode" };
        Self(keep.join(side).join(number.to_string()))
    }

    /// Removes the files that an earlier run saved. Files that the user added are left alone.
    pub(crate) fn clear(keep: &Path, role: Role) {
        let folders = (1..).map(|number| Self::new(keep, role, number));
        for folder in folders.take_while(|folder| folder.0.is_dir()) {
            // Errors are ignored. If a file cannot be replaced either, `write` reports that.
            let _ = FILE_NAMES.map(|name| fs::remove_file(folder.0.join(name)));
            let _ = fs::remove_file(folder.page());
            // Remove the folder and its parent, if they are now empty.
            let _ = folder.0.ancestors().take(2).try_for_each(fs::remove_dir);
        }
    }

    pub(super) fn page(&self) -> PathBuf {
        self.0.join(PAGE_NAME)
    }

    pub(super) fn write(&self, trial: &Trial, page: &[u8]) -> io::Result<()> {
        let [input, encoded, expected, _] = FILE_NAMES.map(|name| self.0.join(name));
        let write =
            |path: &Path, bytes: &[u8], mode| FileData { bytes: bytes.to_vec(), mode }.write(path);
        let input_mode = trial.case.input_mode(trial.role);
        fs::create_dir_all(&self.0)?;
        write(&self.page(), page, DEFAULT_MODE)?;
        if trial.role == Role::Decoder {
            write(&input, trial.original(), trial.case.mode())?;
            return write(&encoded, &trial.encoded, input_mode);
        }
        write(&input, trial.original(), input_mode)?;
        write(&expected, &trial.encoded, DEFAULT_MODE)?;
        trial.output.as_ref().map_or(Ok(()), |output| write(&encoded, &output.bytes, DEFAULT_MODE))
    }

    /// Returns shell commands that reproduce the failure. The last one shows what is wrong.
    pub(super) fn commands(&self, runner: &Runner, trial: &Trial) -> Vec<String> {
        let [input, encoded, expected, restored] = FILE_NAMES.map(|name| self.0.join(name));
        let (from, to, correct) = match trial.role {
            Role::Encoder => (&input, &encoded, &expected),
            Role::Decoder => (&encoded, &restored, &input),
        };
        let (variant, mut lines) = (trial.case.variant, Vec::new());
        if runner.needs_existing_output && variant != Some(CaseVariant::NewOutput) {
            lines.push(Program::new("touch").arg(to).to_string());
        }
        let run =
            Program::new(&runner.path).flags(&runner.flags).arg("-i").arg(from).arg("-o").arg(to);
        let remark =
            if variant == Some(CaseVariant::ReadOnlyInput) { "  # not as root" } else { "" };
        lines.push(format!("{run}{remark}"));
        let compare = Program::new("cmp").arg(correct).arg(to);
        lines.extend(match (&trial.failure, trial.role) {
            (Some(Failure::WrongMode { .. }), Role::Encoder) => {
                let od = Program::new("od").flags("-An -to2 -j4 -N2").arg(to);
                Some(format!("{od}  # the mode in the header"))
            }
            (Some(Failure::WrongMode { .. }), _) => {
                Some(Program::new("ls").arg("-l").arg(correct).arg(to).to_string())
            }
            (Some(Failure::NoOutput), _) => Some(Program::new("ls").arg(to).to_string()),
            (Some(Failure::ChangesInput), _) => {
                Some(Program::new("ls").arg("-l").arg(from).to_string())
            }
            (Some(Failure::LeavesProcess), _) => Some("ps x".into()),
            _ if !trial.exited_cleanly => None,
            (_, Role::Encoder) => {
                Some(format!("{compare}  # a different encoding can also be correct"))
            }
            (_, Role::Decoder) => Some(compare.to_string()),
        });
        lines
    }
}
