//! Ending on a signal, with no temporary file left and no file half overwritten.
//!
//! A handler can run on any thread, and cannot wait for another: that one may need a lock which
//! the interrupted code holds. So while any thread is in an uninterrupted step, the handler only
//! notes the signal. The last thread to leave its step acts on it, and none can begin a new one.

use std::ffi::{CString, c_int};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;

use nix::libc::{self, SIG_DFL, SIG_IGN, sighandler_t};
use nix::sys::signal::{SigSet, SigmaskHow};

/// [`STEP`] for each uninterrupted step under way, plus the number of a signal that has arrived.
static STATE: AtomicI32 = AtomicI32::new(0);
const STEP: i32 = 1 << 8;

/// The files that a signal removes. Only uninterrupted steps lock it, so a handler finds it free.
static DOOMED: Mutex<Vec<CString>> = Mutex::new(Vec::new());

static HANDLERS: Once = Once::new();
static SIGPIPE_WAS_IGNORED: AtomicBool = AtomicBool::new(false);

/// Makes a closed pipe and the file size limit fail the write that meets them.
pub(super) fn turn_into_write_errors() {
    SIGPIPE_WAS_IGNORED.store(set_handler(libc::SIGPIPE, SIG_IGN) == SIG_IGN, SeqCst);
    set_handler(libc::SIGXFSZ, SIG_IGN);
}

/// Ends the process as a closed pipe ends any filter: by SIGPIPE, which shells and tar expect, or
/// with status 1 if that was ignored at the start.
pub(crate) fn end_on_closed_pipe() -> ! {
    on_fatal_signal(libc::SIGPIPE);
    await_the_end()
}

/// While one exists, no signal that can be caught ends the process unprepared.
pub(crate) struct Shield {
    former_mask: Option<SigSet>,
}

impl Shield {
    /// Catches the signals, from now on. Call it before threads start.
    pub(crate) fn lasting() -> Self {
        HANDLERS.call_once(|| {
            // On macOS a mutex allocates when it is first locked, which a handler must not do.
            drop(doomed());
            let _blocked = Self::blocking();
            for signal in fatal_signals() {
                let former = set_handler(signal, on_fatal_signal as *const () as _);
                if former != SIG_DFL {
                    set_handler(signal, former);
                }
            }
        });
        Self { former_mask: None }
    }

    /// For work that a signal may as well wait for. Blocking takes two system calls, where catching
    /// takes fifty. No other thread may be running, unless a lasting shield came first.
    pub(crate) fn brief() -> Self {
        if HANDLERS.is_completed() { Self::lasting() } else { Self::blocking() }
    }

    fn blocking() -> Self {
        Self { former_mask: SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
    }

    /// Runs `step` to its end, whatever signal arrives. Steps must not nest.
    pub(crate) fn uninterrupted<T>(&self, step: impl FnOnce(&Doomed) -> T) -> T {
        if add_unless_signalled(STEP).is_none() {
            await_the_end();
        }
        let result = step(&Doomed(()));
        let state = STATE.fetch_sub(STEP, SeqCst) - STEP;
        if (1..STEP).contains(&state) {
            die(state);
        }
        result
    }
}

/// A step's access to the list of files that a signal removes.
pub(crate) struct Doomed(());

impl Doomed {
    pub(crate) fn add(&self, path: CString) {
        doomed().push(path);
    }

    pub(crate) fn forget(&self, path: &[u8]) {
        doomed().retain(|listed| listed.as_bytes() != path);
    }
}

impl Drop for Shield {
    fn drop(&mut self) {
        if let Some(mask) = self.former_mask {
            let _ = mask.thread_set_mask();
        }
    }
}

/// Those that end a process by default and can be caught, real-time signals included.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::{SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    #[cfg(target_os = "linux")]
    let all = 1..=libc::SIGRTMAX();
    #[cfg(not(target_os = "linux"))]
    let all = (1..32).filter(|&signal| signal != libc::SIGIO && signal != libc::SIGINFO);
    let others = [SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];
    all.filter(move |signal| !others.contains(signal))
}

/// Returns the handler before, or the default if the system keeps this signal for itself. It is
/// not nix's `sigaction`, which knows no real-time signals.
pub(super) fn set_handler(signal: c_int, handler: sighandler_t) -> sighandler_t {
    // SAFETY: zeros are a valid `sigaction`, with an empty mask and the default handler. The
    // handlers of this module allocate nothing and wait for nothing.
    unsafe {
        let [mut new, mut former]: [libc::sigaction; 2] = std::mem::zeroed();
        new.sa_sigaction = handler;
        new.sa_flags = libc::SA_NODEFER | libc::SA_RESTART | libc::SA_SIGINFO;
        libc::sigaction(signal, &new, &mut former);
        former.sa_sigaction
    }
}

pub(super) extern "C" fn on_fatal_signal(signal: c_int) {
    if add_unless_signalled(signal) == Some(0) {
        die(signal);
    }
}

/// Returns the state before.
fn add_unless_signalled(amount: i32) -> Option<i32> {
    STATE.fetch_update(SeqCst, SeqCst, |state| (state % STEP == 0).then_some(state + amount)).ok()
}

fn doomed() -> MutexGuard<'static, Vec<CString>> {
    DOOMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process by `signal`, so that its parent sees the reason.
fn die(signal: c_int) -> ! {
    for path in doomed().iter() {
        // SAFETY: `path` is a C string.
        unsafe { libc::unlink(path.as_ptr()) };
    }
    let is_ignored = signal == libc::SIGPIPE && SIGPIPE_WAS_IGNORED.load(SeqCst);
    set_handler(signal, if is_ignored { SIG_IGN } else { SIG_DFL });
    // SAFETY: neither call has preconditions. The second is reached if the signal is ignored or
    // blocked, and in process 1, which default actions spare.
    unsafe {
        libc::raise(signal);
        libc::_exit(if is_ignored { 1 } else { 128 + signal })
    }
}

/// Another thread is about to end the process.
fn await_the_end() -> ! {
    loop {
        thread::park();
    }
}
