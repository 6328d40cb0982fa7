//! The bit layer against a bit-by-bit reference, and the block layer against an unreliable device.
#![cfg(feature = "std")]

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use lz78_bitio::*;

/// Every width at every bit offset.
fn values() -> impl Iterator<Item = (u64, u32)> {
    (0..5000_u64).map(|n| {
        let width = (n * n + n / 57) as u32 % (MAX_WIDTH + 1);
        (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) & ((1 << width) - 1), width)
    })
}

fn packed() -> Vec<u8> {
    let bits: Vec<u8> = values()
        .flat_map(|(value, width)| (0..width).map(move |n| (value >> n) as u8 & 1))
        .collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| sum << 1 | bit)).collect()
}

/// Interrupts every third call, moves at most `limit` bytes, and records what was asked for.
struct Device {
    data: Cursor<Vec<u8>>,
    limit: usize,
    calls: usize,
    asked: Vec<usize>,
}

impl Device {
    fn new(data: Vec<u8>, limit: usize) -> Self {
        Self { data: Cursor::new(data), limit, calls: 0, asked: Vec::new() }
    }

    fn allow(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) {
            return Err(ErrorKind::Interrupted.into());
        }
        self.asked.push(len);
        Ok(len.min(self.limit))
    }
}

impl Read for Device {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allow(buffer.len())?;
        self.data.read(&mut buffer[..len])
    }
}

impl Write for Device {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allow(bytes.len())?;
        self.data.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn slices_hold_bits_up_to_their_last_byte() {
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
fn streams_hold_the_same_bits() -> io::Result<()> {
    let mut sink = BitSink::new(Device::new(Vec::new(), 5));
    values().try_for_each(|(value, width)| sink.write(value, width))?;
    assert_eq!(sink.finish()?.data.into_inner(), packed());

    let mut source = BitSource::new(Device::new(packed(), 5));
    for (value, width) in values() {
        assert_eq!(source.read(width)?, Some(value));
    }
    assert_eq!(source.read(8)?, None);
    Ok(())
}

#[test]
fn calls_ask_for_a_block_or_the_rest_of_one() -> io::Result<()> {
    let (data, size) = (&packed()[..9000], BlockSize::new(BLOCK).unwrap());
    for piece in [1, 1000, BLOCK, 9000] {
        let mut writer = BlockWriter::with_size(Device::new(Vec::new(), 3000), size);
        data.chunks(piece).try_for_each(|piece| writer.write_all(piece))?;
        let device = writer.finish()?;
        assert_eq!(device.asked, [4096, 1096, 4096, 1096, 808]);
        assert_eq!(device.data.into_inner(), data);
    }

    let mut reader = BlockReader::with_size(Device::new(data.to_vec(), 3000), size);
    let mut copy = Vec::new();
    reader.read_to_end(&mut copy)?;
    assert_eq!(reader.get_ref().asked, [4096, 1096, 4096, 1096, 4096, 3288]);
    assert_eq!(copy, data);
    Ok(())
}

#[test]
fn a_writer_that_takes_nothing_is_an_error() -> io::Result<()> {
    let mut writer = BlockWriter::new(Device::new(Vec::new(), 0));
    writer.write_all(b"abc")?;
    assert_eq!(writer.flush().unwrap_err().kind(), ErrorKind::WriteZero);
    Ok(())
}

#[test]
fn seeking_allows_for_what_is_buffered() -> io::Result<()> {
    let mut reader = BlockReader::new(Cursor::new(b"abcdef"));
    reader.read_exact(&mut [0; 2])?;
    assert_eq!(reader.seek(SeekFrom::Current(1))?, 3);
    assert_eq!(reader.fill_buf()?, b"def");
    Ok(())
}

#[test]
fn sizes_are_whole_blocks() {
    let sizes = [0, 1, 4096, 4097, 8192].map(|bytes| BlockSize::new(bytes).map(BlockSize::get));
    assert_eq!(sizes, [None, None, Some(4096), None, Some(8192)]);
}

#[test]
fn a_value_that_met_an_error_can_be_written_again() {
    /// Refuses every other call.
    struct Busy(Vec<u8>, bool);
    impl Write for Busy {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 = !self.1 && self.0.len() < 200_000;
            if self.1 { Err(ErrorKind::WouldBlock.into()) } else { self.0.write(bytes) }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (mut bits, mut refusals) = (BitSink::new(Busy(Vec::new(), false)), 0);
    for value in 0..100_000 {
        while bits.write(value, 24).is_err() {
            refusals += 1;
        }
    }
    let expected = (0..100_000_u32).flat_map(|value| value.to_le_bytes().into_iter().take(3));
    assert!(refusals > 0 && bits.finish().unwrap().0.into_iter().eq(expected));
}
