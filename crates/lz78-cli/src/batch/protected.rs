//! Stops `-f --rm` from replacing the only copy of an input's data.
//!
//! `-f` is meant for outputs left by an earlier run. But in `decode -f --rm c.Z c.lz78`, the second
//! output would replace the first, whose input is already removed. And in `encode -f --rm a a.lz78`,
//! the first output would replace the second input before that is read.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::report::name::Name;

/// Why a file must not be replaced.
enum Role {
    Input,
    OutputOf(Name),
}

/// The inputs and outputs of this run, by device and inode, as one file can have many paths.
#[derive(Default)]
pub(crate) struct ProtectedFiles(HashMap<(u64, u64), Role>);

impl ProtectedFiles {
    pub(crate) fn add_input(&mut self, path: &Path) {
        self.add(path, Role::Input);
    }

    pub(crate) fn add_output(&mut self, path: &Path, input: Name) {
        self.add(path, Role::OutputOf(input));
    }

    /// Fails if the file at `output` is protected. `input` is the file being converted.
    pub(crate) fn check_replaceable(&self, output: &Path, input: &Name) -> io::Result<()> {
        let reason = match file_id(output).and_then(|id| self.0.get(&id)) {
            None => return Ok(()),
            Some(Role::Input) => "is also an input".to_owned(),
            Some(Role::OutputOf(earlier)) => format!("already holds the output of {earlier}"),
        };
        Err(Name::new(output).error(format_args!("{reason}; not replaced, and {input} is kept")))
    }

    fn add(&mut self, path: &Path, role: Role) {
        self.0.extend(file_id(path).map(|id| (id, role)));
    }
}

fn file_id(path: &Path) -> Option<(u64, u64)> {
    path.symlink_metadata().ok().filter(Metadata::is_file).map(|file| (file.dev(), file.ino()))
}
