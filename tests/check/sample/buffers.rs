//! Reads and writes bits and bytes through 4096-byte buffers, with the bugs that such buffers
//! invite.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::abort;

use crate::is_on;

const BLOCK: usize = 4096;
const BLOCK_BITS: usize = 8 * BLOCK;

/// What happens when the end of a buffer is reached.
#[derive(Clone, Copy, PartialEq)]
enum BoundaryCheck {
    Correct,
    /// The index is checked only between pairs, words or codes, and not in the middle of one.
    BetweenItems,
    /// A reader refills its buffer one byte early. A writer does not reset its index.
    WrongIndex,
}

impl BoundaryCheck {
    fn from_switch(bug: &str) -> Self {
        match (is_on(bug), is_on(&format!("{bug}/between"))) {
            (false, _) => Self::Correct,
            (true, true) => Self::BetweenItems,
            (true, false) => Self::WrongIndex,
        }
    }
}

pub(crate) struct Reader<'a> {
    file: &'a File,
    buffer: [u8; BLOCK],
    /// The index of the next bit to read.
    bit_index: usize,
    /// The number of valid bits in the buffer.
    end: usize,
    boundary_check: BoundaryCheck,
    /// Whether a read of 4095 bytes is treated as a full block.
    overreads: bool,
    /// The most bytes that one `read` asks for.
    read_len: usize,
    from_top: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn for_encoded_file(file: &'a File) -> Self {
        let boundary_check = BoundaryCheck::from_switch("input-block-boundary");
        let read_len = if is_on("system-call-per-byte") { 1 } else { BLOCK };
        let from_top = is_on("bytes-filled-from-top");
        Self {
            file,
            buffer: [0; BLOCK],
            bit_index: 0,
            end: 0,
            boundary_check,
            overreads: false,
            read_len,
            from_top,
        }
    }

    pub(crate) fn for_original(file: &'a File) -> Self {
        Self { overreads: is_on("extra-byte-at-4095"), ..Self::for_encoded_file(file) }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        if is_on("extra-byte-at-4095/zero") {
            self.buffer.fill(0);
        }
        let len = self.file.read(&mut self.buffer[..self.read_len])?;
        let len = match len {
            4095 if self.overreads => BLOCK,
            BLOCK if self.boundary_check == BoundaryCheck::WrongIndex => BLOCK - 1,
            len => len,
        };
        (self.bit_index, self.end) = (0, 8 * len);
        Ok(())
    }

    /// Refills the buffer if it is used up. Call this before each pair or code.
    pub(crate) fn start_item(&mut self) -> io::Result<()> {
        if self.bit_index >= self.end { self.refill() } else { Ok(()) }
    }

    pub(crate) fn byte(&mut self) -> io::Result<Option<u8>> {
        self.start_item()?;
        self.bit_index += 8;
        Ok((self.bit_index <= self.end).then(|| self.buffer[self.bit_index / 8 - 1]))
    }

    /// Returns whether the last bit of the file has been read.
    pub(crate) fn is_used_up(&self) -> bool {
        self.bit_index == self.end && self.end < BLOCK_BITS
    }

    pub(crate) fn bits(&mut self, count: u32) -> io::Result<u32> {
        let (mut value, mut done) = (0, 0);
        while done < count {
            if self.boundary_check != BoundaryCheck::BetweenItems {
                self.start_item()?;
            }
            if self.end == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            let byte = self.buffer.get(self.bit_index / 8).unwrap_or(&0);
            let byte = if self.from_top { byte.reverse_bits() } else { *byte };
            let offset = self.bit_index as u32 % 8;
            let len = (count - done).min(8 - offset);
            value |= (u32::from(byte >> offset) & ((1 << len) - 1)) << done;
            (done, self.bit_index) = (done + len, self.bit_index + len as usize);
        }
        Ok(value)
    }
}

pub(crate) struct Writer<'a> {
    file: &'a File,
    buffer: [u8; BLOCK],
    /// The index of the next bit to write.
    bit_index: usize,
    bytes_written: usize,
    boundary_check: BoundaryCheck,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        Self {
            file,
            buffer: [0; BLOCK],
            bit_index: 0,
            bytes_written: 0,
            boundary_check: BoundaryCheck::from_switch("output-block-boundary"),
        }
    }

    /// Writes the buffer if it is full. Call this after each pair, word or code.
    pub(crate) fn end_item(&mut self) -> io::Result<()> {
        if self.bit_index >= BLOCK_BITS { self.write_full_block() } else { Ok(()) }
    }

    #[cold]
    fn write_full_block(&mut self) -> io::Result<()> {
        self.write(match () {
            _ if is_on("full-block-wrong-length/bits") => BLOCK_BITS,
            _ if is_on("full-block-wrong-length/total") => self.bytes_written + BLOCK,
            _ => BLOCK,
        })?;
        self.bytes_written += BLOCK;
        if !is_on("block-not-cleared") {
            self.buffer.fill(0);
        }
        if self.boundary_check != BoundaryCheck::WrongIndex {
            self.bit_index = 0;
        }
        Ok(())
    }

    /// Writes `count` bits, which must not cross a byte boundary.
    fn put(&mut self, bits: u8, count: usize) -> io::Result<()> {
        match self.buffer.get_mut(self.bit_index / 8) {
            Some(byte) => *byte |= bits << (self.bit_index % 8),
            None if self.boundary_check == BoundaryCheck::WrongIndex => abort(),
            None => {}
        }
        self.bit_index += count;
        if self.boundary_check == BoundaryCheck::BetweenItems { Ok(()) } else { self.end_item() }
    }

    pub(crate) fn byte(&mut self, byte: u8) -> io::Result<()> {
        self.put(byte, 8)
    }

    pub(crate) fn bits(&mut self, mut value: u32, mut count: u32) -> io::Result<()> {
        while count > 0 {
            let len = count.min(8 - self.bit_index as u32 % 8);
            self.put((value & ((1 << len) - 1)) as u8, len as usize)?;
            (value, count) = (value >> len, count - len);
        }
        Ok(())
    }

    pub(crate) fn flush(mut self) -> io::Result<()> {
        let len = match self.bit_index.div_ceil(8) {
            _ if is_on("last-block-lost") => 0,
            _ if is_on("last-block-wrong-length/bits") => self.bit_index,
            _ if is_on("last-block-wrong-length/rounded-down") => self.bit_index / 8,
            _ if is_on("last-block-wrong-length/padded") => BLOCK,
            len if is_on("last-block-wrong-length/total") => self.bytes_written + len,
            0 if is_on("last-block-wrong-length/whole") => BLOCK,
            len => len,
        };
        self.write(len)
    }

    fn write(&mut self, len: usize) -> io::Result<()> {
        // In C, a write that is too long continues into other variables. 0x55 stands for those.
        let mut bytes = self.buffer.to_vec();
        bytes.resize(len, 0x55);
        if is_on("bytes-filled-from-top") && !crate::decodes() {
            bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.file.write_all(&bytes)
    }
}
