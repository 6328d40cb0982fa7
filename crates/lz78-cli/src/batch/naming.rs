//! Derives an output's name from its input's, by adding or removing a suffix.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lz78_core::Format;

/// Suffixes found in old `.Z` archives, each with the text that replaces it when decoding.
const LEGACY_SUFFIXES: [(&str, &str); 4] =
    [("_z", ""), ("-z", ""), (".taz", ".tar"), (".tz", ".tar")];

/// The rule for naming outputs. Suffixes are recognised in any letter case.
#[derive(Clone, Copy)]
pub(crate) enum Naming<'a> {
    AddSuffix(&'a OsStr),
    /// Removes the suffix given with `-S`, or any of the usual ones.
    RemoveSuffix(Option<&'a OsStr>),
}

impl<'a> Naming<'a> {
    /// Adds the suffix given with `-S`, or else the suffix of `format`.
    pub(crate) fn for_encoding(custom: Option<&'a OsStr>, format: Format) -> Self {
        Self::AddSuffix(custom.unwrap_or(format.suffix().as_ref()))
    }

    pub(super) fn is_encoding(self) -> bool {
        matches!(self, Self::AddSuffix(_))
    }

    /// Returns the path of the output for `input`.
    pub(super) fn output_path(self, input: &Path) -> io::Result<PathBuf> {
        const NO_SUFFIX: &str = "the name does not end in .lz78, .huff or .Z; use -S, -c or -o";
        match self {
            Self::AddSuffix(suffix) => Ok(concat(input.as_os_str(), suffix)),
            Self::RemoveSuffix(_) => match self.strip_suffix(input) {
                Some((stem, replacement)) => Ok(concat(stem, replacement.as_ref())),
                None => Err(io::Error::other(NO_SUFFIX)),
            },
        }
    }

    /// Whether `path` is named like a compressed file.
    pub(crate) fn has_suffix(self, path: &Path) -> bool {
        self.strip_suffix(path).is_some()
    }

    /// When decoding, finds the file that a missing `path` abbreviates: `a.Z` for `a`.
    pub(super) fn find_with_suffix(self, path: &Path) -> Option<PathBuf> {
        let is_missing = || path.symlink_metadata().is_err_and(|e| e.kind() == ErrorKind::NotFound);
        if self.is_encoding() || path.as_os_str().is_empty() || !is_missing() {
            return None;
        }
        let mut candidates = self.current_suffixes().map(|suffix| concat(path.as_os_str(), suffix));
        candidates.find(|candidate| candidate.exists())
    }

    /// Returns the suffixes that `encode` writes, starting with that of `-S`.
    fn current_suffixes(self) -> impl Iterator<Item = &'a OsStr> {
        let custom = match self {
            Self::AddSuffix(suffix) => Some(suffix),
            Self::RemoveSuffix(suffix) => suffix,
        };
        custom.into_iter().chain(Format::ALL.iter().map(|format| format.suffix().as_ref()))
    }

    /// Returns `path` without its suffix, and the text that replaces the suffix.
    fn strip_suffix(self, path: &Path) -> Option<(&OsStr, &'static str)> {
        let path = path.as_os_str().as_bytes();
        let current = self.current_suffixes().map(|suffix| (suffix, ""));
        let legacy = LEGACY_SUFFIXES.map(|(suffix, replacement)| (suffix.as_ref(), replacement));
        current.chain(legacy).find_map(|(suffix, replacement)| {
            let (stem, end) = path.split_at(path.len().checked_sub(suffix.len())?);
            // A file called just `.Z` has no suffix, as removing it would leave no name.
            let leaves_name = stem.last().is_some_and(|&last| last != b'/');
            (leaves_name && end.eq_ignore_ascii_case(suffix.as_bytes()))
                .then(|| (OsStr::from_bytes(stem), replacement))
        })
    }
}

/// Returns the format that the extension of `name` suggests.
pub(crate) fn format_suggested_by(name: &OsStr) -> Option<Format> {
    let name = name.as_bytes().to_ascii_lowercase();
    let current = Format::ALL.iter().map(|&format| (format.suffix(), format));
    // `_z` and `-z` are left out: a name such as `topic-z` is usually a coincidence.
    let legacy = LEGACY_SUFFIXES.into_iter().filter(|(suffix, _)| suffix.starts_with('.'));
    let mut suffixes = current.chain(legacy.map(|(suffix, _)| (suffix, Format::Lzw)));
    let found = suffixes.find(|(suffix, _)| name.ends_with(suffix.to_ascii_lowercase().as_bytes()));
    found.map(|(_, format)| format)
}

fn concat(stem: &OsStr, suffix: &OsStr) -> PathBuf {
    [stem, suffix].join(OsStr::new("")).into()
}
