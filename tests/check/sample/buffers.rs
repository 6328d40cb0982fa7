//! Bits and bytes through buffers of one block.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::abort;

use crate::has;

const BLOCK: usize = 4096;
const BITS: usize = 8 * BLOCK;

/// How a buffer goes wrong when it is used up.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Right,
    /// It is only looked at between two pairs, words or codes.
    BetweenItems,
    /// A reader refills it a byte early. A writer does not set its index back.
    Misses,
}

impl Edge {
    fn of(bug: &str) -> Self {
        match (has(bug), has(&format!("{bug}/between"))) {
            (false, _) => Self::Right,
            (true, true) => Self::BetweenItems,
            (true, false) => Self::Misses,
        }
    }
}

pub(crate) struct Reader<'a> {
    file: &'a File,
    buffer: [u8; BLOCK],
    /// The next bit, and the first that was not filled.
    at: usize,
    end: usize,
    edge: Edge,
    overreads: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn of_codes(file: &'a File) -> Self {
        let edge = Edge::of("input-block-boundary");
        Self { file, buffer: [0; BLOCK], at: 0, end: 0, edge, overreads: false }
    }

    pub(crate) fn of_original(file: &'a File) -> Self {
        Self { overreads: has("extra-byte-at-4095"), ..Self::of_codes(file) }
    }

    fn refill(&mut self) -> io::Result<()> {
        if has("extra-byte-at-4095/zero") {
            self.buffer.fill(0);
        }
        let len = self.file.read(&mut self.buffer)?;
        let len = match len {
            4095 if self.overreads => BLOCK,
            BLOCK if self.edge == Edge::Misses => BLOCK - 1,
            len => len,
        };
        (self.at, self.end) = (0, 8 * len);
        Ok(())
    }

    /// Comes before each pair or code.
    pub(crate) fn start_item(&mut self) -> io::Result<()> {
        if self.at >= self.end { self.refill() } else { Ok(()) }
    }

    pub(crate) fn byte(&mut self) -> io::Result<Option<u8>> {
        self.start_item()?;
        self.at += 8;
        Ok((self.at <= self.end).then(|| self.buffer[self.at / 8 - 1]))
    }

    pub(crate) fn bits(&mut self, count: u32) -> io::Result<u32> {
        let mut value = 0;
        for place in 0..count {
            if self.edge != Edge::BetweenItems {
                self.start_item()?;
            }
            if self.end == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            let byte = self.buffer.get(self.at / 8).unwrap_or(&0);
            value |= u32::from(byte >> (self.at % 8) & 1) << place;
            self.at += 1;
        }
        Ok(value)
    }
}

pub(crate) struct Writer<'a> {
    file: &'a File,
    buffer: [u8; BLOCK],
    /// The next bit.
    at: usize,
    total: usize,
    edge: Edge,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(file: &'a File) -> Self {
        Self { file, buffer: [0; BLOCK], at: 0, total: 0, edge: Edge::of("output-block-boundary") }
    }

    /// Comes after each pair, word or code.
    pub(crate) fn end_item(&mut self) -> io::Result<()> {
        if self.at >= BITS {
            self.file.write_all(&self.buffer)?;
            self.total += BLOCK;
            if !has("block-not-cleared") {
                self.buffer.fill(0);
            }
            if self.edge != Edge::Misses {
                self.at = 0;
            }
        }
        Ok(())
    }

    /// Writes `count` bits that lie in one byte.
    fn put(&mut self, bits: u8, count: usize) -> io::Result<()> {
        match self.buffer.get_mut(self.at / 8) {
            Some(byte) => *byte |= bits << (self.at % 8),
            None if self.edge == Edge::Misses => abort(),
            None => {}
        }
        self.at += count;
        if self.edge == Edge::BetweenItems { Ok(()) } else { self.end_item() }
    }

    pub(crate) fn byte(&mut self, byte: u8) -> io::Result<()> {
        self.put(byte, 8)
    }

    pub(crate) fn bits(&mut self, value: u32, count: u32) -> io::Result<()> {
        (0..count).try_for_each(|place| self.put((value >> place & 1) as u8, 1))
    }

    pub(crate) fn flush(mut self) -> io::Result<()> {
        let len = match self.at.div_ceil(8) {
            _ if has("last-block-lost") => 0,
            _ if has("last-block-wrong-length/bits") => self.at,
            _ if has("last-block-wrong-length/rounded-down") => self.at / 8,
            _ if has("last-block-wrong-length/padded") => BLOCK,
            len if has("last-block-wrong-length/total") => self.total + len,
            0 if has("last-block-wrong-length/whole") => BLOCK,
            len => len,
        };
        // What lies beyond the buffer is some other variable.
        let mut bytes = self.buffer.to_vec();
        bytes.resize(len, 0x55);
        self.file.write_all(&bytes)
    }
}
