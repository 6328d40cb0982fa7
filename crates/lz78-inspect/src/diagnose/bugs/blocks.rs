//! Bugs in the buffers through which an encoder reads and writes.

use std::io::{self, Read, Write};

use lz78_bitio::{BLOCK, FileHeader};
use lz78_core::io::{DecodeReader, EncodeWriter};
use lz78_core::{Format, Header, Options};

use crate::diagnose::case::Case;
use crate::diagnose::diagnosis::Bug;
use crate::diagnose::rewrite::Rewrite;
use crate::gap;
use crate::huffman::{Head, usual_tree};
use crate::scanner::Scanner;

const BLOCK_NOT_CLEARED: Bug = Bug {
    name: "block-not-cleared",
    cure: "Zero the 4096-byte buffer after each write, or clear bits as well as setting them.",
};
const EXTRA_BYTE: Bug = Bug {
    name: "extra-byte-at-4095",
    cure: "End the input when the index reaches the count that read returned, and compare them before the index wraps to 0.",
};
const LAST_BLOCK_LOST: Bug = Bug {
    name: "last-block-lost",
    cure: "Write what is left in the buffer before the program ends.",
};
const LAST_BLOCK_WRONG_LENGTH: Bug = Bug {
    name: "last-block-wrong-length",
    cure: "At the end write (bits in the buffer + 7) / 8 bytes: not the bits, nor the total so far, and nothing if it is empty.",
};

const BLOCK_LEN: u64 = BLOCK as u64;

/// The offsets in the stream from which an encoder may count its blocks: the header, and the tree,
/// go through the buffer or are written past it.
fn origins(case: &mut Case, format: Format) -> io::Result<Vec<u64>> {
    if format == Format::Lz78 {
        return Ok(vec![FileHeader::SIZE as u64, 0]);
    }
    let Some(head) = Head::read(&mut case.scan()?.0, format)? else { return Ok(Vec::new()) };
    let payload = (format == Format::Huffman).then(|| head.bit_after(&head.dump) / 8);
    Ok(payload.into_iter().chain([head.bit_after(&[]) / 8, 0]).collect())
}

/// ORing cannot be undone, so this bug is applied to the right bytes rather than taken off the
/// wrong.
pub(super) fn stale_blocks(case: &mut Case, format: Format) -> io::Result<Option<Bug>> {
    if case.file_len()? <= BLOCK_LEN {
        return Ok(None);
    }
    let Some(right) = without_bugs(case, format)? else { return Ok(None) };
    for origin in origins(case, format)? {
        let (mut stale, mut shows) = ([0; BLOCK], false);
        let same = right.clone().ends_as(case, origin as usize, |block| {
            for (byte, stale) in block.iter_mut().zip(&mut stale) {
                *stale |= *byte;
                shows |= std::mem::replace(byte, *stale) != *stale;
            }
        })?;
        if same && shows {
            return Ok(Some(BLOCK_NOT_CLEARED));
        }
    }
    Ok(None)
}

/// An encoder that starts as the stream does: a header that goes through the buffer leaves its
/// bits in the next block.
fn without_bugs(case: &mut Case, format: Format) -> io::Result<Option<Rewrite>> {
    let (mut file, _) = case.scan()?;
    if format.is_huffman() {
        let Some(head) = Head::read(&mut file, format)? else { return Ok(None) };
        return head.tree().ok().map(|tree| Rewrite::with_tree(case, &head, &tree)).transpose();
    }
    let Some(&header) = file.peek(FileHeader::SIZE)?.first_chunk() else { return Ok(None) };
    let FileHeader { magic, protection } = FileHeader::from_bytes(header);
    let options = Options::new(format).protection(protection);
    Ok(Some(Rewrite::ours(&options.clone().magic(magic).unwrap_or(options))))
}

/// The stream gives the original, and then the last byte of a buffer that the original did not
/// fill.
pub(super) fn extra_byte(case: &mut Case) -> io::Result<Option<Bug>> {
    let len = case.original_len()?;
    if len % BLOCK_LEN != BLOCK_LEN - 1 {
        return Ok(None);
    }
    let (file, original) = case.open()?;
    let (mut decoded, mut original) = (DecodeReader::new(file), Scanner::new(original, 0));
    let (mut block, mut stale) = (Vec::new(), 0);
    loop {
        block.clear();
        // Damage ends the data early, and then it does not fit.
        let _ = decoded.by_ref().take(BLOCK_LEN).read_to_end(&mut block);
        let Some((&last, most)) = block.split_last() else { return Ok(None) };
        if block.len() < BLOCK || !original.skip_if(most)? {
            return Ok(None);
        }
        if original.at_end()? {
            let is_all = !matches!(decoded.read(&mut [0]), Ok(1));
            return Ok((is_all && [0, stale].contains(&last)).then_some(EXTRA_BYTE));
        }
        if !original.skip_if(&[last])? {
            return Ok(None);
        }
        stale = last;
    }
}

/// The stream is right as far as it goes, and lacks its last block or its last few bits.
pub(super) fn short_last_write(case: &mut Case, format: Format) -> io::Result<Option<Bug>> {
    // A header alone is also what a header of six bytes and STOP look like.
    if case.original_len()? == 0 {
        return Ok(None);
    }
    let (len, bits) = (case.file_len()?, whole_bits(case, format)?);
    let is_last_edge = |origin: &u64| {
        len % BLOCK_LEN == origin % BLOCK_LEN
            && (1..=8 * BLOCK_LEN).contains(&bits.saturating_sub(8 * len))
    };
    let is_rounded_down = format.is_huffman() && len == bits / 8;
    Ok(match (origins(case, format)?.iter().any(is_last_edge), is_rounded_down) {
        (true, false) => Some(LAST_BLOCK_LOST),
        (false, true) => Some(LAST_BLOCK_WRONG_LENGTH),
        _ => None,
    })
}

/// How long the stream would be: with its own tree, or else as our encoder writes it.
fn whole_bits(case: &mut Case, format: Format) -> io::Result<u64> {
    if format == Format::Lz78 {
        let mut encoder = EncodeWriter::new(Count(0), &Options::new(format));
        io::copy(case.open()?.1, &mut encoder)?;
        return Ok(8 * encoder.finish()?.0);
    }
    let Some(head) = Head::read(&mut case.scan()?.0, format)? else { return Ok(0) };
    let histogram = case.histogram(u64::MAX)?;
    let tree = head.tree().unwrap_or_else(|_| usual_tree(format, &histogram));
    let codes = tree.codes().into_iter();
    let payload = codes.map(|(symbol, code)| histogram.count(symbol) * code.bits().len() as u64);
    Ok(head.bit_after(&tree.dump()) + payload.sum::<u64>())
}

/// Counts what is written to it.
struct Count(u64);

impl Write for Count {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The stream is right up to its `end` in the file, and the rest of a buffer follows it.
pub(in crate::diagnose) fn long_last_write(case: &mut Case, end: u64) -> io::Result<Option<Bug>> {
    let Some(Header { format, .. }) = gap::header(&mut case.scan()?.0)? else { return Ok(None) };
    let (len, end) = (case.file_len()?, end - case.start.file);
    // One byte more is a harmless way to round up.
    if len <= end + 1 {
        return Ok(None);
    }
    for origin in origins(case, format)? {
        let (total, rest) = (end - origin, (end - origin) % BLOCK_LEN);
        let written = len - (end - rest);
        // The last byte may have been counted as whole, in part or not at all.
        let bits_in = |bytes: u64| (8 * bytes).saturating_sub(8)..=8 * bytes;
        let fits = [rest, total, end].into_iter().any(|bytes| bits_in(bytes).contains(&written))
            || [total, end].into_iter().any(|bytes| bytes.abs_diff(written) <= 1)
            || written == BLOCK_LEN;
        if fits && is_left_in_buffer(case, end, BLOCK_LEN - rest)? {
            return Ok(Some(LAST_BLOCK_WRONG_LENGTH));
        }
    }
    Ok(None)
}

/// Whether the `len` bytes from `offset`, or as many as there are, are zeros or the block before's.
fn is_left_in_buffer(case: &mut Case, offset: u64, len: u64) -> io::Result<bool> {
    let (mut file, _) = case.scan()?;
    let before = offset.min(BLOCK_LEN);
    file.skip_bits(8 * (offset - before));
    let bytes = file.peek((before + len) as usize)?;
    let is_left = |at: usize| bytes[at] == 0 || at >= BLOCK && bytes[at] == bytes[at - BLOCK];
    Ok((before as usize..bytes.len()).all(is_left))
}
