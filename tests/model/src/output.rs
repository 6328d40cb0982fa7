//! The buffer that the decoders write into.

use crate::Damage;

/// The decoded bytes of a whole file, up to a size limit.
pub(crate) struct Output {
    pub(crate) data: Vec<u8>,
    limit: u64,
    /// The offsets in `data` at which the current stream's epochs start. A checksum trailer has one
    /// entry for each epoch. A Huffman stream counts as a single epoch.
    epoch_starts: Vec<usize>,
}

impl Output {
    pub(crate) fn new(limit: u64) -> Self {
        Self { data: Vec::new(), limit, epoch_starts: Vec::new() }
    }

    /// Fails if `size` more bytes would exceed the limit.
    pub(crate) fn check_room(&self, size: u64) -> Result<(), Damage> {
        if (self.data.len() as u64).saturating_add(size) > self.limit {
            return Err(Damage::TooLarge);
        }
        Ok(())
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Damage> {
        self.check_room(bytes.len() as u64)?;
        self.data.extend(bytes);
        Ok(())
    }

    pub(crate) fn start_stream(&mut self) {
        self.epoch_starts.clear();
        self.start_epoch();
    }

    pub(crate) fn start_epoch(&mut self) {
        self.epoch_starts.push(self.data.len());
    }

    /// The decoded bytes of each epoch of the current stream.
    pub(crate) fn epochs(&self) -> impl Iterator<Item = &[u8]> {
        let ends = self.epoch_starts[1..].iter().copied().chain([self.data.len()]);
        self.epoch_starts.iter().zip(ends).map(|(&start, end)| &self.data[start..end])
    }
}
