//! Finds processes that a program left running outside its process group.
//!
//! This relies on Linux's "child subreaper" setting. On other systems no such process is ever
//! found.

#[cfg(target_os = "linux")]
pub(super) use linux::{adopt, running};

#[cfg(not(target_os = "linux"))]
pub(super) fn adopt() {}

#[cfg(not(target_os = "linux"))]
pub(super) fn running() -> Vec<nix::unistd::Pid> {
    Vec::new()
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;

    use nix::sys::prctl::{get_child_subreaper, set_child_subreaper};
    use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid};
    use nix::unistd::{Pid, getsid};

    /// Makes this process the new parent of any descendant whose own parent exits.
    pub(in super::super) fn adopt() {
        // This can fail, for example under an emulator. Then only the process group gets killed.
        let _ = set_child_subreaper(true);
    }

    /// Reaps the adopted processes that have exited, and returns those that are still running.
    pub(in super::super) fn running() -> Vec<Pid> {
        // `waitid` with these flags only checks whether there are any children.
        let peek_flags = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
        if get_child_subreaper() != Ok(true) || waitid(Id::All, peek_flags).is_err() {
            return Vec::new();
        }
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        // Each program runs in a new session. A child in our own session was inherited from the
        // shell that started us, and must be left alone.
        let in_other_sessions =
            pids.map(Pid::from_raw).filter(|&pid| getsid(Some(pid)) != getsid(None));
        // `waitpid` fails for a process that is not our child, which filters those out.
        let is_running_child =
            |&pid: &Pid| waitpid(pid, Some(WaitPidFlag::WNOHANG)) == Ok(WaitStatus::StillAlive);
        in_other_sessions.filter(is_running_child).collect()
    }
}
