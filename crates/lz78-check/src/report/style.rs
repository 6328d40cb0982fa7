//! Wraps the text of the report, and colours it when it goes to a terminal.

use std::env;
use std::io::{self, IsTerminal};

#[derive(Clone, Copy)]
pub(crate) enum Style {
    Plain,
    Colour,
}

impl Style {
    /// Uses colour if standard output is a terminal and `NO_COLOR` is not set.
    pub(crate) fn for_stdout() -> Self {
        let no_color = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        if io::stdout().is_terminal() && !no_color { Self::Colour } else { Self::Plain }
    }

    /// Colours `text` green for a pass, or bold red for a failure.
    pub(super) fn verdict(self, passed: bool, text: &str) -> String {
        self.paint_with(if passed { "32" } else { "1;31" }, text)
    }

    /// Colours `text` bold yellow.
    pub(super) fn hint(self, text: &str) -> String {
        self.paint_with("1;33", text)
    }

    fn paint_with(self, ansi_code: &str, text: &str) -> String {
        match self {
            Self::Plain => text.into(),
            Self::Colour => format!("\x1b[{ansi_code}m{text}\x1b[0m"),
        }
    }
}

/// Breaks `text` at spaces into lines of at most `width` columns.
pub(crate) fn wrap(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
