//! The progress bar on standard error.
//!
//! Reads and writes redraw the bar, so it needs no thread of its own. We do not use the indicatif
//! crate because it links libm, and loading that adds 10% to the run time on a small file.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::name::DisplayName;
use crate::sys::Blocking;

const INITIAL_DELAY: Duration = Duration::from_secs(1);
const REDRAW_INTERVAL: Duration = Duration::from_millis(200);
const BAR_WIDTH: usize = 20;

const ERASE_LINE: &str = "\r\x1b[K";
/// A long line is drawn with wrapping off, because a wrapped line could not be erased.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

/// One bar for each thread that is processing an input. Only the oldest is drawn. This is global
/// so that any code that prints a message can erase the bar first.
static BARS: Mutex<Vec<ProgressBar>> = Mutex::new(Vec::new());

struct ProgressBar {
    thread: ThreadId,
    name: DisplayName,
    length: Option<u64>,
    position: u64,
    /// When the current pass over the input began. Huffman encoding makes two.
    start: Instant,
    next_draw: Instant,
    is_shown: bool,
}

impl ProgressBar {
    fn is_for_this_thread(&self) -> bool {
        self.thread == thread::current().id()
    }

    /// Erases the bar until its next redraw.
    fn hide(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            write_stderr(ERASE_LINE);
        }
    }
}

fn bars() -> MutexGuard<'static, Vec<ProgressBar>> {
    BARS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a bar for this thread's input of `length` bytes, if standard error is a terminal.
pub(crate) fn start(name: &DisplayName, length: Option<u64>) {
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb") {
        let (thread, name, start) = (thread::current().id(), name.clone(), Instant::now());
        let next_draw = start + INITIAL_DELAY;
        bars().push(ProgressBar {
            thread,
            name,
            length,
            position: 0,
            start,
            next_draw,
            is_shown: false,
        });
    }
}

/// Removes this thread's bar, if it has one.
pub(crate) fn stop() {
    bars().extract_if(.., |bar| bar.is_for_this_thread()).for_each(|mut bar| bar.hide());
}

/// Erases the bar, and calls `print`.
pub(super) fn with_bar_hidden<T>(print: impl FnOnce() -> T) -> T {
    let mut bars = bars();
    bars.iter_mut().for_each(ProgressBar::hide);
    // Holding the lock stops other threads from redrawing. Without bars it is released, because
    // `print` can block on a slow pipe, and every read and write takes this lock.
    let _locked = (!bars.is_empty()).then_some(bars);
    print()
}

/// Records this thread's position in its input. Position 0 starts a new pass.
pub(crate) fn set_position(position: u64) {
    if let Some(bar) = bars().iter_mut().find(|bar| bar.is_for_this_thread()) {
        if position == 0 {
            bar.start = Instant::now();
        }
        bar.position = position;
    }
    tick();
}

/// Redraws the bar if it is time to. Writes call this too, as one read can lead to many writes.
pub(crate) fn tick() {
    if let Some(bar) = bars().first_mut().filter(|bar| Instant::now() >= bar.next_draw) {
        let text = format_progress(bar.position, bar.length, bar.start.elapsed());
        write_stderr(&format!("{ERASE_LINE}{WRAP_OFF}{text}  {}{WRAP_ON}", bar.name));
        (bar.next_draw, bar.is_shown) = (Instant::now() + REDRAW_INTERVAL, true);
    }
}

/// Writes `text` in one call, so that it does not mix with other processes' messages. An error is
/// ignored, as there is nowhere to report it.
pub(super) fn write_stderr(text: &str) {
    let _ = Blocking(io::stderr()).write_all(text.as_bytes());
}

/// Formats the bar, or only the amount and speed if the `length` is unknown.
fn format_progress(position: u64, length: Option<u64>, elapsed: Duration) -> String {
    let (megabytes, seconds) = (position as f64 / 1e6, elapsed.as_secs_f64().max(1e-3));
    let speed = format!("{:6.1} MB/s", megabytes / seconds);
    let minutes_seconds =
        |seconds: f64| format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60);
    match length {
        Some(length) if position > 0 => {
            let done = (position as f64 / length as f64).min(1.0);
            let cells = "=".repeat((done * BAR_WIDTH as f64) as usize);
            let left = minutes_seconds(seconds * (1.0 - done) / done + 0.5);
            format!("[{cells:BAR_WIDTH$}] {:3}% {speed}  {left} left", (done * 100.0) as u32)
        }
        _ => format!("{megabytes:.1} MB in {} {speed}", minutes_seconds(seconds)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_follows_from_the_speed_so_far() {
        let at = |position, length| format_progress(position, length, Duration::from_secs(25));
        assert_eq!(
            at(1 << 30, Some(4 << 30)),
            "[=====               ]  25%   42.9 MB/s  1:15 left"
        );
        assert_eq!(at(200, Some(100)), "[====================] 100%    0.0 MB/s  0:00 left");
        assert_eq!(at(50_000_000, None), "50.0 MB in 0:25    2.0 MB/s");
        assert_eq!(at(0, Some(0)), "0.0 MB in 0:25    0.0 MB/s");
    }
}
