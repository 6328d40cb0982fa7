//! Starts a process with resource limits, waits for it, and then kills it and all its descendants.

use std::fmt;
use std::io::{self, IsTerminal};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::stat::{Mode, umask};
use nix::unistd::{Pid, setsid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::orphans;

/// The longest sleep between two checks on a process.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// How long an aborted program gets to print its stack.
const ABORT_TIMEOUT: Duration = Duration::from_secs(10);

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The error of every run after the user has pressed Ctrl-C.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("interrupted")
    }
}

pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Turns Ctrl-C into an error, so that destructors still clean up, and starts to adopt orphaned
/// processes. After this call, only one program may run at a time, because an orphan cannot be
/// traced to the program that started it.
pub(crate) fn start_supervising() -> io::Result<()> {
    orphans::adopt();
    // Catch SIGHUP only on a terminal. Under `nohup` it must stay ignored.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
pub(super) struct Limits {
    pub(super) time: Duration,
    /// A limit on the CPU time of the process itself. Only Linux supports this.
    pub(super) cpu_time: Option<Duration>,
    pub(super) file_size: u64,
    /// Whether to remove root's right to ignore file permissions. Only Linux supports this.
    pub(super) unprivileged: bool,
    /// Whether the program has sanitizers. If so, it is stopped with SIGABRT, which makes it print
    /// its stack.
    pub(super) sanitized: bool,
}

pub(super) struct ProcessExit {
    /// The error is the time limit at which the process was stopped.
    pub(super) status: Result<ExitStatus, Duration>,
    pub(super) duration: Duration,
    pub(super) left_a_process: bool,
}

/// Runs a tool such as `make`, and returns whether it exited within `time`.
pub(crate) fn run_tool(command: Command, time: Duration) -> Result<bool> {
    let limits = Limits { time, file_size: 1 << 28, ..Limits::default() };
    Ok(run(command, limits, || false)?.status.is_ok())
}

/// Runs `command` until it exits, its time is up, or `must_stop` returns true.
pub(super) fn run(
    mut command: Command,
    limits: Limits,
    must_stop: impl Fn() -> bool,
) -> Result<ProcessExit> {
    #[allow(unsafe_code)]
    // SAFETY: `apply_limits` makes only system calls, which are safe between fork and exec.
    unsafe {
        command.pre_exec(move || apply_limits(limits));
    }
    let start = Instant::now();
    let program = command.get_program().to_owned();
    let cannot_start = || format!("cannot start {}", program.display());
    let mut tree = ProcessTree(command.spawn().with_context(cannot_start)?);
    // A program that reads a pipe that nobody else has gets the end of the file.
    drop(tree.0.stdin.take());
    let pid = tree.group();
    let (mut cpu_time, mut last_progress) = (None, start);
    let status = tree.wait(|| {
        let now_used = limits.cpu_time.and_then(|_| cpu_time_of(pid));
        if now_used > std::mem::replace(&mut cpu_time, now_used) {
            last_progress = Instant::now();
        }
        // On a busy machine a program gets little CPU time. As long as it gets some, wait longer.
        let is_working = cpu_time.is_some() && last_progress.elapsed() < limits.time / 2;
        let is_late = start.elapsed() >= if is_working { 10 * limits.time } else { limits.time };
        let cpu_limit = limits.cpu_time.filter(|&limit| cpu_time >= Some(limit));
        cpu_limit.or((is_late || must_stop()).then_some(limits.time))
    })?;
    let duration = start.elapsed();
    if status.is_err() && limits.sanitized {
        kill(pid, Signal::SIGABRT)?;
        let deadline = Instant::now() + ABORT_TIMEOUT;
        let _ = tree.wait(|| (Instant::now() >= deadline).then_some(ABORT_TIMEOUT))?;
    }
    Ok(ProcessExit { status, duration, left_a_process: status.is_ok() && tree.has_survivors() })
}

#[cfg(target_os = "linux")]
fn cpu_time_of(pid: Pid) -> Option<Duration> {
    nix::time::clock_getcpuclockid(pid).and_then(|clock| clock.now()).ok().map(Duration::from)
}

#[cfg(not(target_os = "linux"))]
fn cpu_time_of(_: Pid) -> Option<Duration> {
    None
}

/// Applies `limits` to the child process, between `fork` and `exec`.
fn apply_limits(limits: Limits) -> io::Result<()> {
    // A new session gives the program its own process group, and detaches it from our terminal.
    setsid()?;
    umask(Mode::S_IWGRP | Mode::S_IWOTH);
    for (resource, limit) in [
        (Resource::RLIMIT_CORE, 0),
        (Resource::RLIMIT_FSIZE, limits.file_size),
        // The CPU limit stops an infinite loop even if the tester itself is killed.
        (Resource::RLIMIT_CPU, 10 * limits.time.as_secs().max(1)),
    ] {
        let limit = getrlimit(resource)?.1.min(limit as _);
        setrlimit(resource, limit, limit)?;
    }
    #[cfg(target_os = "linux")]
    if limits.unprivileged {
        const CAP_DAC_OVERRIDE: nix::libc::c_ulong = 1;
        #[allow(unsafe_code)]
        // SAFETY: this `prctl` call takes no pointers. It fails for any user but root, which is
        // harmless because only root has the capability.
        unsafe {
            nix::libc::prctl(nix::libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
        }
    }
    #[cfg(target_os = "linux")]
    if limits.sanitized {
        // Older sanitizers crash at random if the kernel randomizes 32 bits of each address. A
        // container may forbid this call, which leaves things as they were.
        use nix::sys::personality::{self, Persona};
        let _ = personality::set(Persona::ADDR_NO_RANDOMIZE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = limits.unprivileged;
    Ok(())
}

/// A child process. Dropping this kills the process and all its descendants.
struct ProcessTree(Child);

impl ProcessTree {
    fn group(&self) -> Pid {
        Pid::from_raw(self.0.id().cast_signed())
    }

    /// Waits until the process exits, or until `exceeded_limit` returns a limit.
    fn wait(
        &mut self,
        mut exceeded_limit: impl FnMut() -> Option<Duration>,
    ) -> Result<Result<ExitStatus, Duration>> {
        let start = Instant::now();
        loop {
            ensure!(!is_interrupted(), Interrupted);
            if let Some(status) = self.0.try_wait()? {
                return Ok(Ok(status));
            }
            if let Some(limit) = exceeded_limit() {
                return Ok(Err(limit));
            }
            // Most runs are short, so poll often at first and less often later.
            sleep((start.elapsed() / 16).min(POLL_INTERVAL));
        }
    }

    /// Returns whether any descendant is still running about 100 ms after the process exited.
    fn has_survivors(&self) -> bool {
        for _ in 0..20 {
            if orphans::running().is_empty() && killpg(self.group(), None).is_err() {
                return false;
            }
            sleep(POLL_INTERVAL);
        }
        true
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        // These calls fail only if the processes have already exited.
        let _ = killpg(self.group(), Signal::SIGKILL);
        let _ = self.0.wait();
        // Killing an orphan makes its children our orphans, so repeat. The number of rounds is
        // limited in case a process cannot be killed.
        for _ in 0..1000 {
            let orphans = orphans::running();
            if orphans.is_empty() {
                break;
            }
            for orphan in orphans {
                let _ = (killpg(orphan, Signal::SIGKILL), kill(orphan, Signal::SIGKILL));
            }
            sleep(POLL_INTERVAL);
        }
    }
}
