//! Telling whether a file is still the one that was read.

use std::fs::{File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;

use crate::files::fd;

#[derive(Clone)]
pub(crate) struct Identity {
    /// While it is open, no new file can get its inode.
    pub(super) file: Arc<File>,
    /// As it was when opened.
    pub(super) metadata: Metadata,
}

impl Identity {
    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Whether `now` describes the file that was opened, unchanged.
    pub(crate) fn matches(&self, now: &Metadata) -> bool {
        let state = |file: &Metadata| (file.len(), file.mtime(), file.mtime_nsec());
        fd::same_regular_file(&self.metadata, now) && state(&self.metadata) == state(now)
    }
}
