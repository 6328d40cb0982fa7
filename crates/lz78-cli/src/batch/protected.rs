//! Stops `-f --rm` from replacing the only copy of an input's data.
//!
//! `-f` is meant for outputs left by an earlier run. But in `decode -f --rm c.Z c.lz78`, the second
//! output would replace the first, whose input is already removed. And in
//! `encode -f --rm a a.lz78`, the first output would replace the second input before it is read.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::inputs::InputList;
use super::pending::PendingResult;
use crate::files::input::OpenedFile;
use crate::report::DisplayName;

/// A device and an inode number. Unlike a path, this identifies a file under all its names.
type FileId = (u64, u64);

/// Why a file must not be replaced.
enum Protection {
    IsInput,
    IsOutputOf(DisplayName),
}

/// The named inputs of this run, and the outputs that it has written so far.
pub(super) struct ProtectedFiles(HashMap<FileId, Protection>);

impl ProtectedFiles {
    /// Returns `None` if the flags cannot lead to such a loss.
    pub(super) fn new(inputs: InputList) -> Option<Self> {
        let args = inputs.args;
        (args.force && args.rm && args.has_several_inputs()).then(|| {
            let ids = args.files.iter().filter_map(|file| file_id(&inputs.resolve(file.clone())));
            Self(ids.map(|id| (id, Protection::IsInput)).collect())
        })
    }

    /// Commits the `result` for `input`, unless that would replace a protected file. The new
    /// output is then protected too.
    pub(super) fn commit<T>(
        &mut self,
        result: PendingResult<T>,
        input: DisplayName,
    ) -> io::Result<(OpenedFile, T)> {
        let Some(output) = result.output_path().map(Path::to_owned) else { return result.commit() };
        if let Some(protection) = file_id(&output).and_then(|id| self.0.get(&id)) {
            let reason = match protection {
                Protection::IsInput => "is also an input".to_owned(),
                Protection::IsOutputOf(other) => format!("already holds the output of {other}"),
            };
            let message = format!("{reason}; not replaced, and {input} is kept");
            return Err(DisplayName::new(&output).error(message));
        }
        let committed = result.commit()?;
        self.0.extend(file_id(&output).map(|id| (id, Protection::IsOutputOf(input))));
        Ok(committed)
    }
}

fn file_id(path: &Path) -> Option<FileId> {
    path.symlink_metadata().ok().filter(Metadata::is_file).map(|file| (file.dev(), file.ino()))
}
