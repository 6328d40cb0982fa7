//! Looking ahead in an input.

use std::io::{self, Read};

use lz78_bitio::{BLOCK, BitReader};

/// A position in an input, from which bytes and bits can be seen before they are taken.
pub(crate) struct Scanner<R> {
    input: R,
    ended: bool,
    /// The input from the offset `base` on, as far as it has been read.
    window: Vec<u8>,
    base: u64,
    bit: u64,
}

impl<R: Read> Scanner<R> {
    /// Starts on an `input` that stands at `offset` of its file.
    pub(crate) fn new(input: R, offset: u64) -> Self {
        Self { input, ended: false, window: Vec::new(), base: offset, bit: 8 * offset }
    }

    pub(crate) fn into_inner(self) -> R {
        self.input
    }

    /// The position in bits.
    pub(crate) fn bit(&self) -> u64 {
        self.bit
    }

    /// The offset of the byte that holds the next bit.
    pub(crate) fn offset(&self) -> u64 {
        self.bit / 8
    }

    /// `len` bytes from [`offset`](Self::offset), or as many as there are.
    #[inline]
    pub(crate) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        while !self.ended && self.base + (self.window.len() as u64) < self.offset() + len as u64 {
            self.slide()?;
        }
        let ahead = &self.window[self.passed()..];
        Ok(&ahead[..len.min(ahead.len())])
    }

    /// At least the next `count` bits, or as many as there are.
    #[inline]
    pub(crate) fn peek_bits(&mut self, count: u32) -> io::Result<BitReader<'_>> {
        let used = self.bit % 8;
        Ok(BitReader::at(self.peek((used as usize + count as usize).div_ceil(8))?, used))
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

    /// Takes `bytes` if they come next.
    pub(crate) fn skip_if(&mut self, bytes: &[u8]) -> io::Result<bool> {
        let found = self.peek(bytes.len())? == bytes;
        self.skip(if found { bytes.len() } else { 0 });
        Ok(found)
    }

    /// Takes white space, and returns how much there was.
    pub(crate) fn skip_blanks(&mut self) -> io::Result<u64> {
        let start = self.offset();
        while let [b' ' | b'\t'..=b'\r'] = self.peek(1)? {
            self.skip(1);
        }
        Ok(self.offset() - start)
    }

    /// Takes a value, or returns `None` without moving if the input ends first.
    pub(crate) fn read(&mut self, width: u32) -> io::Result<Option<u64>> {
        let value = self.peek_bits(width)?.read(width);
        Ok(value.inspect(|_| self.skip_bits(width.into())))
    }

    /// Takes the rest of a byte that is begun, and returns those bits.
    pub(crate) fn align(&mut self) -> io::Result<u64> {
        Ok(self.read(self.bit.wrapping_neg() as u32 % 8)?.unwrap_or(0))
    }

    /// How much of the window lies behind the position.
    fn passed(&self) -> usize {
        (self.offset() - self.base).min(self.window.len() as u64) as usize
    }

    #[cold]
    fn slide(&mut self) -> io::Result<()> {
        let passed = self.passed();
        self.window.drain(..passed);
        self.base += passed as u64;
        self.ended = self.input.by_ref().take(BLOCK as u64).read_to_end(&mut self.window)? < BLOCK;
        Ok(())
    }
}
