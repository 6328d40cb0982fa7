//! A command line. Unlike [`Command`], it can be cloned, extended and printed for a shell.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

/// A program and its arguments.
#[derive(Clone, Debug)]
pub struct Program(Vec<OsString>);

impl Program {
    pub fn new(path: impl AsRef<OsStr>) -> Self {
        Self(vec![path.as_ref().into()])
    }

    /// Returns a copy with one more argument.
    pub fn arg(&self, arg: impl AsRef<OsStr>) -> Self {
        Self([&self.0[..], &[arg.as_ref().into()]].concat())
    }

    /// Returns a copy with each word of `flags` as a further argument.
    pub fn flags(&self, flags: &str) -> Self {
        flags.split_whitespace().fold(self.clone(), |program, flag| program.arg(flag))
    }

    /// Returns the command line that runs this program through `runner`, such as an emulator.
    pub fn under(&self, runner: &Self) -> Self {
        Self([&runner.0[..], &self.0[..]].concat())
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]);
        command
    }
}

/// Quotes each word, so that the line can be pasted into a shell.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let needs_no_quotes = |c: char| c.is_ascii_alphanumeric() || "+,-./:=_".contains(c);
        let quote = |word: &OsString| match word.to_string_lossy() {
            word if !word.is_empty() && word.chars().all(needs_no_quotes) => word.into_owned(),
            word => format!("'{}'", word.replace('\'', r"'\''")),
        };
        f.write_str(&self.0.iter().map(quote).collect::<Vec<_>>().join(" "))
    }
}

/// Returns whether `path` is a regular file with an execute bit.
pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_the_printed_form_back() {
        let words = ["two words", "it's", "$HOME", "", "*"];
        let printf = words.iter().fold(Program::new("printf").arg("%s|"), |p, word| p.arg(word));
        let output = Command::new("sh").arg("-c").arg(printf.to_string()).output().unwrap();
        assert_eq!(output.stdout, b"two words|it's|$HOME||*|");
    }
}
