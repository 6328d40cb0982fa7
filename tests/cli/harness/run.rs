//! Starting a program.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::RwLock;
use std::thread;

use nix::sys::resource::{Resource, setrlimit};
use nix::sys::signal::{SigHandler, Signal, signal};
use nix::sys::stat::{Mode, umask};
use nix::unistd::{alarm, geteuid};

use super::outcome::Outcome;
use super::{Dir, NOBODY, PATIENCE};

/// A program cannot start while a child, forked during its copying, holds it open for writing.
static FORKING: RwLock<()> = RwLock::new(());

type Step = Box<dyn FnMut() -> nix::Result<()> + Send + Sync>;

/// A run to be made. Unless told otherwise it has an empty input and a umask of 022.
#[must_use]
pub(crate) struct Run {
    program: PathBuf,
    arguments: Vec<OsString>,
    environment: Vec<(&'static str, OsString)>,
    directory: PathBuf,
    streams: [Stdio; 3],
    /// Bytes for standard input, and the most to write at once.
    feed: Option<(Vec<u8>, usize)>,
    steps: Vec<Step>,
    unprivileged: bool,
}

impl Run {
    pub(super) fn new(dir: &Dir, program: PathBuf, arguments: &str) -> Self {
        Self {
            program,
            arguments: arguments.split_whitespace().map(OsString::from).collect(),
            environment: vec![("TMPDIR", dir.path("").into()), ("TERM", "xterm".into())],
            directory: dir.path(""),
            streams: [Stdio::null(), Stdio::piped(), Stdio::piped()],
            feed: None,
            steps: Vec::new(),
            unprivileged: false,
        }
    }

    pub(crate) fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.arguments.push(argument.as_ref().into());
        self
    }

    /// Appends `arguments`, which are split at spaces.
    pub(crate) fn args(self, arguments: impl AsRef<str>) -> Self {
        arguments.as_ref().split_whitespace().fold(self, Self::arg)
    }

    pub(crate) fn env(mut self, name: &'static str, value: &str) -> Self {
        self.environment.push((name, value.into()));
        self
    }

    pub(crate) fn stdin(mut self, stream: impl Into<Stdio>) -> Self {
        self.streams[0] = stream.into();
        self
    }

    pub(crate) fn stdout(mut self, stream: impl Into<Stdio>) -> Self {
        self.streams[1] = stream.into();
        self
    }

    pub(crate) fn stderr(mut self, stream: impl Into<Stdio>) -> Self {
        self.streams[2] = stream.into();
        self
    }

    /// Gives `bytes` through a pipe.
    pub(crate) fn pipe(self, bytes: impl AsRef<[u8]>) -> Self {
        self.dribble(bytes, usize::MAX)
    }

    /// Gives `bytes` through a pipe, `step` at a time.
    pub(crate) fn dribble(mut self, bytes: impl AsRef<[u8]>, step: usize) -> Self {
        self.feed = Some((bytes.as_ref().to_vec(), step));
        self.stdin(Stdio::piped())
    }

    /// Runs `step` between fork and exec. It may make system calls, and nothing else.
    pub(crate) fn before_exec(
        mut self,
        step: impl FnMut() -> nix::Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.steps.push(Box::new(step));
        self
    }

    /// Starts it without this standard stream.
    pub(crate) fn closing(self, descriptor: i32) -> Self {
        self.before_exec(move || nix::unistd::close(descriptor))
    }

    pub(crate) fn umask(self, bits: u32) -> Self {
        self.before_exec(move || {
            umask(Mode::from_bits_truncate(bits as _));
            Ok(())
        })
    }

    /// Starts with `ignored` ignored, as `nohup` does with SIGHUP.
    pub(crate) fn ignoring(self, ignored: Signal) -> Self {
        self.before_exec(move || dispose(ignored, SigHandler::SigIgn))
    }

    /// Makes permissions count: under root, the program runs as another user.
    pub(crate) fn unprivileged(mut self) -> Self {
        self.unprivileged = true;
        self
    }

    #[allow(unsafe_code)]
    pub(crate) fn spawn(self) -> Running {
        let name = self.program.file_name().unwrap().to_str().unwrap().to_owned();
        // The build directory may be closed to other users.
        let copy = (self.unprivileged && geteuid().is_root()).then(|| {
            let (_alone, dir) = (FORKING.write().unwrap(), Dir::new());
            std::fs::copy(&self.program, dir.path(&name)).unwrap();
            dir.chmod(&name, 0o755);
            dir
        });
        let mut command = command(&copy.as_ref().map_or(self.program, |dir| dir.path(&name)));
        if copy.is_some() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let [stdin, stdout, stderr] = self.streams;
        command.args(&self.arguments).current_dir(self.directory);
        command.env_remove("RUST_LOG").envs(self.environment);
        command.stdin(stdin).stdout(stdout).stderr(stderr);
        for mut step in [Box::new(start_afresh) as Step].into_iter().chain(self.steps) {
            // SAFETY: steps make only system calls, which is allowed after a fork.
            unsafe { command.pre_exec(move || Ok(step()?)) };
        }
        let _forking = FORKING.read().unwrap();
        let mut child = command.spawn().unwrap();
        if let Some((bytes, step)) = self.feed {
            let mut pipe = child.stdin.take().unwrap();
            // The program may rightly stop reading early.
            thread::spawn(move || bytes.chunks(step).try_for_each(|chunk| pipe.write_all(chunk)));
        }
        let arguments = self.arguments.join(OsStr::new(" ")).to_string_lossy().into_owned();
        Running { child, program: name, arguments, _copy: copy }
    }

    pub(crate) fn run(self) -> Outcome {
        self.spawn().wait()
    }

    /// See [`Outcome::ok`].
    #[track_caller]
    pub(crate) fn ok(self) -> Vec<u8> {
        self.run().ok()
    }

    /// See [`Outcome::fails`].
    #[track_caller]
    pub(crate) fn fails(self, text: &str) -> Outcome {
        self.run().fails(text)
    }
}

/// `program`, behind the emulator that `LZ78_RUNNER` names, if any.
fn command(program: &Path) -> Command {
    let runner = std::env::var("LZ78_RUNNER").unwrap_or_default();
    let mut words = runner.split_whitespace().map(OsStr::new).chain([program.as_os_str()]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

/// Undoes what the tests may have inherited, and sets the time limit.
fn start_afresh() -> nix::Result<()> {
    umask(Mode::S_IWGRP | Mode::S_IWOTH);
    alarm::set(PATIENCE.as_secs() as _);
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM]
        .into_iter()
        .try_for_each(|fatal| dispose(fatal, SigHandler::SigDfl))
}

#[allow(unsafe_code)]
fn dispose(number: Signal, disposition: SigHandler) -> nix::Result<()> {
    // SAFETY: the disposition is to ignore or the default, never a function.
    unsafe { signal(number, disposition) }.map(drop)
}

pub(crate) struct Running {
    pub(crate) child: Child,
    program: String,
    arguments: String,
    _copy: Option<Dir>,
}

impl Running {
    /// Writes to a standard input of `Stdio::piped()`, which stays open until [`Self::wait`].
    pub(crate) fn feed(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// It takes a number, as real-time signals have no [`Signal`].
    #[allow(unsafe_code)]
    pub(crate) fn kill(&self, signal: i32) {
        // SAFETY: `kill` has no preconditions.
        assert_eq!(unsafe { nix::libc::kill(self.child.id() as i32, signal) }, 0);
    }

    pub(crate) fn wait(self) -> Outcome {
        let output = self.child.wait_with_output().unwrap();
        Outcome {
            program: self.program,
            arguments: self.arguments,
            status: output.status,
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).expect("messages are UTF-8"),
        }
    }
}
