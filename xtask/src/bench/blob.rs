//! The files that a benchmark reads and writes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result};

/// A file without a name, so that an interrupted run leaves no gigabytes behind in memory.
#[derive(Clone)]
pub(super) struct Blob(Rc<File>);

impl Blob {
    /// `len` zeros, which take no room.
    pub(super) fn zeros(dir: &Path, len: u64) -> Result<Self> {
        let file = tempfile::tempfile_in(dir)
            .with_context(|| format!("cannot make a file in {}", dir.display()))?;
        file.set_len(len)?;
        Ok(Self(Rc::new(file)))
    }

    /// The first `len` bytes of `pattern` repeated without end.
    pub(super) fn repeating(dir: &Path, pattern: &[u8], len: u64) -> Result<Self> {
        let blob = Self::zeros(dir, 0)?;
        for at in (0..len).step_by(pattern.len()) {
            let part = &pattern[..(len - at).min(pattern.len() as u64) as usize];
            (&*blob.0).write_all(part).with_context(|| {
                format!("cannot write to {}; --scratch chooses another place", dir.display())
            })?;
        }
        Ok(blob)
    }

    pub(super) fn len(&self) -> u64 {
        self.0.metadata().expect("an open file has a size").len()
    }

    /// A handle at the start. All handles share one position, so use one at a time.
    pub(super) fn open(&self) -> io::Result<File> {
        let mut file = self.0.try_clone()?;
        file.rewind()?;
        Ok(file)
    }

    /// The bytes from `offset` on.
    pub(super) fn tail(&self, offset: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; (self.len() - offset) as usize];
        self.0.read_exact_at(&mut bytes, offset).map(|()| bytes)
    }

    /// Whether `other` gives these bytes and then ends.
    pub(super) fn equals(&self, mut other: impl Read) -> io::Result<bool> {
        let mut buffer = vec![0; 1 << 16];
        let mut own = BufReader::with_capacity(buffer.len(), self.open()?);
        loop {
            let expected = own.fill_buf()?;
            let len = other.read(&mut buffer[..expected.len().max(1)])?;
            if len == 0 || expected.get(..len) != Some(&buffer[..len]) {
                return Ok(len == 0 && expected.is_empty());
            }
            own.consume(len);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_bytes_are_equal() {
        let blob = Blob::repeating(&std::env::temp_dir(), b"abc", 100_000).unwrap();
        let mut bytes = b"abc".repeat(40_000);
        assert!(blob.equals(&bytes[..100_000]).unwrap());
        assert!(!blob.equals(&bytes[..99_999]).unwrap());
        assert!(!blob.equals(&bytes[..100_001]).unwrap());
        bytes[99_999] ^= 1;
        assert!(!blob.equals(&bytes[..100_000]).unwrap());
    }
}
