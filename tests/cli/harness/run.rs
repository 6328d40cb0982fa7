//! Sets up and starts one run of a program.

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
use super::{Dir, NOBODY, TEST_TIMEOUT};

/// Stops any test from forking while another copies a program. The child would inherit the copy's
/// open descriptor, and running the copy would then fail with "Text file busy".
static FORK_LOCK: RwLock<()> = RwLock::new(());

type PreExecHook = Box<dyn FnMut() -> nix::Result<()> + Send + Sync>;

/// A builder for one run of a program. By default, the input is empty and the umask is 022.
#[must_use]
pub(crate) struct Run {
    program: PathBuf,
    arguments: Vec<OsString>,
    environment: Vec<(&'static str, OsString)>,
    directory: PathBuf,
    streams: [Stdio; 3],
    /// The bytes to pipe to standard input, and the size of each write.
    piped_input: Option<(Vec<u8>, usize)>,
    hooks: Vec<PreExecHook>,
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
            piped_input: None,
            hooks: Vec::new(),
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

    /// Sends `bytes` to standard input through a pipe.
    pub(crate) fn pipe(self, bytes: impl AsRef<[u8]>) -> Self {
        self.pipe_in_chunks(bytes, usize::MAX)
    }

    /// Like [`Self::pipe`], but writes only `chunk_len` bytes at a time.
    pub(crate) fn pipe_in_chunks(mut self, bytes: impl AsRef<[u8]>, chunk_len: usize) -> Self {
        self.piped_input = Some((bytes.as_ref().to_vec(), chunk_len));
        self.stdin(Stdio::piped())
    }

    /// Runs `hook` between fork and exec. It must do nothing but make system calls.
    pub(crate) fn before_exec(
        mut self,
        hook: impl FnMut() -> nix::Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.hooks.push(Box::new(hook));
        self
    }

    /// Starts the program with this standard stream closed.
    pub(crate) fn close_fd(self, descriptor: i32) -> Self {
        self.before_exec(move || nix::unistd::close(descriptor))
    }

    pub(crate) fn umask(self, bits: u32) -> Self {
        self.before_exec(move || {
            umask(Mode::from_bits_truncate(bits as _));
            Ok(())
        })
    }

    /// Starts the program with a signal ignored, as `nohup` does with SIGHUP.
    pub(crate) fn ignore_signal(self, number: Signal) -> Self {
        self.before_exec(move || set_disposition(number, SigHandler::SigIgn))
    }

    /// Runs the program as [`NOBODY`] if the tests run as root, who would bypass permission checks.
    pub(crate) fn unprivileged(mut self) -> Self {
        self.unprivileged = true;
        self
    }

    #[allow(unsafe_code)]
    pub(crate) fn spawn(self) -> Running {
        let name = self.program.file_name().unwrap().to_str().unwrap().to_owned();
        // Run a copy, because other users may have no access to the build directory.
        let copy = (self.unprivileged && geteuid().is_root()).then(|| {
            let (_lock, dir) = (FORK_LOCK.write().unwrap(), Dir::new());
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
        for mut hook in [Box::new(reset_process_state) as PreExecHook].into_iter().chain(self.hooks)
        {
            // SAFETY: hooks make only system calls, which is allowed after a fork.
            unsafe { command.pre_exec(move || Ok(hook()?)) };
        }
        let _lock = FORK_LOCK.read().unwrap();
        let mut child = command.spawn().unwrap();
        if let Some((bytes, chunk_len)) = self.piped_input {
            let mut pipe = child.stdin.take().unwrap();
            // A write error is ignored, as the program is allowed to stop reading early.
            thread::spawn(move || {
                bytes.chunks(chunk_len).try_for_each(|chunk| pipe.write_all(chunk))
            });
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

/// Returns the command that runs `program`, under an emulator if `LZ78_RUNNER` names one.
fn command(program: &Path) -> Command {
    let runner = std::env::var("LZ78_RUNNER").unwrap_or_default();
    let mut words = runner.split_whitespace().map(OsStr::new).chain([program.as_os_str()]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

/// Resets the umask and the signal dispositions, turns core dumps off, and sets the time limit.
fn reset_process_state() -> nix::Result<()> {
    umask(Mode::S_IWGRP | Mode::S_IWOTH);
    alarm::set(TEST_TIMEOUT.as_secs() as _);
    setrlimit(Resource::RLIMIT_CORE, 0, 0)?;
    [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM]
        .into_iter()
        .try_for_each(|fatal| set_disposition(fatal, SigHandler::SigDfl))
}

#[allow(unsafe_code)]
fn set_disposition(number: Signal, disposition: SigHandler) -> nix::Result<()> {
    // SAFETY: callers pass only `SigIgn` or `SigDfl`, never a handler function.
    unsafe { signal(number, disposition) }.map(drop)
}

/// A program that has been started.
pub(crate) struct Running {
    pub(crate) child: Child,
    program: String,
    arguments: String,
    /// Keeps the copy of the program that an unprivileged run uses.
    _copy: Option<Dir>,
}

impl Running {
    /// Writes to standard input, which must be a pipe. It stays open until [`Self::wait`].
    pub(crate) fn write_stdin(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Sends `signal`. It is a number because [`Signal`] has no real-time signals.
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
