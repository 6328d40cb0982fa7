//! Reads the C sources in the user's folder, so that the report can quote a line or point to a
//! function.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::sandbox::printable;

// Limits that keep a folder with test data, or a loop of symbolic links, from taking long.
const MAX_DEPTH: usize = 4;
const MAX_ENTRIES: usize = 2000;
const MAX_FILE_SIZE: u64 = 2 << 20;

/// The names under which `make` looks for its rules.
pub(super) const MAKEFILE_NAMES: [&str; 3] = ["GNUmakefile", "makefile", "Makefile"];

pub(crate) struct Sources {
    pub(super) folder: PathBuf,
    /// Every subfolder and small file, relative to `folder`. A folder comes before its contents.
    pub(super) entries: Vec<PathBuf>,
    /// The text of each `.c` and `.h` file.
    texts: BTreeMap<PathBuf, String>,
}

/// A line of the user's sources. All fields are printable ASCII.
#[derive(Clone, PartialEq)]
pub(crate) struct SourceLine {
    /// The file and the line's number, such as `io.c:42`.
    pub(crate) place: String,
    pub(crate) text: String,
}

impl Sources {
    /// Reads the sources under `folder`. Anything hidden or unreadable is left out.
    pub(crate) fn read(folder: &Path) -> Self {
        let entries = list_entries(folder);
        let is_source = |path: &&PathBuf| path.extension().is_some_and(|e| e == "c" || e == "h");
        let read = |path: &PathBuf| {
            let bytes = fs::read(folder.join(path)).ok()?;
            Some((path.clone(), String::from_utf8_lossy(&bytes).into_owned()))
        };
        let texts = entries.iter().filter(is_source).filter_map(read).collect();
        Self { folder: folder.into(), entries, texts }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// Returns whether the folder has a static library, which a rebuild links as it is.
    pub(crate) fn has_library(&self) -> bool {
        self.entries.iter().any(|path| path.extension().is_some_and(|extension| extension == "a"))
    }

    /// Returns whether any source contains `text`, which must be in lower case.
    pub(super) fn mention(&self, text: &str) -> bool {
        self.texts.values().any(|source| source.to_ascii_lowercase().contains(text))
    }

    /// Returns the lines of the file at `path`, or none if it is not one of the sources.
    pub(crate) fn lines(&self, path: &Path) -> Vec<&str> {
        self.texts.get(path).map_or(Vec::new(), |text| text.lines().collect())
    }

    /// Returns the line with this `number`, counted from 1.
    pub(crate) fn line(&self, path: &Path, number: usize) -> Option<SourceLine> {
        let line = *self.lines(path).get(number.checked_sub(1)?)?;
        // A comment at the end would only make the report wider.
        let text =
            line.split(" //").find(|code| !code.trim().is_empty())?.trim().replace('\t', " ");
        let place = format!("{}:{number}", printable(path.as_os_str().as_encoded_bytes()));
        Some(SourceLine { place, text: printable(text.as_bytes()) })
    }

    /// Returns the line that starts the definition of `function`, if it is the only one, or the
    /// only one in the file that is named after `program`.
    pub(crate) fn definition(&self, function: &str, program: &str) -> Option<SourceLine> {
        let is_definition = |line: &str| {
            let Some((head, rest)) = line.split_once('(') else { return false };
            line.starts_with(|c: char| c.is_ascii_alphabetic())
                && head.trim_end().rsplit([' ', '*']).next() == Some(function)
                && !rest.split('{').next().is_some_and(|parameters| parameters.contains(';'))
        };
        let is_own_file = |path: &Path| path.file_stem() == Some(program.as_ref());
        let (path, number) = self
            .only_line(|_, line| is_definition(line))
            .or_else(|| self.only_line(|path, line| is_own_file(path) && is_definition(line)))?;
        self.line(path, number)
    }

    /// Returns the file and number of the line that satisfies `predicate`, if there is exactly one.
    pub(crate) fn only_line(
        &self,
        predicate: impl Fn(&Path, &str) -> bool,
    ) -> Option<(&Path, usize)> {
        let mut found = Vec::new();
        for (path, text) in &self.texts {
            let lines = (1..).zip(text.lines()).filter(|(_, line)| predicate(path, line));
            found.extend(lines.map(|(number, _)| (path.as_path(), number)));
        }
        found.pop().filter(|_| found.is_empty())
    }

    /// Returns the statements around line `number` that start with one of `keywords`, innermost
    /// first. It goes by the indentation.
    pub(crate) fn enclosing_statements(
        &self,
        path: &Path,
        number: usize,
        keywords: &[&str],
    ) -> Vec<SourceLine> {
        let (mut statements, mut max_indent) = (Vec::new(), usize::MAX);
        for (index, line) in self.lines(path).iter().enumerate().take(number).rev() {
            let code = line.trim_start();
            let indent = line[..line.len() - code.len()].replace('\t', "    ").len();
            if indent >= max_indent || code.is_empty() || code.starts_with(['/', '#', '{']) {
                continue;
            }
            max_indent = indent;
            let mut words = code.trim_start_matches(['}', ' ']).split([' ', '(', '{']);
            if words.next().is_some_and(|word| keywords.contains(&word)) {
                statements.extend(self.line(path, index + 1));
            }
        }
        statements
    }
}

/// Lists `folder` level by level, following symbolic links.
fn list_entries(folder: &Path) -> Vec<PathBuf> {
    let (mut entries, mut pending) = (Vec::new(), VecDeque::from([PathBuf::new()]));
    while let Some(dir) = pending.pop_front().filter(|_| entries.len() < MAX_ENTRIES) {
        for entry in fs::read_dir(folder.join(&dir)).into_iter().flatten().flatten() {
            let path = dir.join(entry.file_name());
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            match fs::metadata(entry.path()) {
                Ok(_) if is_hidden => continue,
                Ok(file) if file.is_file() && file.len() <= MAX_FILE_SIZE => {}
                Ok(file) if file.is_dir() && path.iter().count() < MAX_DEPTH => {
                    pending.push_back(path.clone());
                }
                _ => continue,
            }
            entries.push(path);
        }
    }
    entries
}
