//! One run of a program that may crash, hang or write without end.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, io, thread};

use anyhow::{Context, Result};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::program::Program;

/// The contents and permission bits of a file.
#[derive(Clone, PartialEq)]
pub(super) struct File {
    pub(super) bytes: Vec<u8>,
    pub(super) mode: u32,
}

impl File {
    pub(super) fn write(&self, path: &Path) -> io::Result<()> {
        fs::write(path, &self.bytes)?;
        fs::set_permissions(path, Permissions::from_mode(self.mode))
    }

    fn read(path: &Path) -> io::Result<Self> {
        let mode = path.metadata()?.permissions().mode() & 0o7777;
        fs::set_permissions(path, Permissions::from_mode(0o600))?;
        Ok(Self { bytes: fs::read(path)?, mode })
    }

    pub(super) fn with_mode(&self, mode: u32) -> Self {
        Self { bytes: self.bytes.clone(), mode }
    }

    pub(super) fn has_bytes(&self, expected: &[u8]) -> Result<(), Fault> {
        if self.bytes == expected {
            return Ok(());
        }
        let at = self.bytes.iter().zip(expected).take_while(|(a, b)| a == b).count();
        Err(Fault::OtherBytes { at, len: self.bytes.len(), expected: expected.len() })
    }

    pub(super) fn equals(&self, expected: &Self) -> Result<(), Fault> {
        self.has_bytes(&expected.bytes)?;
        if self.mode != expected.mode {
            return Err(Fault::OtherMode { mode: self.mode, expected: expected.mode });
        }
        Ok(())
    }
}

/// How a program went wrong.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    Crash(ExitStatus),
    TimeOut(Duration),
    Exit { code: i32, message: String },
    NoOutput,
    OtherBytes { at: usize, len: usize, expected: usize },
    OtherMode { mode: u32, expected: u32 },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Crash(status) => write!(f, "crash, {status}"),
            Self::TimeOut(limit) => write!(f, "time-out after {limit:?}"),
            Self::Exit { code, message } => write!(f, "exit status {code}, saying {message:?}"),
            Self::NoOutput => write!(f, "no output file"),
            Self::OtherBytes { at, len, expected } => {
                write!(f, "other bytes from offset {at} ({len} bytes, {expected} expected)")
            }
            Self::OtherMode { mode, expected } => {
                write!(f, "other mode ({mode:04o}, {expected:04o} expected)")
            }
        }
    }
}

/// What a program wrote, or why that does not count.
pub(super) type Outcome = Result<File, Fault>;

/// Runs programs on scratch files, with limits on time and on the size of what they write.
#[derive(Clone, Copy)]
pub(super) struct Sandbox {
    limit: Duration,
}

impl Sandbox {
    pub(super) fn new(limit: Duration) -> Self {
        Self { limit }
    }

    /// Runs `program -i input -o output`. An error is our own; the program's is in the outcome.
    pub(super) fn run(self, program: &Program, input: &File) -> Result<Outcome> {
        self.run_expecting(0, program, input)
    }

    pub(super) fn run_expecting(
        self,
        code: i32,
        program: &Program,
        input: &File,
    ) -> Result<Outcome> {
        let dir = tempfile::tempdir()?;
        input.write(&dir.path().join("input"))?;
        let (status, printed) = self.start_in(dir.path(), &program.flags("-i input -o output"))?;
        let Some(status) = status else { return Ok(Err(Fault::TimeOut(self.limit))) };
        let output = dir.path().join("output");
        Ok(match status.code() {
            None => Err(Fault::Crash(status)),
            Some(found) if found != code => {
                let line = printed.lines().find(|line| !line.is_empty()).unwrap_or_default();
                Err(Fault::Exit { code: found, message: line.chars().take(200).collect() })
            }
            Some(_) if !output.is_file() => Err(Fault::NoOutput),
            Some(_) => Ok(File::read(&output)?),
        })
    }

    /// All that `program` prints, however it ends.
    pub(super) fn printed_by(self, program: &Program) -> Result<String> {
        Ok(self.start_in(tempfile::tempdir()?.path(), program)?.1)
    }

    fn start_in(self, dir: &Path, program: &Program) -> Result<(Option<ExitStatus>, String)> {
        // No core dumps, and no file over 256 MiB. The program gets a process group of its own,
        // which Ctrl-C does not reach; the limit on processor time ends it if we are gone.
        let seconds = self.limit.as_secs() * 10;
        let script = format!(r#"ulimit -c 0; ulimit -f 524288; ulimit -t {seconds}; exec "$@""#);
        let mut command =
            program.under(&Program::new("sh").arg("-c").arg(script).arg("sh")).command();
        let log = tempfile::NamedTempFile::new()?;
        command.stdout(log.as_file().try_clone()?).stderr(log.as_file().try_clone()?);
        command.stdin(Stdio::null()).current_dir(dir).process_group(0);
        let child = command.spawn().with_context(|| format!("cannot start {program}"))?;
        let status = self.wait(child)?;
        Ok((status, String::from_utf8_lossy(&fs::read(log.path())?).into_owned()))
    }

    /// `None` if the time ran out.
    fn wait(self, mut child: Child) -> Result<Option<ExitStatus>> {
        let start = Instant::now();
        while start.elapsed() < self.limit {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep(Duration::from_millis(1));
        }
        killpg(Pid::from_raw(child.id().try_into()?), Signal::SIGKILL)?;
        child.wait()?;
        Ok(None)
    }
}

/// Makes a program that reads standard input and writes standard output fit [`Sandbox::run`].
pub(super) fn filter(program: &Program) -> Program {
    Program::new("sh").arg("-c").arg(format!(r#"exec {program} <"$2" >"$4""#)).arg("sh")
}
