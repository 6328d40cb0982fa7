//! The suffixes of compressed files.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lz78_core::Format;

/// Those of old archives, and what takes their place.
const OLD: [(&str, &str); 4] = [("_z", ""), ("-z", ""), (".taz", ".tar"), (".tz", ".tar")];

/// How an output is named after its input.
#[derive(Clone, Copy)]
pub(crate) enum Naming<'a> {
    Add(&'a OsStr),
    /// Removes this suffix, or else one of ours. Letter case does not count.
    Remove(Option<&'a OsStr>),
}

impl<'a> Naming<'a> {
    /// Adds the `chosen` suffix, or else that of `format`.
    pub(crate) fn adding(chosen: Option<&'a OsStr>, format: Format) -> Self {
        Self::Add(chosen.unwrap_or(format.suffix().as_ref()))
    }

    /// The file beside `input` that takes its output.
    pub(crate) fn output_of(self, input: &Path) -> io::Result<PathBuf> {
        const UNKNOWN: &str = "the name does not end in .lz78, .huff or .Z; use -S, -c or -o";
        match self {
            Self::Add(suffix) => Ok(joined(input.as_os_str(), suffix)),
            Self::Remove(_) => {
                let (stem, ending) = self.split(input).ok_or_else(|| io::Error::other(UNKNOWN))?;
                Ok(joined(stem, ending.as_ref()))
            }
        }
    }

    pub(crate) fn has_suffix(self, path: &Path) -> bool {
        self.split(path).is_some()
    }

    /// Whether `-r` takes this file. `encode` also checks the contents of a file with a suffix.
    pub(crate) fn wants(self, path: &Path) -> bool {
        matches!(self, Self::Add(_)) || self.has_suffix(path)
    }

    /// The compressed file that `path` stands for, if it does not exist itself.
    pub(crate) fn complete(self, path: &Path) -> Option<PathBuf> {
        let is_missing = || path.symlink_metadata().is_err_and(|e| e.kind() == ErrorKind::NotFound);
        let mut candidates = self.written().map(|suffix| joined(path.as_os_str(), suffix));
        if matches!(self, Self::Remove(_)) && !path.as_os_str().is_empty() && is_missing() {
            return candidates.find(|candidate| candidate.exists());
        }
        None
    }

    fn written(self) -> impl Iterator<Item = &'a OsStr> {
        let chosen = match self {
            Self::Add(suffix) => Some(suffix),
            Self::Remove(suffix) => suffix,
        };
        chosen.into_iter().chain(Format::ALL.iter().map(|format| format.suffix().as_ref()))
    }

    /// `path` without its suffix, and what takes the place of that. A suffix is not a whole name.
    fn split(self, path: &Path) -> Option<(&OsStr, &'static str)> {
        let path = path.as_os_str().as_bytes();
        let old = OLD.map(|(suffix, ending)| (suffix.as_ref(), ending));
        self.written().map(|suffix| (suffix, "")).chain(old).find_map(|(suffix, ending)| {
            let (stem, end) = path.split_at(path.len().checked_sub(suffix.len())?);
            let is_named = stem.last().is_some_and(|&last| last != b'/');
            (is_named && end.eq_ignore_ascii_case(suffix.as_bytes()))
                .then(|| (OsStr::from_bytes(stem), ending))
        })
    }
}

/// Returns the format that the ending of `name` suggests, in any letter case.
pub(crate) fn format_suggested_by(name: &OsStr) -> Option<Format> {
    let name = name.as_bytes().to_ascii_lowercase();
    let written = Format::ALL.iter().map(|&format| (format.suffix(), format));
    let mut suffixes = written.chain([(".taz", Format::Lzw), (".tz", Format::Lzw)]);
    let found = suffixes.find(|(suffix, _)| name.ends_with(suffix.to_ascii_lowercase().as_bytes()));
    found.map(|(_, format)| format)
}

fn joined(stem: &OsStr, ending: &OsStr) -> PathBuf {
    [stem, ending].join(OsStr::new("")).into()
}
