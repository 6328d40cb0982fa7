//! Reading and writing bits on any `Read` or `Write`. These types put [`BitReader`] and
//! [`BitWriter`] on top of [`BlockReader`] and [`BlockWriter`].

use std::io::{self, Read, Write};

use crate::{AutoFinish, BitReader, BitWriter, BlockReader, BlockWriter, MAX_WIDTH};

/// Reads values from a [`Read`], least significant bit first.
///
/// ```
/// let mut bits = lz78_bitio::BitSource::new(&[0x85, 0x01][..]);
/// assert_eq!(bits.read(2)?, Some(1));
/// assert_eq!(bits.read(8)?, Some(0x61));
/// assert_eq!(bits.read(7)?, None);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct BitSource<R> {
    blocks: BlockReader<R>,
    /// `window[..len]` has been taken from `blocks`. The next bit is in its first byte.
    window: [u8; 8],
    len: usize,
    position: u64,
}

impl<R: Read> BitSource<R> {
    /// Starts at the next byte of `inner`, which it reads ahead in blocks.
    pub fn new(inner: R) -> Self {
        Self { blocks: BlockReader::new(inner), window: [0; 8], len: 0, position: 0 }
    }

    /// How many bits have been read.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Reads a value of `width` bits. Returns `None`, and consumes nothing, if the input ends
    /// first.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`].
    pub fn read(&mut self, width: u32) -> io::Result<Option<u64>> {
        assert!(width <= MAX_WIDTH);
        loop {
            let mut bits = BitReader::at(&self.window[..self.len], self.position % 8);
            if let Some(value) = bits.read(width) {
                let used = bits.position() as usize / 8;
                self.window.rotate_left(used);
                self.len -= used;
                self.position += u64::from(width);
                return Ok(Some(value));
            }
            match self.blocks.read(&mut self.window[self.len..])? {
                0 => return Ok(None),
                len => self.len += len,
            }
        }
    }
}

/// Writes values to a [`Write`], least significant bit first.
///
/// **Call [`finish`](Self::finish), or use [`auto_finish`](Self::auto_finish).** Dropping the sink
/// loses the bits that it has buffered, which can be a whole block.
///
/// ```
/// let mut bits = lz78_bitio::BitSink::new(Vec::new());
/// bits.write(1, 2)?;
/// bits.write(0x61, 8)?;
/// assert_eq!(bits.finish()?, [0x85, 0x01]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct BitSink<W> {
    blocks: BlockWriter<W>,
    /// The first `count` bits of `window` have not been passed to `blocks` yet.
    window: [u8; 8],
    count: u64,
}

impl<W: Write> BitSink<W> {
    /// Writes to `inner` in blocks. The last block is written by [`finish`](Self::finish).
    pub fn new(inner: W) -> Self {
        Self { blocks: BlockWriter::new(inner), window: [0; 8], count: 0 }
    }

    /// Appends `value`, which must fit in `width` bits. If this fails, no part of `value` has been
    /// written, so the call can be repeated.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`].
    pub fn write(&mut self, value: u64, width: u32) -> io::Result<()> {
        self.write_complete_bytes()?;
        let mut bits = BitWriter::at(&mut self.window, self.count);
        bits.write(value, width);
        self.count = bits.position();
        Ok(())
    }

    /// Passes the complete bytes of the window to `blocks`.
    fn write_complete_bytes(&mut self) -> io::Result<()> {
        while self.count >= 8 {
            let len = self.blocks.write(&self.window[..self.count as usize / 8])?;
            self.window.rotate_left(len);
            self.count -= 8 * len as u64;
        }
        Ok(())
    }

    /// Fills the last byte with zeros, flushes, and returns the underlying writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.blocks.into_inner())
    }

    /// Fills the last byte with zeros and flushes. After an error such as `WouldBlock`, this can be
    /// called again.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.write(0, (self.count.next_multiple_of(8) - self.count) as u32)?;
        self.write_complete_bytes()?;
        self.blocks.flush()
    }

    /// Returns a sink that finishes when it is dropped.
    pub fn auto_finish(self) -> AutoFinish<Self> {
        AutoFinish::new(self, Self::try_finish)
    }
}
