//! Tests what happens when a system call fails, as it might on a bad disk or a network file system.
//!
//! A seccomp filter injects the failures. That needs Linux, and does not work under an emulator.

use std::time::UNIX_EPOCH;

use lz78_model::lz78;
use nix::errno::Errno;
use nix::libc::{self, BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_LD, BPF_RET, BPF_W, c_long};

use crate::access::{ONE_READER, set_acl};
use crate::harness::{Dir, Run};

/// Makes `call` fail with `error` on descriptors from 4 up. Descriptor 3 is left working, because
/// the dynamic loader and then the input use it.
fn fail_syscall(run: Run, call: c_long, error: Errno) -> Run {
    fail_syscall_from(4, run, call, error)
}

/// Makes `call` fail with `error` if its first argument is at least `descriptor`.
#[allow(unsafe_code)]
fn fail_syscall_from(descriptor: u32, run: Run, call: c_long, error: Errno) -> Run {
    let instruction =
        |code: u32, k: u32, jf: u8| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    // Load and compare the call's number, and then its first argument. A comparison that is false
    // skips `jf` instructions, which leads to the last one.
    let mut filter = [
        instruction(
            BPF_LD | BPF_W | BPF_ABS,
            std::mem::offset_of!(libc::seccomp_data, nr) as u32,
            0,
        ),
        instruction(BPF_JMP | BPF_JEQ, call as u32, 3),
        instruction(
            BPF_LD | BPF_W | BPF_ABS,
            std::mem::offset_of!(libc::seccomp_data, args) as u32,
            0,
        ),
        instruction(BPF_JMP | BPF_JGE, descriptor, 1),
        instruction(BPF_RET, libc::SECCOMP_RET_ERRNO | error as u32, 0),
        instruction(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    run.before_exec(move || {
        nix::sys::prctl::set_no_new_privs()?;
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        // SAFETY: `program` points to `filter`, and both outlive the call.
        let status =
            unsafe { libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) };
        Errno::result(status).map(drop)
    })
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn a_failing_close_is_an_error_and_keeps_the_old_output() {
    let dir = Dir::new();
    dir.write("in", "abab");
    dir.write("out", "old");
    fail_syscall(dir.encode("-i in -o out"), libc::SYS_close, Errno::EDQUOT)
        .fails("out: Disk quota");
    fail_syscall(dir.encode("-i in"), libc::SYS_close, Errno::EIO)
        .fails("standard output: Input/output");
    assert_eq!(dir.read("out"), b"old");
    assert_eq!(dir.names(), ["in", "out"]);
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn only_rm_syncs_and_it_keeps_the_source_if_that_fails() {
    let dir = Dir::new();
    dir.write("in", "abab");
    fail_syscall(dir.encode("--rm in"), libc::SYS_fsync, Errno::EIO)
        .fails("in.lz78: Input/output error on syncing it; it is not written, and in is kept");
    fail_syscall(dir.encode("--rm in"), libc::SYS_fsync, Errno::EINVAL).fails("in is kept");
    assert_eq!(dir.names(), ["in"]);
    fail_syscall(dir.encode("in"), libc::SYS_fsync, Errno::EIO).ok();
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn a_file_system_without_modes_gives_a_warning() {
    let dir = Dir::new();
    dir.write("in", "abab");
    fail_syscall(dir.encode("in"), libc::SYS_fchmod, Errno::EPERM)
        .run()
        .warns("cannot set mode 0644");
    assert_eq!((dir.read("in.lz78"), dir.mode("in.lz78")), (lz78::encode(b"abab"), 0o600));
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn an_attribute_that_cannot_be_set_does_not_prevent_setting_the_others() {
    let dir = Dir::new();
    dir.write("in", "abab");
    dir.open("in").set_modified(UNIX_EPOCH).unwrap();
    let time = || dir.metadata("in.lz78").modified().unwrap();
    fail_syscall(dir.encode("-f in"), libc::SYS_fchmod, Errno::EPERM)
        .run()
        .warns("cannot set mode");
    assert_eq!(time(), UNIX_EPOCH);
    fail_syscall(dir.encode("-f in"), libc::SYS_utimensat, Errno::EPERM)
        .run()
        .warns("set its times");
    assert_eq!(dir.mode("in.lz78"), 0o644);
    fail_syscall(dir.encode("-f in"), libc::SYS_fchown, Errno::EPERM).ok();
    assert_eq!((time(), dir.mode("in.lz78")), (UNIX_EPOCH, 0o644));
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn a_failed_directory_sync_keeps_the_source_unless_syncing_is_unsupported() {
    /// The directory is opened after the input (3) and the output (4).
    const DIRECTORY_FD: u32 = 5;
    let dir = Dir::new();
    dir.write("in", "abab");
    fail_syscall_from(DIRECTORY_FD, dir.encode("--rm in"), libc::SYS_fsync, Errno::EIO).fails(
        "in.lz78: cannot sync its directory: Input/output error; \
         it is written but may not survive a crash, and in is kept",
    );
    assert_eq!(dir.names(), ["in", "in.lz78"]);
    for unsupported in [Errno::EINVAL, Errno::ENOTSUP] {
        dir.write("in", "abab");
        fail_syscall_from(DIRECTORY_FD, dir.encode("-f --rm in"), libc::SYS_fsync, unsupported)
            .ok();
        assert_eq!(dir.names(), ["in.lz78"]);
    }
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn the_output_appears_without_no_replace_rename_and_without_hard_links() {
    let dir = Dir::new();
    dir.write("in", "abab");
    let encode = || fail_syscall(dir.encode("in"), libc::SYS_renameat2, Errno::EINVAL);
    for run in [encode(), fail_syscall(encode(), libc::SYS_linkat, Errno::EPERM)] {
        run.ok();
        assert_eq!(dir.names(), ["in", "in.lz78"]);
        assert_eq!(dir.read("in.lz78"), lz78::encode(b"abab"));
        std::fs::remove_file(dir.path("in.lz78")).unwrap();
    }
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn files_are_converted_even_if_no_thread_can_start() {
    let dir = Dir::new();
    dir.write("in", "abab");
    let run = dir.encode(&format!("-T 4 -c {}", "in ".repeat(50)));
    let run = fail_syscall(
        fail_syscall(run, libc::SYS_clone3, Errno::EAGAIN),
        libc::SYS_clone,
        Errno::EAGAIN,
    );
    assert_eq!(run.ok(), lz78::encode(b"abab").repeat(50));
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn a_full_disk_keeps_the_old_contents_of_a_file_that_is_overwritten_in_place() {
    let (dir, original) = (Dir::new(), lz78_model::data::noise(1, 300_000));
    dir.write("in", &original);
    dir.mkdir("read-only");
    dir.encode("-o read-only/out").pipe("old").unprivileged().ok();
    dir.chmod("read-only", 0o555);
    let state = || (dir.read("read-only/out"), dir.metadata("read-only/out").modified().unwrap());
    let old = state();
    let encode = |fallocate_error| {
        let run = dir.encode("-i in -o read-only/out").unprivileged();
        fail_syscall(run, libc::SYS_fallocate, fallocate_error)
    };

    encode(Errno::ENOSPC).fails("read-only/out: No space left");
    assert_eq!(state(), old);
    // As on NFS, which may lack `fallocate` and reports a full disk late.
    fail_syscall(encode(Errno::EOPNOTSUPP), libc::SYS_fsync, Errno::EDQUOT).fails("Disk quota");
    assert_eq!(state(), old);
    encode(Errno::EOPNOTSUPP).ok();
    assert!(state().0 == lz78::encode(&original));
    dir.chmod("read-only", 0o777);
}

#[test]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), ignore = "needs seccomp")]
fn an_acl_that_cannot_be_copied_leaves_the_output_private() {
    let dir = Dir::new();
    dir.write("in", "abab");
    set_acl(&dir, "in", ONE_READER);
    for call in [libc::SYS_fgetxattr, libc::SYS_fsetxattr] {
        fail_syscall_from(3, dir.encode("-f in"), call, Errno::EIO).ok();
        assert_eq!(dir.mode("in.lz78"), 0o600);
    }
}
