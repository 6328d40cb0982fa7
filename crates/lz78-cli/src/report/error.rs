//! Errors that carry the name of the file that caused them.
//!
//! A codec passes on the errors of both its input and its output as `io::Error`. The file's name
//! is therefore stored inside the `io::Error`, at the read or write that failed.

use std::fmt::Display;
use std::io;

use super::name::DisplayName;

#[derive(Debug, thiserror::Error)]
#[error("{file}: {}", error_text(.cause))]
struct FileError {
    file: DisplayName,
    cause: io::Error,
}

impl DisplayName {
    /// Adds this name to `error`, unless the error already has a file's name.
    pub(crate) fn attach_to(&self, error: impl Into<io::Error>) -> io::Error {
        let cause = error.into();
        if has_file_name(&cause) {
            return cause;
        }
        io::Error::new(cause.kind(), FileError { file: self.clone(), cause })
    }

    /// Creates an error about this file.
    pub(crate) fn error(&self, message: impl Display) -> io::Error {
        self.attach_to(io::Error::other(message.to_string()))
    }
}

/// Whether `error` has a file's name. Failed reads and writes do; a codec's own errors do not.
pub(crate) fn has_file_name(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<FileError>())
}

/// Formats a message such as "cannot set its times: Permission denied".
pub(crate) fn cannot(action: impl Display, cause: &io::Error) -> String {
    format!("cannot {action}: {}", error_text(cause))
}

/// Returns the text of `error` without the "(os error 2)" that std appends.
pub(crate) fn error_text(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error ").unwrap_or(text.len()));
    text
}
