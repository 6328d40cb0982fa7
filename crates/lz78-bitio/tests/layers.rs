//! Tests bit I/O against a simple bit-by-bit reference, and block I/O on an unreliable device.
#![cfg(feature = "std")]

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use lz78_bitio::*;

/// `(value, width)` pairs that cover every width at every bit offset.
fn values() -> impl Iterator<Item = (u64, u32)> {
    (0..5000_u64).map(|n| {
        let width = (n * n + n / 57) as u32 % (MAX_WIDTH + 1);
        (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) & ((1 << width) - 1), width)
    })
}

/// The expected encoding of [`values`], built one bit at a time.
fn packed() -> Vec<u8> {
    let bits: Vec<u8> = values()
        .flat_map(|(value, width)| (0..width).map(move |n| (value >> n) as u8 & 1))
        .collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| sum << 1 | bit)).collect()
}

/// An in-memory file. Every third call fails with `Interrupted`, and the others transfer at most
/// `limit` bytes.
struct UnreliableDevice {
    data: Cursor<Vec<u8>>,
    limit: usize,
    calls: usize,
    /// The buffer size that was passed to each successful call.
    requested: Vec<usize>,
}

impl UnreliableDevice {
    fn new(data: Vec<u8>, limit: usize) -> Self {
        Self { data: Cursor::new(data), limit, calls: 0, requested: Vec::new() }
    }

    fn next_length(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) {
            return Err(ErrorKind::Interrupted.into());
        }
        self.requested.push(len);
        Ok(len.min(self.limit))
    }
}

impl Read for UnreliableDevice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.next_length(buffer.len())?;
        self.data.read(&mut buffer[..len])
    }
}

impl Write for UnreliableDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.next_length(bytes.len())?;
        self.data.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn bit_writer_and_reader_use_a_slice_up_to_its_last_byte() {
    let mut bytes = vec![0xff; packed().len()];
    let mut writer = BitWriter::new(&mut bytes);
    values().for_each(|(value, width)| writer.write(value, width));
    assert_eq!(bytes, packed());

    let mut reader = BitReader::new(&bytes);
    values().for_each(|(value, width)| assert_eq!(reader.read(width), Some(value)));
    assert_eq!(reader.read(8), None);
    reader.skip(1 << 40);
    assert_eq!((reader.peek(), reader.remaining(), reader.read(1)), (0, 0, None));
}

#[test]
fn bit_sink_and_source_match_the_reference() -> io::Result<()> {
    let mut sink = BitSink::new(UnreliableDevice::new(Vec::new(), 5));
    values().try_for_each(|(value, width)| sink.write(value, width))?;
    assert_eq!(sink.finish()?.data.into_inner(), packed());

    let mut source = BitSource::new(UnreliableDevice::new(packed(), 5));
    for (value, width) in values() {
        assert_eq!(source.read(width)?, Some(value));
    }
    assert_eq!(source.read(8)?, None);
    Ok(())
}

#[test]
fn each_call_requests_a_whole_block_or_the_rest_of_one() -> io::Result<()> {
    let (data, size) = (&packed()[..9000], BlockSize::new(BLOCK).unwrap());
    for chunk_size in [1, 1000, BLOCK, 9000] {
        let mut writer = BlockWriter::with_size(UnreliableDevice::new(Vec::new(), 3000), size);
        data.chunks(chunk_size).try_for_each(|chunk| writer.write_all(chunk))?;
        let device = writer.finish()?;
        assert_eq!(device.requested, [4096, 1096, 4096, 1096, 808]);
        assert_eq!(device.data.into_inner(), data);
    }

    let mut reader = BlockReader::with_size(UnreliableDevice::new(data.to_vec(), 3000), size);
    let mut copy = Vec::new();
    reader.read_to_end(&mut copy)?;
    assert_eq!(reader.get_ref().requested, [4096, 1096, 4096, 1096, 4096, 3288]);
    assert_eq!(copy, data);
    Ok(())
}

#[test]
fn a_writer_that_accepts_no_bytes_is_an_error() -> io::Result<()> {
    let mut writer = BlockWriter::new(UnreliableDevice::new(Vec::new(), 0));
    writer.write_all(b"abc")?;
    assert_eq!(writer.flush().unwrap_err().kind(), ErrorKind::WriteZero);
    Ok(())
}

#[test]
fn a_relative_seek_accounts_for_buffered_bytes() -> io::Result<()> {
    let mut reader = BlockReader::new(Cursor::new(b"abcdef"));
    reader.read_exact(&mut [0; 2])?;
    assert_eq!(reader.seek(SeekFrom::Current(1))?, 3);
    assert_eq!(reader.fill_buf()?, b"def");
    Ok(())
}

#[test]
fn a_block_size_must_be_a_multiple_of_4096() {
    let sizes = [0, 1, 4096, 4097, 8192].map(|bytes| BlockSize::new(bytes).map(BlockSize::get));
    assert_eq!(sizes, [None, None, Some(4096), None, Some(8192)]);
}

#[test]
fn a_failed_write_can_be_retried() {
    /// Returns `WouldBlock` from every second call, until it holds 200,000 bytes.
    struct WouldBlockWriter {
        written: Vec<u8>,
        blocked: bool,
    }
    impl Write for WouldBlockWriter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.blocked = !self.blocked && self.written.len() < 200_000;
            if self.blocked { Err(ErrorKind::WouldBlock.into()) } else { self.written.write(bytes) }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (mut bits, mut retries) =
        (BitSink::new(WouldBlockWriter { written: Vec::new(), blocked: false }), 0);
    for value in 0..100_000 {
        while bits.write(value, 24).is_err() {
            retries += 1;
        }
    }
    let expected = (0..100_000_u32).flat_map(|value| value.to_le_bytes().into_iter().take(3));
    assert!(retries > 0 && bits.finish().unwrap().written.into_iter().eq(expected));
}
