//! One run of a program that may crash, hang or write without end.

use std::fs::{self, Permissions};
use std::io::{self, Read, Seek, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::libc::SIGXFSZ;
use tempfile::TempDir;

use super::fault::Fault;
use super::file::File;
use super::process::{self, Limits};
use super::program::Program;

/// What a program wrote, or why that does not count.
pub type Outcome = Result<File, Fault>;

/// Runs programs on scratch files, with limits on time and on the size of what they write.
///
/// An error is our own. The program's are [`Fault`]s.
#[derive(Clone, Copy)]
pub struct Sandbox {
    limit: Duration,
}

/// What a program finds when it starts. By default it gets `-i input -o output`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setup {
    /// It gets the two files as standard input and output instead.
    pub(crate) redirected: bool,
    /// The output file exists, with these bytes.
    pub(crate) existing: Option<&'static [u8]>,
    /// Permission bits hold even for root, where that can be arranged.
    pub(crate) unprivileged: bool,
}

/// All that is known of a run.
pub(crate) struct Run {
    /// Why it is not a clean end with an output file.
    pub(crate) fault: Option<Fault>,
    /// What it did that it should not have, whatever its output.
    pub(crate) mischief: Option<Fault>,
    pub(crate) output: Option<File>,
    /// The start of what it printed.
    pub(crate) printed: Vec<u8>,
    pub(crate) took: Duration,
}

impl Run {
    fn outcome(self) -> Outcome {
        self.fault.or(self.mischief).map_or(self.output.ok_or(Fault::NoOutput), Err)
    }
}

impl Sandbox {
    pub fn new(limit: Duration) -> Self {
        Self { limit }
    }

    /// Runs `program -i input -o output`.
    pub fn run(self, program: &Program, input: &File) -> Result<Outcome> {
        self.run_expecting(0, program, input)
    }

    /// The same, for a program that is to end with the exit status `code`.
    pub fn run_expecting(self, code: i32, program: &Program, input: &File) -> Result<Outcome> {
        Ok(self.observe(code, program, input, Setup::default())?.outcome())
    }

    /// Runs `program <input >output`.
    pub fn run_filter(self, program: &Program, input: &File) -> Result<Outcome> {
        let setup = Setup { redirected: true, ..Setup::default() };
        Ok(self.observe(0, program, input, setup)?.outcome())
    }

    pub(crate) fn observe(
        self,
        code: i32,
        program: &Program,
        input: &File,
        setup: Setup,
    ) -> Result<Run> {
        let scratch = Scratch(TempDir::new().context("cannot make a scratch folder")?);
        let dir = scratch.0.path();
        let (input_path, output_path) = (dir.join("input"), dir.join("output"));
        input.write(&input_path)?;
        if let Some(bytes) = setup.existing {
            File { bytes: bytes.to_vec(), mode: 0o644 }.write(&output_path)?;
        }
        // Programs change the mode of their standard streams, so none is ours or /dev/null.
        let (mut keyboard, mut screen) = (tempfile::tempfile()?, tempfile::tempfile()?);
        keyboard.write_all(b"\n")?;
        keyboard.rewind()?;

        let mut command = program.command();
        command.current_dir(dir).stderr(screen.try_clone()?);
        if setup.redirected {
            command.stdin(fs::File::open(&input_path)?).stdout(fs::File::create(&output_path)?);
        } else {
            command.stdin(keyboard.try_clone()?).stdout(screen.try_clone()?);
            command.args(["-i", "input", "-o", "output"]);
        }
        // The text form of LZ78 takes up to 13 times the size of its original.
        let file_size = (8 << 20) + 16 * input.bytes.len() as u64;
        let limits = Limits { time: self.limit, file_size, unprivileged: setup.unprivileged };
        let ending = process::run(command, limits)?;

        unlock(dir);
        let output = File::take(&output_path)?;
        let mut printed = Vec::new();
        screen.rewind()?;
        (&screen).take(16 << 10).read_to_end(&mut printed)?;
        let longest =
            screen.metadata()?.len().max(output.as_ref().map_or(0, |it| it.bytes.len() as _));
        let fault = match ending.status.map(|status| (status.code(), status.signal())) {
            Some((_, Some(SIGXFSZ))) => Some(Fault::Flood { limit: file_size }),
            _ if longest >= file_size => Some(Fault::Flood { limit: file_size }),
            None => Some(Fault::TimeOut(self.limit)),
            Some((_, Some(signal))) => Some(Fault::Crash { signal }),
            _ if keyboard.stream_position()? > 0 => Some(Fault::ReadsStandardInput),
            Some((Some(found), _)) if found != code => {
                Some(Fault::Exit { code: found, message: first_words(&printed) })
            }
            _ => output.is_none().then_some(Fault::NoOutput),
        };
        let mischief = match File::take(&input_path)? {
            _ if ending.left_a_process => Some(Fault::LeavesProcess),
            found => (found.as_ref() != Some(input)).then_some(Fault::ChangesInput),
        };
        Ok(Run { fault, mischief, output, printed, took: ending.took })
    }
}

/// The first line of `printed` that has words in it, as printable ASCII.
pub(crate) fn first_words(printed: &[u8]) -> String {
    let mut lines = printed.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let line = lines.find(|line| line.iter().any(u8::is_ascii_alphabetic)).unwrap_or_default();
    let show = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    line.iter().take(160).map(show).collect()
}

/// A folder that is removed whatever modes its contents were given.
struct Scratch(TempDir);

impl Drop for Scratch {
    fn drop(&mut self) {
        unlock(self.0.path());
    }
}

/// Opens `dir` and each folder in it to its owner, as far as that goes.
fn unlock(dir: &Path) {
    let open = |dir: &Path| -> io::Result<_> {
        fs::set_permissions(dir, Permissions::from_mode(0o700))?;
        fs::read_dir(dir)
    };
    if dir.symlink_metadata().is_ok_and(|it| it.is_dir()) {
        open(dir).into_iter().flatten().flatten().for_each(|entry| unlock(&entry.path()));
    }
}
