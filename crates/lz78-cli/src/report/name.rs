//! The name by which messages refer to a file.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::escape::Escaped;

/// A file's name for use in messages. It is escaped, so it is safe to print to a terminal.
#[derive(Clone, Debug)]
pub(crate) struct DisplayName(Cow<'static, str>);

impl DisplayName {
    pub(crate) const STDIN: Self = Self(Cow::Borrowed("standard input"));
    pub(crate) const STDOUT: Self = Self(Cow::Borrowed("standard output"));

    pub(crate) fn new(path: &Path) -> Self {
        match path.as_os_str().as_bytes() {
            [] => Self("''".into()),
            bytes => Self(Escaped(bytes).to_string().into()),
        }
    }

    /// Names an input. `None` is standard input.
    pub(crate) fn of_input(path: Option<&Path>) -> Self {
        path.map_or(Self::STDIN, Self::new)
    }

    /// Names an anonymous file in the system's temporary directory.
    pub(crate) fn of_spool_file() -> Self {
        Self(format!("temporary file in {}", Self::new(&std::env::temp_dir())).into())
    }
}

impl Display for DisplayName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
