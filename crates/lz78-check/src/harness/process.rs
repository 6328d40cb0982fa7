//! Starting a process within limits, and ending it with all that it has started.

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

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes Ctrl-C an error, so that it unwinds past the clean-up, and takes charge of orphans.
/// After this, only one program may run at a time.
pub(crate) fn supervise() -> io::Result<()> {
    orphans::adopt();
    // Under nohup, which takes the terminal away, a hang-up has to stay ignored.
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
    /// Permission bits hold even for root, where that can be arranged.
    pub(super) unprivileged: bool,
}

pub(super) struct Ending {
    /// `None` if the time ran out.
    pub(super) status: Option<ExitStatus>,
    pub(super) took: Duration,
    pub(super) left_a_process: bool,
}

pub(super) fn run(mut command: Command, limits: Limits) -> Result<Ending> {
    #[allow(unsafe_code)]
    // SAFETY: `confine` makes only system calls, which are safe between fork and exec.
    unsafe {
        command.pre_exec(move || confine(limits));
    }
    let (start, program) = (Instant::now(), command.get_program().to_owned());
    let cannot_start = || format!("cannot start {}", program.display());
    let mut family = Family(command.spawn().with_context(cannot_start)?);
    let status = loop {
        ensure!(!INTERRUPTED.load(Ordering::Relaxed), "interrupted");
        match family.0.try_wait()? {
            // Short runs are the many, so the pause grows with the run.
            None if start.elapsed() < limits.time => sleep((start.elapsed() / 16).min(PAUSE)),
            status => break status,
        }
    };
    let took = start.elapsed();
    Ok(Ending { status, took, left_a_process: status.is_some() && family.lingers() })
}

const PAUSE: Duration = Duration::from_millis(5);

fn confine(limits: Limits) -> io::Result<()> {
    // In its own session the program has its own process group, and no way to our terminal.
    setsid()?;
    umask(Mode::S_IWGRP | Mode::S_IWOTH);
    for (resource, limit) in [
        (Resource::RLIMIT_CORE, 0),
        (Resource::RLIMIT_FSIZE, limits.file_size),
        // This ends a busy program even if we are killed.
        (Resource::RLIMIT_CPU, 10 * limits.time.as_secs().max(1)),
    ] {
        let limit = getrlimit(resource)?.1.min(limit as _);
        setrlimit(resource, limit, limit)?;
    }
    #[cfg(target_os = "linux")]
    if limits.unprivileged {
        const CAP_DAC_OVERRIDE: nix::libc::c_ulong = 1;
        #[allow(unsafe_code)]
        // SAFETY: the call takes no pointer. It fails for all but root, who alone needs it.
        unsafe {
            nix::libc::prctl(nix::libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = limits.unprivileged;
    Ok(())
}

/// A process and its descendants, which are all killed when this is dropped.
struct Family(Child);

impl Family {
    fn group(&self) -> Pid {
        Pid::from_raw(self.0.id().cast_signed())
    }

    /// Whether a descendant outlives the process by more than a moment.
    fn lingers(&self) -> bool {
        (0..20).all(|_| {
            let lives = !orphans::living().is_empty() || killpg(self.group(), None).is_ok();
            lives.then(|| sleep(PAUSE)).is_some()
        })
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        // Each of these fails only if its target has already gone.
        let _ = killpg(self.group(), Signal::SIGKILL);
        let _ = self.0.wait();
        // The death of an orphan hands us its children. One that cannot die must not hold us.
        for _ in 0..1000 {
            let orphans = orphans::living();
            if orphans.is_empty() {
                break;
            }
            for orphan in orphans {
                let _ = (killpg(orphan, Signal::SIGKILL), kill(orphan, Signal::SIGKILL));
            }
            sleep(PAUSE);
        }
    }
}
