//! A file as it is named on the command line.

use std::path::Path;

/// A path, or `-` for standard input or standard output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileArg<'a> {
    Stdio,
    Path(&'a Path),
}

impl<'a> FileArg<'a> {
    pub(crate) fn new(argument: &'a Path) -> Self {
        if argument.as_os_str() == "-" { Self::Stdio } else { Self::Path(argument) }
    }

    pub(crate) fn path(self) -> Option<&'a Path> {
        match self {
            Self::Stdio => None,
            Self::Path(path) => Some(path),
        }
    }
}
