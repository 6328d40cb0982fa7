//! The processes that a program has left behind outside its process group.
//!
//! Only Linux can have them handed to us. Elsewhere there seem to be none.

#[cfg(target_os = "linux")]
pub(super) use linux::{adopt, living};

#[cfg(not(target_os = "linux"))]
pub(super) fn adopt() {}

#[cfg(not(target_os = "linux"))]
pub(super) fn living() -> Vec<nix::unistd::Pid> {
    Vec::new()
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;

    use nix::sys::prctl::{get_child_subreaper, set_child_subreaper};
    use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid};
    use nix::unistd::{Pid, getsid};

    /// From now on, a descendant whose parent ends becomes our child.
    pub(in super::super) fn adopt() {
        // Where this is refused, as under an emulator, killing the group is all that can be done.
        let _ = set_child_subreaper(true);
    }

    /// Reaps the adopted processes that have ended, and lists the others.
    pub(in super::super) fn living() -> Vec<Pid> {
        let look = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
        if get_child_subreaper() != Ok(true) || waitid(Id::All, look).is_err() {
            return Vec::new();
        }
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let pids = entries.filter_map(|it| it.file_name().to_str()?.parse().ok());
        // Each run has its own session. A child in ours came with the shell that started us.
        let foreign = pids.map(Pid::from_raw).filter(|&pid| getsid(Some(pid)) != getsid(None));
        // Waiting fails for a process that is not our child.
        let is_living =
            |&pid: &Pid| waitpid(pid, Some(WaitPidFlag::WNOHANG)) == Ok(WaitStatus::StillAlive);
        foreign.filter(is_living).collect()
    }
}
