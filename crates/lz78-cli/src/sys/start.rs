//! The start of the process.

use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::process::{ExitCode, exit};

use nix::fcntl::{OFlag, open};
use nix::libc;
use nix::sys::stat::Mode;

use super::signals;

// The unwinder is linked statically, as by gcc's -static-libgcc: loading it as a shared library
// adds a tenth to the run time on a small file. A flag for the linker would not survive packaging.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Defines C's `main`. Rust's own would make a closed standard output swallow data in silence,
/// and its search for the stack takes a tenth of the run time on a small file.
#[doc(hidden)]
#[macro_export]
macro_rules! entry_point {
    ($program:path) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn main(
            count: std::ffi::c_int,
            words: *const *const std::ffi::c_char,
        ) -> std::ffi::c_int {
            // SAFETY: these are the arguments of `main`.
            unsafe { $crate::start(count, words, $program) }
        }
    };
}

/// Readies the process, and runs `program`.
///
/// # Safety
/// `words` must point to `count` C strings.
pub unsafe fn start(
    count: c_int,
    words: *const *const c_char,
    program: fn(Vec<OsString>) -> ExitCode,
) -> ! {
    // No file of ours may take the number of a closed standard stream. What does is open the wrong
    // way round, so that using it fails.
    for (number, flags) in [(0, OFlag::O_WRONLY), (1, OFlag::O_RDONLY), (2, OFlag::O_RDONLY)] {
        // SAFETY: this command takes any number, and fails on one that is not open.
        if unsafe { libc::fcntl(number, libc::F_GETFD) } < 0 {
            let Ok(stand_in) = open("/dev/null", flags, Mode::empty()) else { exit(1) };
            std::mem::forget(stand_in);
        }
    }
    signals::turn_into_write_errors();
    // SAFETY: the caller vouches for each string.
    let word = |index| unsafe { CStr::from_ptr(*words.add(index)) }.to_bytes();
    let words = (0..count as usize).map(|index| OsStr::from_bytes(word(index)).to_owned());
    exit((program(words.collect()) != ExitCode::SUCCESS).into())
}
