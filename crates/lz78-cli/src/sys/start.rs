//! The programs' entry point, which replaces Rust's own start-up code.

use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::process::{ExitCode, exit};

use nix::fcntl::{OFlag, open};
use nix::libc;
use nix::sys::stat::Mode;

use super::signals;

// Link the unwinder statically, like gcc's -static-libgcc. Loading it as a shared library adds 10%
// to the run time on a small file. A linker flag in `.cargo` would be lost in the published crate.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Defines the C `main` function, which calls `$program` with the command-line arguments.
///
/// Rust's start-up code has two drawbacks. It opens `/dev/null` in place of a closed standard
/// output, so data would be lost without an error. And finding the bounds of the stack takes 10%
/// of the run time on a small file.
#[doc(hidden)]
#[macro_export]
macro_rules! entry_point {
    ($program:path) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn main(
            argc: std::ffi::c_int,
            argv: *const *const std::ffi::c_char,
        ) -> std::ffi::c_int {
            // SAFETY: the C runtime passes `argc` valid strings in `argv`.
            unsafe { $crate::start(argc, argv, $program) }
        }
    };
}

/// Sets up the process, runs `program`, and exits with its status.
///
/// # Safety
/// `argv` must point to `argc` valid C strings.
pub unsafe fn start(
    argc: c_int,
    argv: *const *const c_char,
    program: fn(Vec<OsString>) -> ExitCode,
) -> ! {
    reserve_standard_descriptors();
    signals::ignore_write_signals();
    // SAFETY: the caller guarantees that each index below `argc` is a valid string.
    let arg = |index: usize| unsafe { CStr::from_ptr(*argv.add(index)) }.to_bytes();
    let args = (0..argc as usize).map(|index| OsStr::from_bytes(arg(index)).to_owned());
    exit((program(args.collect()) != ExitCode::SUCCESS).into())
}

/// Keeps the files that we open from getting descriptor 0, 1 or 2.
///
/// A closed standard stream is replaced by `/dev/null`, opened for the opposite direction so that
/// using the stream still fails.
fn reserve_standard_descriptors() {
    for (fd, flags) in [(0, OFlag::O_WRONLY), (1, OFlag::O_RDONLY), (2, OFlag::O_RDONLY)] {
        // SAFETY: F_GETFD accepts any number, and fails if it is not an open descriptor.
        if unsafe { libc::fcntl(fd, libc::F_GETFD) } < 0 {
            let Ok(placeholder) = open("/dev/null", flags, Mode::empty()) else { exit(1) };
            std::mem::forget(placeholder);
        }
    }
}
