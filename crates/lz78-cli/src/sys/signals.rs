//! Handles fatal signals, so that they leave no temporary file and no half-overwritten output.
//!
//! The handler removes the files on a cleanup list and then re-raises the signal. Work that must
//! not be interrupted, such as creating a file and adding it to that list, runs in a *critical
//! section*.
//!
//! The handler can run on any thread. It cannot wait for a critical section to end, because that
//! section may need a lock that the interrupted code holds. So while any critical section is
//! running, the handler only records the signal. From then on no new section can start, and the
//! last thread to leave one cleans up and ends the process.

use std::ffi::{CString, c_int};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;

use nix::libc::{self, SIG_DFL, SIG_IGN, sighandler_t};
use nix::sys::signal::{SigSet, SigmaskHow};

/// `running_sections * ONE_SECTION + signal`, where `signal` is 0 until one arrives. Both are in
/// one atomic so that they can be checked and changed together.
static STATE: AtomicI32 = AtomicI32::new(0);
const ONE_SECTION: i32 = 1 << 8;

/// The files to remove on a signal. Only critical sections lock this, so it is always unlocked
/// when the cleanup runs.
static CLEANUP_PATHS: Mutex<Vec<CString>> = Mutex::new(Vec::new());

static INSTALL_HANDLERS: Once = Once::new();
static SIGPIPE_WAS_IGNORED: AtomicBool = AtomicBool::new(false);

/// Ignores SIGPIPE and SIGXFSZ, so that a broken pipe or the file size limit makes `write` return
/// an error.
pub(super) fn ignore_write_signals() {
    SIGPIPE_WAS_IGNORED.store(set_handler(libc::SIGPIPE, SIG_IGN) == SIG_IGN, SeqCst);
    set_handler(libc::SIGXFSZ, SIG_IGN);
}

/// Ends the process by SIGPIPE, which is what shells and tar expect of a filter. If SIGPIPE was
/// ignored at start-up, exits with status 1 instead.
pub(crate) fn exit_on_broken_pipe() -> ! {
    on_fatal_signal(libc::SIGPIPE);
    wait_for_exit()
}

/// While a guard exists, no catchable signal ends the process without cleaning up.
pub(crate) struct SignalGuard {
    /// The signal mask to restore on drop, if this guard blocks signals.
    previous_mask: Option<SigSet>,
}

impl SignalGuard {
    /// Installs the handlers for the rest of the run. Call this before starting threads.
    pub(crate) fn install() -> Self {
        INSTALL_HANDLERS.call_once(|| {
            // On macOS a mutex allocates when it is first locked, which a handler must not do.
            drop(cleanup_paths());
            let _blocked = Self::block_all();
            for signal in fatal_signals() {
                let previous = set_handler(signal, on_fatal_signal as *const () as _);
                // Keep what was there before: under `nohup`, SIGHUP must stay ignored.
                if previous != SIG_DFL {
                    set_handler(signal, previous);
                }
            }
        });
        Self { previous_mask: None }
    }

    /// Delays signals until the guard is dropped, which suits work that ends quickly.
    ///
    /// This takes two system calls, where installing the handlers takes about fifty. It affects
    /// only the calling thread, so no other may be running unless the handlers are installed.
    pub(crate) fn delay() -> Self {
        if INSTALL_HANDLERS.is_completed() { Self::install() } else { Self::block_all() }
    }

    fn block_all() -> Self {
        Self { previous_mask: SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
    }

    /// Runs `section` to its end even if a signal arrives. Critical sections must not be nested.
    pub(crate) fn critical_section<T>(&self, section: impl FnOnce(&CleanupList) -> T) -> T {
        if add_to_state_unless_signalled(ONE_SECTION).is_none() {
            wait_for_exit();
        }
        let result = section(&CleanupList(()));
        let state = STATE.fetch_sub(ONE_SECTION, SeqCst) - ONE_SECTION;
        let (running_sections, signal) = (state / ONE_SECTION, state % ONE_SECTION);
        if running_sections == 0 && signal != 0 {
            clean_up_and_raise(signal);
        }
        result
    }
}

impl Drop for SignalGuard {
    fn drop(&mut self) {
        if let Some(mask) = self.previous_mask {
            let _ = mask.thread_set_mask();
        }
    }
}

/// The files that a signal removes. Only a critical section can get one of these.
pub(crate) struct CleanupList(());

impl CleanupList {
    pub(crate) fn add(&self, path: CString) {
        cleanup_paths().push(path);
    }

    pub(crate) fn remove(&self, path: &[u8]) {
        cleanup_paths().retain(|listed| listed.as_bytes() != path);
    }
}

/// Returns the catchable signals that end a process by default, including real-time signals.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::{SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    #[cfg(target_os = "linux")]
    let all = 1..=libc::SIGRTMAX();
    #[cfg(not(target_os = "linux"))]
    let all = (1..32).filter(|&signal| signal != libc::SIGIO && signal != libc::SIGINFO);
    let except = [SIGCHLD, SIGCONT, SIGKILL, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH];
    all.filter(move |signal| !except.contains(signal))
}

/// Sets the handler of `signal`, and returns the previous one. For a signal that the C library
/// reserves, it does nothing and returns `SIG_DFL`.
///
/// This calls libc directly because nix's `sigaction` does not support real-time signals.
pub(super) fn set_handler(signal: c_int, handler: sighandler_t) -> sighandler_t {
    // SAFETY: all zeros are a valid `sigaction`, with an empty mask and the default handler. The
    // handlers in `sys` neither allocate nor block.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = std::mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_NODEFER | libc::SA_RESTART | libc::SA_SIGINFO;
        libc::sigaction(signal, &action, &mut previous);
        previous.sa_sigaction
    }
}

/// Records `signal`, and ends the process unless a critical section is running.
pub(super) extern "C" fn on_fatal_signal(signal: c_int) {
    if add_to_state_unless_signalled(signal) == Some(0) {
        clean_up_and_raise(signal);
    }
}

/// Adds `amount` to [`STATE`] and returns the previous state, or `None` if a signal has arrived.
fn add_to_state_unless_signalled(amount: i32) -> Option<i32> {
    let add = |state: i32| (state % ONE_SECTION == 0).then_some(state + amount);
    STATE.fetch_update(SeqCst, SeqCst, add).ok()
}

fn cleanup_paths() -> MutexGuard<'static, Vec<CString>> {
    CLEANUP_PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files, then ends the process by `signal` so that the parent sees why.
fn clean_up_and_raise(signal: c_int) -> ! {
    for path in cleanup_paths().iter() {
        // SAFETY: `path` is a valid C string.
        unsafe { libc::unlink(path.as_ptr()) };
    }
    let is_ignored = signal == libc::SIGPIPE && SIGPIPE_WAS_IGNORED.load(SeqCst);
    set_handler(signal, if is_ignored { SIG_IGN } else { SIG_DFL });
    // SAFETY: neither call has preconditions.
    unsafe {
        libc::raise(signal);
        // `raise` returns if the signal is ignored or blocked, or if this is process 1.
        libc::_exit(if is_ignored { 1 } else { 128 + signal })
    }
}

/// Blocks forever, because another thread is about to end the process.
fn wait_for_exit() -> ! {
    loop {
        thread::park();
    }
}
