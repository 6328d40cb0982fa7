//! All the `unsafe` of the programs: their start, signals, mapping, and inherited descriptors.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, OsStr, OsString, c_char, c_int, c_void};
use std::fs::File;
use std::io;
use std::ops::Deref;
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{ExitCode, exit};
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use memmap2::{Mmap, MmapOptions};
use nix::errno::Errno;
use nix::fcntl::{OFlag, open};
use nix::libc;
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, Signal, sigaction};
use nix::sys::stat::Mode;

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
    // A closed pipe and the file size limit become errors, after which files are tidied up.
    for signal in [Signal::SIGPIPE, Signal::SIGXFSZ] {
        let _ = handle(signal, SigHandler::SigIgn);
    }
    // SAFETY: the caller vouches for each string.
    let word = |index| unsafe { CStr::from_ptr(*words.add(index)) }.to_bytes();
    let words = (0..count as usize).map(|index| OsStr::from_bytes(word(index)).to_owned());
    exit((program(words.collect()) != ExitCode::SUCCESS).into())
}

/// The signals by which a user or a limit ends a program.
const FATAL: [Signal; 5] =
    [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTERM, Signal::SIGXCPU];

/// Sets the handler of `signal`, and returns the one before.
fn handle(signal: Signal, handler: SigHandler) -> nix::Result<SigHandler> {
    let action = SigAction::new(handler, SaFlags::SA_NODEFER, SigSet::empty());
    // SAFETY: the handlers of this module use only atomics and plain system calls, and the
    // former handler is never called.
    unsafe { sigaction(signal, &action) }.map(|former| former.handler())
}

/// Ends the process by `signal`, so that its parent sees the reason.
pub(crate) fn die(signal: Signal) -> ! {
    let _ = handle(signal, SigHandler::SigDfl);
    let _ = nix::sys::signal::raise(signal);
    // SAFETY: `_exit` has no preconditions. It is reached if the signal is blocked, or in
    // process 1, which default actions spare.
    unsafe { libc::_exit(128 + signal as c_int) }
}

/// Runs `step` with the fatal signals held back. No other thread may be running.
pub(crate) fn uninterrupted<T>(step: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let former = SigSet::from_iter(FATAL).thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let result = step();
    former.thread_set_mask()?;
    result
}

/// Null, or a C string that is never freed, because a handler may be reading it.
static DOOMED: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

/// Names the one file that a fatal signal removes. Call it within [`uninterrupted`].
pub(crate) fn remove_on_signal(path: &Path) -> io::Result<()> {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        for signal in FATAL {
            if let Ok(SigHandler::SigIgn) = handle(signal, SigHandler::Handler(on_fatal_signal)) {
                let _ = handle(signal, SigHandler::SigIgn);
            }
        }
    });
    DOOMED.store(CString::new(path.as_os_str().as_bytes())?.into_raw(), SeqCst);
    Ok(())
}

/// Undoes [`remove_on_signal`].
pub(crate) fn remove_nothing_on_signal() {
    DOOMED.store(null_mut(), SeqCst);
}

extern "C" fn on_fatal_signal(number: c_int) {
    let path = DOOMED.load(SeqCst);
    if !path.is_null() {
        // SAFETY: `path` is a C string that lives as long as the process.
        unsafe { libc::unlink(path) };
    }
    die(Signal::try_from(number).unwrap_or(Signal::SIGTERM));
}

/// A copy of the inherited descriptor `number`, sharing its offset and its append flag.
pub(crate) fn duplicate(number: RawFd) -> io::Result<File> {
    // SAFETY: these commands take any number, and fail on one that is not open.
    let fcntl = |command| Errno::result(unsafe { libc::fcntl(number, command, 3) });
    if fcntl(libc::F_GETFD)? & libc::FD_CLOEXEC != 0 {
        // It would not have survived the exec, so it is one that we opened.
        return Err(Errno::EBADF.into());
    }
    let copy = fcntl(libc::F_DUPFD_CLOEXEC)?;
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(copy) })
}

static WINDOW_START: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
static WINDOW_LENGTH: AtomicUsize = AtomicUsize::new(0);
static WINDOW_LOST: AtomicBool = AtomicBool::new(false);

/// A mapped part of a file. One exists at a time.
///
/// Touching a page that the file no longer has, or that the disk cannot deliver, raises SIGBUS.
/// The handler then puts zeros in place of the window and marks it [lost](Self::is_lost).
pub(crate) struct Window(Mmap);

impl Window {
    /// `offset` must be a multiple of the page size.
    pub(crate) fn map(file: &File, offset: u64, length: usize) -> io::Result<Self> {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| _ = handle(Signal::SIGBUS, SigHandler::SigAction(on_bus_error)));
        // SAFETY: the pages stay readable until the map is dropped, thanks to the handler.
        // Another process can change their bytes. Only bounds-checked code reads them, and
        // `Input::verify` rejects the result if the file changed or a window was lost.
        let map = unsafe { MmapOptions::new().offset(offset).len(length).populate().map(file) }?;
        WINDOW_START
            .compare_exchange(null_mut(), map.as_ptr().cast_mut().cast(), SeqCst, SeqCst)
            .map_err(|_| io::Error::other("another file is mapped"))?;
        WINDOW_LOST.store(false, SeqCst);
        WINDOW_LENGTH.store(length, SeqCst);
        Ok(Self(map))
    }

    pub(crate) fn is_lost(&self) -> bool {
        WINDOW_LOST.load(SeqCst)
    }
}

impl Deref for Window {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        WINDOW_LENGTH.store(0, SeqCst);
        WINDOW_START.store(null_mut(), SeqCst);
    }
}

extern "C" fn on_bus_error(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    let (start, length) = (WINDOW_START.load(SeqCst), WINDOW_LENGTH.load(SeqCst));
    // SAFETY: the kernel gives an SA_SIGINFO handler a valid `info`.
    let is_fault = unsafe { (*info).si_code } > 0;
    // Not by its address, which QEMU garbles. A fault elsewhere comes again, and is then fatal.
    if is_fault && length > 0 && !WINDOW_LOST.swap(true, SeqCst) {
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the range is exactly the window, which the faulting thread has borrowed, or
        // else the process is about to die. It stays mapped and readable.
        if unsafe { libc::mmap(start, length, libc::PROT_READ, flags, -1, 0) } == start {
            return;
        }
    }
    die(Signal::SIGBUS);
}
