//! What is said when the command line asks for no work.

use std::io;
use std::process::ExitCode;

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

use crate::report::name::Printable;
use crate::report::print;

/// Prints the help or version that `error` stands for, or shortens a real error to one line.
pub(crate) fn explain(mut error: clap::Error, command: &Command) -> io::Result<ExitCode> {
    if !error.use_stderr() {
        return print(&error.to_string()).map(|()| ExitCode::SUCCESS);
    }
    // clap's tips go by likeness, and so lead from --no-rm to --rm.
    for kind in [ContextKind::Suggested, ContextKind::SuggestedArg, ContextKind::SuggestedValue] {
        error.remove(kind);
    }
    let text = error.to_string();
    let paragraphs: Vec<String> = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .chain(completion(&error, command).map(|long| format!("perhaps --{long} was meant")))
        .collect();
    Err(io::Error::other(format!("{}; see --help", Printable(paragraphs.join("; ").as_bytes()))))
}

/// The flag of which the unknown one lacks only the last letter or two.
fn completion<'a>(error: &clap::Error, command: &'a Command) -> Option<&'a str> {
    let unknown = error.get(ContextKind::InvalidArg)?.to_string();
    let typed =
        unknown.strip_prefix("--").filter(|_| error.kind() == ErrorKind::UnknownArgument)?;
    let completes = |long: &&str| long.strip_prefix(typed).is_some_and(|rest| rest.len() <= 2);
    command
        .get_arguments()
        .filter_map(|flag| flag.get_long())
        .find(completes)
        .filter(|_| typed.len() > 2)
}
