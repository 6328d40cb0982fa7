//! A buffered reader of bytes and bits that can look ahead without consuming them.

use std::io::{self, Read};

use lz78_bitio::{BLOCK, BitReader};

/// Reads an input from a position that is counted in bits. The `peek` methods leave the position
/// unchanged, and the `skip` and `read` methods advance it.
pub(crate) struct Scanner<R> {
    input: R,
    input_ended: bool,
    /// The part of the input that has been read but not yet discarded.
    buffer: Vec<u8>,
    /// The file offset of `buffer[0]`.
    buffer_offset: u64,
    /// The position, in bits from the start of the file.
    bit: u64,
}

impl<R: Read> Scanner<R> {
    /// Creates a scanner for an `input` whose next byte is at `offset` in its file.
    pub(crate) fn new(input: R, offset: u64) -> Self {
        Self {
            input,
            input_ended: false,
            buffer: Vec::new(),
            buffer_offset: offset,
            bit: 8 * offset,
        }
    }

    pub(crate) fn into_inner(self) -> R {
        self.input
    }

    /// Returns the position in bits.
    pub(crate) fn bit(&self) -> u64 {
        self.bit
    }

    /// Returns the offset of the byte that holds the next bit.
    pub(crate) fn offset(&self) -> u64 {
        self.bit / 8
    }

    /// Returns the next `len` bytes, or fewer at the end of the input.
    #[inline]
    pub(crate) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        while !self.input_ended
            && self.buffer_offset + (self.buffer.len() as u64) < self.offset() + len as u64
        {
            self.refill()?;
        }
        let ahead = &self.buffer[self.consumed()..];
        Ok(&ahead[..len.min(ahead.len())])
    }

    /// Returns a reader over at least the next `count` bits, or fewer at the end of the input.
    #[inline]
    pub(crate) fn peek_bits(&mut self, count: u32) -> io::Result<BitReader<'_>> {
        let bit_in_byte = self.bit % 8;
        Ok(BitReader::at(
            self.peek((bit_in_byte as usize + count as usize).div_ceil(8))?,
            bit_in_byte,
        ))
    }

    pub(crate) fn at_end(&mut self) -> io::Result<bool> {
        Ok(self.peek(1)?.is_empty())
    }

    pub(crate) fn skip(&mut self, len: usize) {
        self.skip_bits(8 * len as u64);
    }

    pub(crate) fn skip_bits(&mut self, count: u64) {
        self.bit += count;
    }

    /// Skips `bytes` if the input continues with them, and returns whether it did.
    pub(crate) fn skip_if(&mut self, bytes: &[u8]) -> io::Result<bool> {
        let found = self.peek(bytes.len())? == bytes;
        self.skip(if found { bytes.len() } else { 0 });
        Ok(found)
    }

    /// Skips white space, and returns the number of bytes skipped.
    pub(crate) fn skip_whitespace(&mut self) -> io::Result<u64> {
        let start = self.offset();
        while let [b' ' | b'\t'..=b'\r'] = self.peek(1)? {
            self.skip(1);
        }
        Ok(self.offset() - start)
    }

    /// Reads a value of `width` bits. Returns `None`, without advancing, if too few bits are left.
    pub(crate) fn read(&mut self, width: u32) -> io::Result<Option<u64>> {
        let value = self.peek_bits(width)?.read(width);
        Ok(value.inspect(|_| self.skip_bits(width.into())))
    }

    /// Advances to the next byte boundary, and returns the value of the bits that were skipped.
    pub(crate) fn align(&mut self) -> io::Result<u64> {
        let bits_to_boundary = (self.bit.next_multiple_of(8) - self.bit) as u32;
        Ok(self.read(bits_to_boundary)?.unwrap_or(0))
    }

    /// Returns the number of bytes in the buffer that lie before the position.
    fn consumed(&self) -> usize {
        (self.offset() - self.buffer_offset).min(self.buffer.len() as u64) as usize
    }

    /// Discards the consumed bytes and reads one more block.
    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        let consumed = self.consumed();
        self.buffer.drain(..consumed);
        self.buffer_offset += consumed as u64;
        self.input_ended =
            self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.buffer)? < BLOCK;
        Ok(())
    }
}
