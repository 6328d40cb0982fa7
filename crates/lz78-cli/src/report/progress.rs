//! The progress bar. Reads and writes drive it, so it needs no thread. It is not indicatif's,
//! because that links libm, whose loading adds a tenth to the run time on a small file.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::files::fd::Blocking;
use crate::report::name::Name;

const DELAY: Duration = Duration::from_secs(1);
const PERIOD: Duration = Duration::from_millis(200);
const CELLS: usize = 20;

const ERASE_LINE: &str = "\r\x1b[K";
/// Between these the terminal cuts a long line short. One that wrapped could not be erased.
const NO_WRAP: [&str; 2] = ["\x1b[?7l", "\x1b[?7h"];

/// One for each thread that is at work on an input. The oldest is the one to show. Global because
/// the terminal is: any message must be able to move the bar aside.
static BARS: Mutex<Vec<Bar>> = Mutex::new(Vec::new());

struct Bar {
    thread: ThreadId,
    name: Name,
    length: Option<u64>,
    position: u64,
    /// When this pass over the input began.
    start: Instant,
    due: Instant,
    is_shown: bool,
}

impl Bar {
    fn is_ours(&self) -> bool {
        self.thread == thread::current().id()
    }

    /// Erases it until it is next due.
    fn hide(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            to_stderr(ERASE_LINE);
        }
    }
}

fn bars() -> MutexGuard<'static, Vec<Bar>> {
    BARS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts to follow this thread's input of `length` bytes, if standard error is a terminal.
pub(crate) fn start(name: &Name, length: Option<u64>) {
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb") {
        let (thread, name, start) = (thread::current().id(), name.clone(), Instant::now());
        let due = start + DELAY;
        bars().push(Bar { thread, name, length, position: 0, start, due, is_shown: false });
    }
}

pub(crate) fn stop() {
    bars().extract_if(.., |bar| bar.is_ours()).for_each(|mut bar| bar.hide());
}

/// Runs `print` with no bar in its way.
pub(super) fn hidden<T>(print: impl FnOnce() -> T) -> T {
    let mut bars = bars();
    bars.iter_mut().for_each(Bar::hide);
    // The lock keeps bars from being drawn, but also keeps all threads waiting for a slow reader.
    let _locked = (!bars.is_empty()).then_some(bars);
    print()
}

/// Notes the position in the input. A return to its start begins another pass.
pub(crate) fn reach(position: u64) {
    if let Some(bar) = bars().iter_mut().find(|bar| bar.is_ours()) {
        if position == 0 {
            bar.start = Instant::now();
        }
        bar.position = position;
    }
    tick();
}

/// Draws the bar if it is due. Writes call this too, as a little input may give much output.
pub(crate) fn tick() {
    if let Some(bar) = bars().first_mut().filter(|bar| Instant::now() >= bar.due) {
        let ([cut, wrap], text) = (NO_WRAP, figures(bar.position, bar.length, bar.start.elapsed()));
        to_stderr(&format!("{ERASE_LINE}{cut}{text}  {}{wrap}", bar.name));
        (bar.due, bar.is_shown) = (Instant::now() + PERIOD, true);
    }
}

/// One write, so that the lines of parallel runs stay apart. Its failure has nowhere to go.
pub(super) fn to_stderr(text: &str) {
    let _ = Blocking(io::stderr()).write_all(text.as_bytes());
}

fn figures(position: u64, length: Option<u64>, elapsed: Duration) -> String {
    let (megabytes, seconds) = (position as f64 / 1e6, elapsed.as_secs_f64().max(1e-3));
    let speed = format!("{:6.1} MB/s", megabytes / seconds);
    let clock = |seconds: f64| format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60);
    match length {
        Some(length) if position > 0 => {
            let done = (position as f64 / length as f64).min(1.0);
            let cells = "=".repeat((done * CELLS as f64) as usize);
            let left = clock(seconds * (1.0 - done) / done + 0.5);
            format!("[{cells:CELLS$}] {:3}% {speed}  {left} left", (done * 100.0) as u32)
        }
        _ => format!("{megabytes:.1} MB in {} {speed}", clock(seconds)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_follows_from_the_speed_so_far() {
        let at = |position, length| figures(position, length, Duration::from_secs(25));
        assert_eq!(
            at(1 << 30, Some(4 << 30)),
            "[=====               ]  25%   42.9 MB/s  1:15 left"
        );
        assert_eq!(at(200, Some(100)), "[====================] 100%    0.0 MB/s  0:00 left");
        assert_eq!(at(50_000_000, None), "50.0 MB in 0:25    2.0 MB/s");
        assert_eq!(at(0, Some(0)), "0.0 MB in 0:25    0.0 MB/s");
    }
}
