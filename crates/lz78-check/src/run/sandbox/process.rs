//! Starts a process with resource limits, waits for it, and then kills it and all its descendants.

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

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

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

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) time: Duration,
    pub(super) file_size: u64,
    /// Whether to remove root's right to ignore file permissions. Only Linux supports this.
    pub(super) unprivileged: bool,
}

pub(super) struct ProcessExit {
    /// `None` if the time ran out.
    pub(super) status: Option<ExitStatus>,
    pub(super) duration: Duration,
    pub(super) left_a_process: bool,
}

/// Runs `command` until it exits or its time is up.
pub(super) fn run(mut command: Command, limits: Limits) -> Result<ProcessExit> {
    #[allow(unsafe_code)]
    // SAFETY: `apply_limits` makes only system calls, which are safe between fork and exec.
    unsafe {
        command.pre_exec(move || apply_limits(limits));
    }
    let start = Instant::now();
    let program = command.get_program().to_owned();
    let cannot_start = || format!("cannot start {}", program.display());
    let mut tree = ProcessTree(command.spawn().with_context(cannot_start)?);
    let status = loop {
        ensure!(!INTERRUPTED.load(Ordering::Relaxed), "interrupted");
        match tree.0.try_wait()? {
            // Most runs are short, so poll often at first and less often later.
            None if start.elapsed() < limits.time => {
                sleep((start.elapsed() / 16).min(POLL_INTERVAL))
            }
            status => break status,
        }
    };
    let duration = start.elapsed();
    Ok(ProcessExit { status, duration, left_a_process: status.is_some() && tree.has_survivors() })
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
