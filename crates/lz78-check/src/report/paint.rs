//! Colour, for a terminal.

use std::env;
use std::io::{self, IsTerminal};

#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Plain,
    Colour,
}

impl Paint {
    pub(crate) fn for_stdout() -> Self {
        let is_unwanted = env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
        if io::stdout().is_terminal() && !is_unwanted { Self::Colour } else { Self::Plain }
    }

    pub(super) fn verdict(self, passed: bool, text: &str) -> String {
        self.with(if passed { "32" } else { "1;31" }, text)
    }

    pub(super) fn hint(self, text: &str) -> String {
        self.with("1;33", text)
    }

    fn with(self, style: &str, text: &str) -> String {
        match self {
            Self::Plain => text.into(),
            Self::Colour => format!("\x1b[{style}m{text}\x1b[0m"),
        }
    }
}
