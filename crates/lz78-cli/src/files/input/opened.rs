//! Remembers which file was opened, to detect later that it was changed or replaced.

use std::fs::{File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;

use crate::files::fd;

/// An open file, and its metadata at the time it was opened.
#[derive(Clone)]
pub(crate) struct OpenedFile {
    /// Keeping the file open stops its inode number from being reused by a new file.
    pub(in crate::files) file: Arc<File>,
    pub(in crate::files) metadata: Metadata,
}

impl OpenedFile {
    /// Whether `now` describes this same file, with the same size and modification time.
    pub(crate) fn matches(&self, now: &Metadata) -> bool {
        let key = |file: &Metadata| (file.len(), file.mtime(), file.mtime_nsec());
        fd::is_same_regular_file(&self.metadata, now) && key(&self.metadata) == key(now)
    }
}
