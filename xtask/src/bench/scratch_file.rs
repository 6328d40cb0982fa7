//! Temporary files for the inputs and outputs of the benchmark.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};

/// A temporary file with no name. The system frees it even if the benchmark is interrupted, which
/// matters because it can hold gigabytes of RAM in `/dev/shm`. Clones refer to the same file.
#[derive(Clone)]
pub(super) struct ScratchFile(Rc<File>);

impl ScratchFile {
    /// A sparse file of `len` zeros.
    pub(super) fn zeros(dir: &Path, len: u64) -> Result<Self> {
        let file = tempfile::tempfile_in(dir)
            .with_context(|| format!("cannot create a file in {}", dir.display()))?;
        file.set_len(len)?;
        Ok(Self(Rc::new(file)))
    }

    /// A file of `len` bytes that repeats `pattern`.
    pub(super) fn repeating(dir: &Path, pattern: &[u8], len: u64) -> Result<Self> {
        let file = Self::zeros(dir, 0)?;
        for offset in (0..len).step_by(pattern.len()) {
            let part = &pattern[..(len - offset).min(pattern.len() as u64) as usize];
            (&*file.0).write_all(part).with_context(|| {
                format!("cannot write to {}; use --scratch to choose another folder", dir.display())
            })?;
        }
        Ok(file)
    }

    pub(super) fn len(&self) -> u64 {
        self.0.metadata().expect("an open file has a size").len()
    }

    /// Returns a handle at offset 0. All handles share one offset, so use one at a time.
    pub(super) fn open(&self) -> io::Result<File> {
        let mut file = self.0.try_clone()?;
        file.rewind()?;
        Ok(file)
    }

    /// Reads from `offset` to the end of the file.
    pub(super) fn read_from(&self, offset: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; (self.len() - offset) as usize];
        self.0.read_exact_at(&mut bytes, offset).map(|()| bytes)
    }

    /// Whether `other` has exactly the same contents as this file.
    pub(super) fn equals(&self, mut other: impl Read) -> io::Result<bool> {
        let mut buffer = vec![0; 1 << 16];
        let mut reader = BufReader::with_capacity(buffer.len(), self.open()?);
        loop {
            let expected = reader.fill_buf()?;
            let len = other.read(&mut buffer[..expected.len().max(1)])?;
            if len == 0 || expected.get(..len) != Some(&buffer[..len]) {
                return Ok(len == 0 && expected.is_empty());
            }
            reader.consume(len);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_rejects_shorter_longer_and_changed_data() {
        let file = ScratchFile::repeating(&std::env::temp_dir(), b"abc", 100_000).unwrap();
        let mut bytes = b"abc".repeat(40_000);
        assert!(file.equals(&bytes[..100_000]).unwrap());
        assert!(!file.equals(&bytes[..99_999]).unwrap());
        assert!(!file.equals(&bytes[..100_001]).unwrap());
        bytes[99_999] ^= 1;
        assert!(!file.equals(&bytes[..100_000]).unwrap());
    }
}
