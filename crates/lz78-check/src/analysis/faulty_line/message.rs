//! Finds the line that prints the error message with which a program gave up. This needs no
//! rebuild.

use super::{Evidence, FaultyLine};
use crate::run::sandbox::{Failure, first_message_line};
use crate::run::sources::Sources;
use crate::run::trial::Trial;

/// The length of a piece of a string literal that identifies a message.
const MIN_MATCH_LEN: usize = 8;

/// Words that tell an error message from debugging output, if the exit status does not.
const ERROR_WORDS: [&str; 7] = ["error", "invalid", "bad ", "fail", "unable", "cannot", "wrong"];

pub(in crate::analysis) fn line_of_message(
    sources: &Sources,
    failed: &Trial,
) -> Option<FaultyLine> {
    // Debugging output may come before the error.
    let last_line = failed.printed.trim_ascii_end().rsplit(|&byte| byte == b'\n').next()?;
    let message = first_message_line(last_line);
    let is_error = ERROR_WORDS.iter().any(|word| message.to_lowercase().contains(word));
    let gave_up = match failed.failure {
        Some(Failure::Exit { .. }) => {
            is_error || failed.printed.trim_ascii() == last_line.trim_ascii()
        }
        Some(Failure::WrongBytes { .. } | Failure::WrongEncoding | Failure::NoOutput) => {
            is_error && failed.written().is_empty()
        }
        _ => false,
    };
    let (path, number) = sources.only_line(|_, line| {
        let literal = line.split('"').nth(1).unwrap_or_default();
        // Split the literal at each `%d` or `\n`, and drop the letter that follows the sign.
        let pieces = literal.split(['%', '\\']).map(|piece| piece.get(1..).unwrap_or_default());
        let longest = pieces.max_by_key(|piece| piece.len()).unwrap_or_default();
        gave_up && longest.len() >= MIN_MATCH_LEN && message.contains(longest.trim())
    })?;
    let print = sources.line(path, number)?;
    let test = sources.enclosing_statements(path, number, &["if"]).into_iter().next();
    Some(FaultyLine {
        related: Vec::from_iter(
            test.iter().filter(|test| **test != print).map(|_| ("prints at", print.clone())),
        ),
        line: test.unwrap_or(print),
        evidence: Evidence::Stop,
        sentence: "The program reports an error here, although its input is valid.".into(),
    })
}
