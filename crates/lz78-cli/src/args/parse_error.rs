//! Handles clap's errors, which include the requests for help and for the version.

use std::io;
use std::process::ExitCode;

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

use crate::report::{Escaped, print_stdout};

/// Prints the help or the version if `error` asks for that. Otherwise returns it as a one-line
/// error, like every other message of the programs.
pub(crate) fn handle_parse_error(
    mut error: clap::Error,
    command: &Command,
) -> io::Result<ExitCode> {
    if !error.use_stderr() {
        return print_stdout(&error.to_string()).map(|()| ExitCode::SUCCESS);
    }
    // clap suggests any similar flag, which can be harmful: `--rm` for `--no-rm`.
    for kind in [ContextKind::Suggested, ContextKind::SuggestedArg, ContextKind::SuggestedValue] {
        error.remove(kind);
    }
    let text = error.to_string();
    let paragraphs: Vec<String> = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .chain(suggest_flag(&error, command).map(|flag| format!("perhaps --{flag} was meant")))
        .collect();
    Err(io::Error::other(format!("{}; see --help", Escaped(paragraphs.join("; ").as_bytes()))))
}

/// Returns the long flag that an unknown flag would be with one or two more letters.
fn suggest_flag<'a>(error: &clap::Error, command: &'a Command) -> Option<&'a str> {
    let unknown = error.get(ContextKind::InvalidArg)?.to_string();
    let typed = unknown.strip_prefix("--")?;
    if error.kind() != ErrorKind::UnknownArgument || typed.len() <= 2 {
        return None;
    }
    let mut flags = command.get_arguments().filter_map(|argument| argument.get_long());
    flags.find(|flag| flag.strip_prefix(typed).is_some_and(|missing| missing.len() <= 2))
}
