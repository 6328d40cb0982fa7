//! Runs a program that may crash, hang or write without end, and cleans up after it.
//!
//! Each run gets a new temporary folder, a time limit and a limit on the size of its output. This
//! protects against accidents, not attacks: the program runs with the user's own rights.
//!
//! `cargo xtask interop` uses this module too.

mod failure;
mod file;
mod orphans;
mod process;
mod program;
mod scratch;

use std::fs;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use anyhow::{Context, Result};
use nix::libc::SIGXFSZ;

pub use self::failure::Failure;
pub use self::file::FileData;
pub(crate) use self::file::common_prefix_len;
use self::process::Limits;
pub(crate) use self::process::{Interrupted, is_interrupted, run_tool, start_supervising};
pub use self::program::{Program, is_executable};
pub(crate) use self::scratch::ScratchDir;
use self::scratch::restore_access;

/// A program's output file, or the way in which the program failed.
pub type Outcome = Result<FileData, Failure>;

/// Runs programs with a time limit.
///
/// The methods return an error only if the sandbox itself fails. A failure of the program is a
/// [`Failure`] inside an `Ok`.
#[derive(Clone, Copy)]
pub struct Sandbox {
    limit: Duration,
}

/// How a program is started. By default it gets `-i input -o output`, and `output` does not exist.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setup {
    /// Pass the files as standard input and output, instead of with `-i` and `-o`.
    pub(crate) redirected: bool,
    /// With `redirected`, make standard input a pipe. The input must fit in the pipe's buffer.
    pub(crate) piped: bool,
    /// Create the output file in advance, with these contents.
    pub(crate) existing_output: Option<&'static [u8]>,
    /// Remove root's right to ignore file permissions. Only Linux supports this.
    pub(crate) unprivileged: bool,
    /// A limit on CPU time, besides the sandbox's limit on elapsed time.
    pub(crate) cpu_limit: Option<Duration>,
    /// The program has sanitizers. Make it print its stack when it is stopped, and keep all of its
    /// messages.
    pub(crate) sanitized: bool,
}

/// Everything that was observed about one run.
pub(crate) struct Run {
    /// `None` if the program exited with the expected status and left an output file.
    pub(crate) failure: Option<Failure>,
    /// Something that the program must not do even if its output is correct.
    pub(crate) side_effect: Option<Failure>,
    pub(crate) output: Option<FileData>,
    /// The first 16 KiB of the program's messages.
    pub(crate) printed: Vec<u8>,
    pub(crate) duration: Duration,
}

impl Run {
    fn outcome(self) -> Outcome {
        match self.failure.or(self.side_effect) {
            Some(failure) => Err(failure),
            None => self.output.ok_or(Failure::NoOutput),
        }
    }
}

impl Sandbox {
    pub fn new(limit: Duration) -> Self {
        Self { limit }
    }

    /// Runs `program -i input -o output`.
    pub fn run(self, program: &Program, input: &FileData) -> Result<Outcome> {
        self.run_expecting(0, program, input)
    }

    /// Like [`run`](Self::run), for a program that should exit with status `code`.
    pub fn run_expecting(self, code: i32, program: &Program, input: &FileData) -> Result<Outcome> {
        Ok(self.run_with_setup(code, program, input, Setup::default())?.outcome())
    }

    /// Runs `program <input >output`.
    pub fn run_filter(self, program: &Program, input: &FileData) -> Result<Outcome> {
        let setup = Setup { redirected: true, ..Setup::default() };
        Ok(self.run_with_setup(0, program, input, setup)?.outcome())
    }

    /// Runs `program` as `setup` describes, expecting the exit status `code`.
    pub(crate) fn run_with_setup(
        self,
        code: i32,
        program: &Program,
        input: &FileData,
        setup: Setup,
    ) -> Result<Run> {
        let scratch = ScratchDir::new().context("cannot create a temporary folder")?;
        let dir = scratch.path();
        let (input_path, output_path) = (dir.join("input"), dir.join("output"));
        input.write(&input_path)?;
        if let Some(bytes) = setup.existing_output {
            FileData { bytes: bytes.to_vec(), mode: 0o644 }.write(&output_path)?;
        }
        // Use temporary files as the standard streams. Programs often call `fchmod` on them, which
        // must not affect our terminal or /dev/null. Standard input holds one byte, so its position
        // afterwards shows whether the program read from it.
        let (mut unused_stdin, mut messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
        unused_stdin.write_all(b"\n")?;
        unused_stdin.rewind()?;

        let mut command = program.command();
        command.current_dir(dir).stderr(messages.try_clone()?);
        if setup.piped {
            let (reader, mut writer) = io::pipe()?;
            writer.write_all(&input.bytes)?;
            command.stdin(reader).stdout(fs::File::create(&output_path)?);
        } else if setup.redirected {
            command.stdin(fs::File::open(&input_path)?).stdout(fs::File::create(&output_path)?);
        } else {
            command.stdin(unused_stdin.try_clone()?).stdout(messages.try_clone()?);
            command.args(["-i", "input", "-o", "output"]);
        }
        // The text form of LZ78 takes up to 13 times the size of its original.
        let max_file_size = (8 << 20) + 16 * input.bytes.len() as u64;
        let limits = Limits {
            time: self.limit,
            cpu_time: setup.cpu_limit,
            // The system's limit kills without a stack trace, so leave room to abort before it.
            file_size: max_file_size + if setup.sanitized { 128 << 20 } else { 0 },
            unprivileged: setup.unprivileged,
            sanitized: setup.sanitized,
        };
        let hit_size_limit = || {
            let files = [output_path.symlink_metadata(), messages.metadata()];
            files.iter().flatten().any(|file| file.len() >= max_file_size)
        };
        let exit = process::run(command, limits, || setup.sanitized && hit_size_limit())?;

        restore_access(dir);
        let hit_size_limit = hit_size_limit();
        let output = FileData::read(&output_path)?;
        let mut printed = Vec::new();
        messages.rewind()?;
        let max_printed = if setup.sanitized { max_file_size } else { 16 << 10 };
        (&messages).take(max_printed).read_to_end(&mut printed)?;
        let too_much_output = Failure::TooMuchOutput { limit: max_file_size };
        let failure = match exit.status.map(|status| (status.code(), status.signal())) {
            Ok((_, Some(SIGXFSZ))) => Some(too_much_output),
            _ if hit_size_limit => Some(too_much_output),
            Err(limit) => Some(Failure::Timeout(limit)),
            Ok((_, Some(signal))) => Some(Failure::Crash { signal }),
            _ if unused_stdin.stream_position()? > 0 => Some(Failure::ReadsStandardInput),
            Ok((Some(found), _)) if found != code => {
                Some(Failure::Exit { code: found, message: first_message_line(&printed) })
            }
            _ => output.is_none().then_some(Failure::NoOutput),
        };
        let side_effect = if exit.left_a_process {
            Some(Failure::LeavesProcess)
        } else if FileData::read(&input_path)?.as_ref() != Some(input) {
            Some(Failure::ChangesInput)
        } else {
            None
        };
        Ok(Run { failure, side_effect, output, printed, duration: exit.duration })
    }
}

/// Returns the first line of `printed` that contains a letter, escaped as printable ASCII.
pub(crate) fn first_message_line(printed: &[u8]) -> String {
    let mut lines = printed.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let line = lines.find(|line| line.iter().any(u8::is_ascii_alphabetic)).unwrap_or_default();
    printable(line)
}

/// Escapes the first 160 bytes of `line` as printable ASCII.
pub(crate) fn printable(line: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    line.iter().take(160).map(escape).collect()
}
