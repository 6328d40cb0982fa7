//! Helpers that the tests share: the encoder settings, and readers and writers that misbehave.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;

use lz78_core::huffman::Histogram;
use lz78_core::{Format, Options};
use lz78_model::data::Rng;
use lz78_model::huffman;

pub(crate) fn threads(count: usize) -> NonZeroUsize {
    NonZeroUsize::new(count).unwrap()
}

/// A format together with its options. `Lzw` holds the maximum code width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Lz78,
    Lz78Text,
    Lz78Checksum,
    Huffman,
    HuffmanChecksum,
    Hc,
    HcChecksum,
    Lzw(u32),
}

impl Form {
    pub(crate) const ALL: [Form; 9] = [
        Form::Lz78,
        Form::Lz78Text,
        Form::Lz78Checksum,
        Form::Huffman,
        Form::HuffmanChecksum,
        Form::Hc,
        Form::HcChecksum,
        Form::Lzw(10),
        Form::Lzw(16),
    ];

    /// Each form that supports a checksum trailer, as `(without, with)`.
    pub(crate) const CHECKSUM_PAIRS: [(Form, Form); 3] = [
        (Form::Lz78, Form::Lz78Checksum),
        (Form::Huffman, Form::HuffmanChecksum),
        (Form::Hc, Form::HcChecksum),
    ];

    /// The forms whose streams can be concatenated in one file, which is all except `.Z`.
    pub(crate) fn joinable() -> impl Iterator<Item = Form> {
        Form::ALL.into_iter().filter(|form| !matches!(form, Form::Lzw(_)))
    }

    /// The options that encode `data` in this form. For Huffman, they include the data's histogram.
    pub(crate) fn options(self, data: &[u8]) -> Options {
        match self {
            Form::Lz78 => Options::new(Format::Lz78),
            Form::Lz78Text => Form::Lz78.options(data).text().unwrap(),
            Form::Lz78Checksum => Form::Lz78.options(data).checksum().unwrap(),
            Form::Huffman => Options::new(Format::Huffman).histogram(histogram(data)),
            Form::HuffmanChecksum => Form::Huffman.options(data).checksum().unwrap(),
            Form::Hc => Options::new(Format::Hc).histogram(histogram(data)),
            Form::HcChecksum => Form::Hc.options(data).checksum().unwrap(),
            Form::Lzw(bits) => Options::new(Format::Lzw).max_bits(bits).unwrap(),
        }
    }

    pub(crate) fn encode(self, data: &[u8]) -> Vec<u8> {
        lz78_core::encode(data, &self.options(data))
    }
}

/// Encodes `data` as Huffman with a tree in which each byte's code is the byte itself, so that
/// `data` appears unchanged in the file.
pub(crate) fn encode_verbatim(data: &[u8]) -> Vec<u8> {
    let symbols: Vec<u8> = (0..=255).map(u8::reverse_bits).collect();
    let file =
        huffman::encode_with(&huffman::Tree::with_shape(&symbols, &mut |count| count / 2), data);
    assert!(file.ends_with(data));
    file
}

fn histogram(data: &[u8]) -> Histogram {
    lz78_core::io::count(data, threads(1)).unwrap()
}

/// Wraps a reader or writer so that each call transfers at most 300 bytes, and one call in four
/// fails with `Interrupted`.
pub(crate) struct ShortIo<T> {
    pub(crate) inner: T,
    rng: Rng,
}

impl<T> ShortIo<T> {
    pub(crate) fn new(inner: T) -> Self {
        Self { inner, rng: Rng::new(0) }
    }

    fn next_length(&mut self, requested: usize) -> io::Result<usize> {
        match self.rng.below(4) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            _ => Ok(self.rng.size(300).min(requested)),
        }
    }
}

impl<R: Read> Read for ShortIo<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.next_length(buffer.len())?;
        self.inner.read(&mut buffer[..length])
    }
}

impl<W: Write> Write for ShortIo<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.next_length(bytes.len())?;
        self.inner.write(&bytes[..length])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// The error that [`FailingReader`] and [`FailingWriter`] return. No codec produces this kind.
pub(crate) const INJECTED_ERROR: io::ErrorKind = io::ErrorKind::StorageFull;

/// A reader that always fails.
pub(crate) struct FailingReader;

impl Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(INJECTED_ERROR.into())
    }
}

/// A writer that accepts the given number of bytes and then fails.
#[derive(Debug)]
pub(crate) struct FailingWriter(pub(crate) usize);

impl Write for FailingWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0 == 0 {
            return Err(INJECTED_ERROR.into());
        }
        let length = bytes.len().min(self.0);
        self.0 -= length;
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A writer that alternates between accepting up to 4096 bytes and returning `WouldBlock`.
#[derive(Default)]
pub(crate) struct WouldBlockWriter {
    pub(crate) taken: Vec<u8>,
    ready: bool,
}

impl Write for WouldBlockWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.ready = !self.ready;
        if !self.ready {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.taken.write(&bytes[..bytes.len().min(4096)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An in-memory file that counts the bytes that are read from it.
pub(crate) struct CountingReader<'a> {
    pub(crate) file: io::Cursor<&'a [u8]>,
    pub(crate) read: usize,
}

impl Read for CountingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|length| self.read += length)
    }
}

impl io::Seek for CountingReader<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
