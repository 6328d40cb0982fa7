//! Memory-maps part of a file, and survives if the file shrinks or the disk fails.
//!
//! Reading a mapped page that the file no longer has, or that the disk cannot deliver, raises
//! SIGBUS. The handler here maps zeros over the whole window, so that the reader can continue, and
//! sets a flag so that the reader's result is discarded.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::ops::Deref;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use memmap2::{Mmap, MmapOptions};
use nix::libc;

use super::signals::{on_fatal_signal, set_handler};

static SIGBUS_WAS_IGNORED: AtomicBool = AtomicBool::new(false);
static WINDOW_START: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
static WINDOW_LENGTH: AtomicUsize = AtomicUsize::new(0);
static WINDOW_FAULTED: AtomicBool = AtomicBool::new(false);

/// A mapped part of a file. Only one can exist at a time, as the handler finds it through statics.
pub(crate) struct MappedWindow(Mmap);

impl MappedWindow {
    /// `offset` must be a multiple of the page size.
    pub(crate) fn map(file: &File, offset: u64, length: usize) -> io::Result<Self> {
        static INSTALL_HANDLER: Once = Once::new();
        INSTALL_HANDLER.call_once(|| {
            let previous = set_handler(libc::SIGBUS, on_bus_error as *const () as _);
            SIGBUS_WAS_IGNORED.store(previous == libc::SIG_IGN, SeqCst);
        });
        // SAFETY: the pages stay readable until the map is dropped, thanks to the handler.
        // Another process can change their bytes. Only bounds-checked code reads them, and
        // `InputFile::check_unchanged` fails if the file changed or a page was unreadable.
        let map = unsafe { MmapOptions::new().offset(offset).len(length).populate().map(file) }?;
        WINDOW_START
            .compare_exchange(null_mut(), map.as_ptr().cast_mut().cast(), SeqCst, SeqCst)
            .map_err(|_| io::Error::other("another file is mapped"))?;
        WINDOW_FAULTED.store(false, SeqCst);
        WINDOW_LENGTH.store(length, SeqCst);
        Ok(Self(map))
    }

    /// Whether a page could not be read, so that the window now holds zeros.
    pub(crate) fn has_faulted(&self) -> bool {
        WINDOW_FAULTED.load(SeqCst)
    }
}

impl Deref for MappedWindow {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for MappedWindow {
    fn drop(&mut self) {
        WINDOW_LENGTH.store(0, SeqCst);
        WINDOW_START.store(null_mut(), SeqCst);
    }
}

extern "C" fn on_bus_error(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    let (start, length) = (WINDOW_START.load(SeqCst), WINDOW_LENGTH.load(SeqCst));
    // SAFETY: the kernel gives an SA_SIGINFO handler a valid `info`.
    let code = unsafe { (*info).si_code };
    // These codes tell a memory fault from `kill -BUS`. On macOS, `kill` also gives BUS_ADRALN.
    let is_fault = matches!(code, libc::BUS_ADRALN | libc::BUS_ADRERR | libc::BUS_OBJERR);
    // The fault's address is not checked, because QEMU reports it wrongly. If the fault was outside
    // the window, it happens again when the handler returns, and is fatal the second time.
    if is_fault && length > 0 && !WINDOW_FAULTED.swap(true, SeqCst) {
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the range is exactly the window, and it stays mapped and readable. Either the
        // faulting thread has borrowed the window, or the process is about to die.
        if unsafe { libc::mmap(start, length, libc::PROT_READ, flags, -1, 0) } == start {
            return;
        }
    }
    if is_fault || !SIGBUS_WAS_IGNORED.load(SeqCst) {
        on_fatal_signal(libc::SIGBUS);
    }
}
