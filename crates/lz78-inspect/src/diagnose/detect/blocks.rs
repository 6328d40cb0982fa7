//! Recognises bugs in the 4096-byte buffers that an encoder reads and writes through.

use std::io::{self, Read, Write};

use lz78_bitio::{BLOCK, FileHeader};
use lz78_core::io::{DecodeReader, EncodeWriter};
use lz78_core::{Format, Header, Options};

use crate::bugs::KnownBug;
use crate::diagnose::inputs::Inputs;
use crate::diagnose::reencode::{Reencoder, options_with_magic};
use crate::input::Scanner;
use crate::parse::huffman::{HeaderAndTree, standard_tree};
use crate::parse::stream_end::peek_header;

const BLOCK_LEN: u64 = BLOCK as u64;

/// Returns the stream offsets at which the encoder's first block may start. Some encoders send the
/// header and the tree through their buffer, and others write them directly.
fn first_block_offsets(inputs: &mut Inputs, format: Format) -> io::Result<Vec<u64>> {
    if format == Format::Lz78 {
        return Ok(vec![FileHeader::SIZE as u64, 0]);
    }
    let Some(head) = HeaderAndTree::read(&mut inputs.scan_file()?, format)? else {
        return Ok(Vec::new());
    };
    let payload = (format == Format::Huffman).then(|| head.payload_start_bit() / 8);
    Ok(payload.into_iter().chain([head.dump_start_bit() / 8, 0]).collect())
}

/// Detects an output buffer that is not zeroed, so that each block is ORed onto the previous one.
///
/// An OR cannot be undone, so this applies the bug to a correct encoding and compares the result.
pub(super) fn block_not_cleared(
    inputs: &mut Inputs,
    format: Format,
) -> io::Result<Option<KnownBug>> {
    if inputs.file_len()? <= BLOCK_LEN {
        return Ok(None);
    }
    let Some(encoder) = matching_encoder(inputs, format)? else { return Ok(None) };
    for first_block in first_block_offsets(inputs, format)? {
        let (mut stale, mut changes_output) = ([0; BLOCK], false);
        let matches = encoder.clone().matches_stream(inputs, first_block as usize, |block| {
            for (byte, stale) in block.iter_mut().zip(&mut stale) {
                *stale |= *byte;
                changes_output |= std::mem::replace(byte, *stale) != *stale;
            }
        })?;
        if matches && changes_output {
            return Ok(Some(KnownBug::BlockNotCleared));
        }
    }
    Ok(None)
}

/// Returns a correct encoder that writes the same header and tree as the current stream. They must
/// match, because a header that goes through the buffer is ORed into the next block.
fn matching_encoder(inputs: &mut Inputs, format: Format) -> io::Result<Option<Reencoder>> {
    let mut file = inputs.scan_file()?;
    if format.is_huffman() {
        let Some(head) = HeaderAndTree::read(&mut file, format)? else { return Ok(None) };
        return head.tree().ok().map(|tree| Reencoder::with_tree(inputs, &head, &tree)).transpose();
    }
    let Some(&header) = file.peek(FileHeader::SIZE)?.first_chunk() else { return Ok(None) };
    let FileHeader { magic, protection } = FileHeader::from_bytes(header);
    Ok(Some(Reencoder::standard(&options_with_magic(format, magic).protection(protection))))
}

/// Detects an encoder that reads a whole block when only 4095 bytes are left. Its stream decodes to
/// the original plus one byte, which is zero or is left over from the previous block.
pub(super) fn extra_byte(inputs: &mut Inputs) -> io::Result<Option<KnownBug>> {
    let len = inputs.original_len()?;
    if len % BLOCK_LEN != BLOCK_LEN - 1 {
        return Ok(None);
    }
    let (file, original) = inputs.open()?;
    let (mut decoded, mut original) = (DecodeReader::new(file), Scanner::new(original, 0));
    let (mut block, mut stale) = (Vec::new(), 0);
    loop {
        block.clear();
        // The error can be ignored: damage gives a short block, which fails the test below.
        let _ = decoded.by_ref().take(BLOCK_LEN).read_to_end(&mut block);
        let Some((&last, all_but_last)) = block.split_last() else { return Ok(None) };
        if block.len() < BLOCK || !original.skip_if(all_but_last)? {
            return Ok(None);
        }
        if original.at_end()? {
            let is_at_end = !matches!(decoded.read(&mut [0]), Ok(1));
            return Ok(
                (is_at_end && [0, stale].contains(&last)).then_some(KnownBug::ExtraByteAt4095)
            );
        }
        if !original.skip_if(&[last])? {
            return Ok(None);
        }
        stale = last;
    }
}

/// Detects a stream that is correct but lacks its last block, or its last partial byte.
pub(super) fn short_last_write(
    inputs: &mut Inputs,
    format: Format,
) -> io::Result<Option<KnownBug>> {
    // For an empty original, a lone header looks the same as a six-byte header followed by STOP.
    if inputs.original_len()? == 0 {
        return Ok(None);
    }
    let (len, complete_bits) = (inputs.file_len()?, complete_stream_bits(inputs, format)?);
    let ends_at_last_block = |first_block: &u64| {
        len % BLOCK_LEN == first_block % BLOCK_LEN
            && (1..=8 * BLOCK_LEN).contains(&complete_bits.saturating_sub(8 * len))
    };
    let is_rounded_down = format.is_huffman() && len == complete_bits / 8;
    let lacks_last_block = first_block_offsets(inputs, format)?.iter().any(ends_at_last_block);
    // If both bugs would give this length, there is no telling which one it is.
    Ok(match (lacks_last_block, is_rounded_down) {
        (true, false) => Some(KnownBug::LastBlockLost),
        (false, true) => Some(KnownBug::LastBlockWrongLength),
        _ => None,
    })
}

/// Returns the length in bits that the complete stream would have. A Huffman stream is measured
/// with its own tree if that is valid.
fn complete_stream_bits(inputs: &mut Inputs, format: Format) -> io::Result<u64> {
    if format == Format::Lz78 {
        let mut encoder = EncodeWriter::new(ByteCounter(0), &Options::new(format));
        let (_, original) = inputs.open()?;
        io::copy(original, &mut encoder)?;
        return Ok(8 * encoder.finish()?.0);
    }
    let Some(head) = HeaderAndTree::read(&mut inputs.scan_file()?, format)? else { return Ok(0) };
    let histogram = inputs.histogram(u64::MAX)?;
    let tree = head.tree().unwrap_or_else(|_| standard_tree(format, &histogram));
    let codes = tree.codes().into_iter();
    let payload = codes.map(|(symbol, code)| histogram.count(symbol) * code.bits().len() as u64);
    Ok(head.bit_after(&tree.dump()) + payload.sum::<u64>())
}

/// A writer that only counts bytes.
struct ByteCounter(u64);

impl Write for ByteCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Detects a last write that is too long. The stream is correct and ends at offset `stream_end` of
/// the file, and the rest of the encoder's buffer follows.
pub(in crate::diagnose) fn long_last_write(
    inputs: &mut Inputs,
    stream_end: u64,
) -> io::Result<Option<KnownBug>> {
    let Some(Header { format, .. }) = peek_header(&mut inputs.scan_file()?)? else {
        return Ok(None);
    };
    let (len, end) = (inputs.file_len()?, stream_end - inputs.start.file);
    // One extra byte is a common and harmless way of rounding up.
    if len <= end + 1 {
        return Ok(None);
    }
    for first_block in first_block_offsets(inputs, format)? {
        let (total, buffered) = (end - first_block, (end - first_block) % BLOCK_LEN);
        let last_write_len = len - (end - buffered);
        // The length of the last write may be a number of bits, a running total of bytes, or a
        // whole block. A count of bits may include any part of the last byte.
        let bits_in = |bytes: u64| (8 * bytes).saturating_sub(8)..=8 * bytes;
        let is_known_mistake = [buffered, total, end]
            .into_iter()
            .any(|bytes| bits_in(bytes).contains(&last_write_len))
            || [total, end].into_iter().any(|bytes| bytes.abs_diff(last_write_len) <= 1)
            || last_write_len == BLOCK_LEN;
        if is_known_mistake && is_stale_buffer(inputs, end, BLOCK_LEN - buffered)? {
            return Ok(Some(KnownBug::LastBlockWrongLength));
        }
    }
    Ok(None)
}

/// Returns whether the `len` bytes from `offset` look like stale buffer contents: each is zero or
/// equals the byte one block earlier. Bytes past the end of the file are ignored.
fn is_stale_buffer(inputs: &mut Inputs, offset: u64, len: u64) -> io::Result<bool> {
    let mut file = inputs.scan_file()?;
    let history_len = offset.min(BLOCK_LEN);
    file.skip_bits(8 * (offset - history_len));
    let bytes = file.peek((history_len + len) as usize)?;
    let is_stale =
        |index: usize| bytes[index] == 0 || index >= BLOCK && bytes[index] == bytes[index - BLOCK];
    Ok((history_len as usize..bytes.len()).all(is_stale))
}
