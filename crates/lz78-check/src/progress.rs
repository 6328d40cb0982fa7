//! One line on a terminal that says what is being done.

use std::cell::{Cell, RefCell};
use std::io::{self, IsTerminal, Write};

/// It is wiped when it is dropped, and prints nothing unless standard error is a terminal.
#[derive(Default)]
pub(crate) struct Progress {
    task: RefCell<String>,
    runs: Cell<u32>,
}

impl Progress {
    pub(crate) fn start(&self, task: String) {
        self.task.replace(task);
    }

    pub(crate) fn count_run(&self) {
        self.runs.update(|runs| runs + 1);
        show(&format!("Run {}: {}", self.runs.get(), self.task.borrow()));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        show("");
    }
}

fn show(line: &str) {
    if io::stderr().is_terminal() {
        // A line that wraps could not be written over. A terminal that fails can do without.
        let _ = write!(io::stderr(), "\r\x1b[K{line:.79}");
    }
}
