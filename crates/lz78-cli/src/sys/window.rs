//! Mapping a file that may shrink or fail.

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
        HANDLER.call_once(|| {
            let former = set_handler(libc::SIGBUS, on_bus_error as *const () as _);
            SIGBUS_WAS_IGNORED.store(former == libc::SIG_IGN, SeqCst);
        });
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
    let code = unsafe { (*info).si_code };
    // macOS gives every SIGBUS the first of these codes, so there `kill` too loses the window.
    let is_fault = matches!(code, libc::BUS_ADRALN | libc::BUS_ADRERR | libc::BUS_OBJERR);
    // Not by its address, which QEMU garbles. A fault elsewhere comes again, and is then fatal.
    if is_fault && length > 0 && !WINDOW_LOST.swap(true, SeqCst) {
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the range is exactly the window, which the faulting thread has borrowed, or
        // else the process is about to die. It stays mapped and readable.
        if unsafe { libc::mmap(start, length, libc::PROT_READ, flags, -1, 0) } == start {
            return;
        }
    }
    if is_fault || !SIGBUS_WAS_IGNORED.load(SeqCst) {
        on_fatal_signal(libc::SIGBUS);
    }
}
