//! A status line on the terminal that shows what the tester is doing.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};

/// The status line. It is shown only if standard error is a terminal, and is erased on drop.
#[derive(Default)]
pub(crate) struct StatusLine {
    task: RefCell<String>,
    runs: Cell<u32>,
}

impl StatusLine {
    /// Sets the text that the next runs are shown with.
    pub(crate) fn set_task(&self, task: String) {
        self.task.replace(task);
    }

    /// Shows `step` until the next run.
    pub(crate) fn show_step(&self, step: &str) {
        show(step);
    }

    /// Erases the line until the next run, so that other text can be printed.
    pub(crate) fn erase(&self) {
        show("");
    }

    /// Counts one run of a program, and redraws the line.
    pub(crate) fn count_run(&self) {
        self.runs.update(|runs| runs + 1);
        show(&format!("Run {}: {}", self.runs.get(), self.task.borrow()));
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.erase();
    }
}

fn show(line: &str) {
    if io::stderr().is_terminal() {
        // Cut the line to 79 columns, because a wrapped line could not be overwritten. A write
        // error is not worth stopping for.
        let _ = write!(io::stderr(), "\r\x1b[K{line:.79}");
    }
}
