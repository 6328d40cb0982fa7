//! Overwrites a file that cannot be replaced by a rename, such as one in a read-only directory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use lz78_bitio::{BlockReader, BlockSize, BlockWriter};

use super::attributes::Attributes;
use crate::files::fd;

/// Copies all of `data` over the contents of `file`, and returns `file`.
///
/// The disk space is reserved first, so a full disk or quota fails while the old contents are
/// still intact. A copy-on-write file system can still run out of space later.
pub(super) fn overwrite(
    mut file: File,
    mut data: File,
    attributes: &Attributes,
    block_size: BlockSize,
) -> io::Result<File> {
    let old = file.metadata()?;
    let new_len = data.metadata()?.len();
    let prepared = reserve(&file, old.len(), new_len, block_size)
        .and_then(|()| attributes.restrict_existing(&file));
    if let Err(error) = prepared {
        // Undo a partial reservation. Only the file's owner can restore the time.
        let _ = file.set_len(old.len()).and_then(|()| file.set_modified(old.modified()?));
        return Err(error);
    }
    file.rewind()?;
    data.rewind()?;
    let mut writer = BlockWriter::with_size(file, block_size);
    io::copy(&mut BlockReader::with_size(data, block_size), &mut writer)?;
    let file = writer.finish()?;
    file.set_len(new_len)?;
    Ok(file)
}

/// Allocates disk space for the first `new_len` bytes of `file`, and keeps the existing bytes.
fn reserve(mut file: &File, old_len: u64, new_len: u64, block_size: BlockSize) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, new_len) {
        // A length of 0 gives EINVAL, which also counts as unsupported.
        Err(error) if fd::is_unsupported(&error.into()) => {}
        result => return Ok(result?),
    }
    if new_len <= old_len {
        return Ok(());
    }
    // Without `fallocate`, append zeros. NFS reports a full disk only when they are synced.
    file.seek(SeekFrom::End(0))?;
    let mut writer = BlockWriter::with_size(file, block_size);
    io::copy(&mut io::repeat(0).take(new_len - old_len), &mut writer)?;
    fd::sync(writer.finish()?).or_else(|e| if fd::is_unsupported(&e) { Ok(()) } else { Err(e) })
}
