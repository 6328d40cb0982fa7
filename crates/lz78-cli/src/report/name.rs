//! Files as the user names them, and as messages name them.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// A file on the command line, where `-` is standard input or output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place<'a> {
    Standard,
    Path(&'a Path),
}

impl<'a> Place<'a> {
    pub(crate) fn new(argument: &'a Path) -> Self {
        if argument.as_os_str() == "-" { Self::Standard } else { Self::Path(argument) }
    }

    pub(crate) fn path(self) -> Option<&'a Path> {
        match self {
            Self::Standard => None,
            Self::Path(path) => Some(path),
        }
    }
}

/// What messages call a file. It is safe to print.
#[derive(Clone, Debug)]
pub(crate) struct Name(Cow<'static, str>);

impl Name {
    pub(crate) const STDIN: Self = Self(Cow::Borrowed("standard input"));
    pub(crate) const STDOUT: Self = Self(Cow::Borrowed("standard output"));

    pub(crate) fn new(path: &Path) -> Self {
        if path.as_os_str().is_empty() {
            return Self("''".into());
        }
        Self(Printable(path.as_os_str().as_bytes()).to_string().into())
    }

    pub(crate) fn of_source(source: Place) -> Self {
        source.path().map_or(Self::STDIN, Self::new)
    }

    pub(crate) fn of_spool() -> Self {
        Self(format!("temporary file in {}", Self::new(&std::env::temp_dir())).into())
    }

    /// Attributes an error to this file, unless it is already another's. That is how an error
    /// keeps its file on the way through a codec, which knows only `io::Error`.
    pub(crate) fn blame(&self, cause: impl Into<io::Error>) -> io::Error {
        let cause = cause.into();
        if is_blamed(&cause) {
            return cause;
        }
        io::Error::new(cause.kind(), Fault { file: self.clone(), cause })
    }

    pub(crate) fn error(&self, cause: impl Display) -> io::Error {
        self.blame(io::Error::other(cause.to_string()))
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Whether `error` names a file. Those of reads and writes all do; those of the codecs do not.
pub(crate) fn is_blamed(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<Fault>())
}

#[derive(Debug, thiserror::Error)]
#[error("{file}: {}", describe(.cause))]
struct Fault {
    file: Name,
    cause: io::Error,
}

/// The failure of one step: "cannot `action`: `cause`".
pub(crate) fn cannot(action: impl Display, cause: &io::Error) -> String {
    format!("cannot {action}: {}", describe(cause))
}

/// The error's text without the "(os error 2)" that std appends.
pub(crate) fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error ").unwrap_or(text.len()));
    text
}

/// Whether a terminal would act on `c`: a control, or a change in the direction of text.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Shows bytes as text, with escapes for what is not UTF-8 or is unprintable.
pub(crate) struct Printable<'a>(pub(crate) &'a [u8]);

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                if is_unprintable(c) {
                    c.encode_utf8(&mut [0; 4]).as_bytes().escape_ascii().fmt(f)?;
                } else {
                    f.write_char(c)?;
                }
            }
            chunk.invalid().escape_ascii().fmt(f)?;
        }
        Ok(())
    }
}
