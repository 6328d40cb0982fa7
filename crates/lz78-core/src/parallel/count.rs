//! Counts the bytes of an input, which is the first of Huffman's two passes.

use std::io::{self, BufRead};
use std::num::NonZeroUsize;
use std::vec::Vec;

use super::pipeline::{PipelineSize, with_pipeline};
use crate::buffers::buf_read::{fill_buf, read_up_to};
use crate::huffman::Histogram;

/// The number of bytes that a worker counts at a time.
const PIECE_LEN: usize = 256 << 10;

/// Counts how often each byte value occurs in `input`, on up to `threads` threads. Huffman encoding
/// needs the result: pass it to [`Options::histogram`](crate::Options::histogram).
pub fn count(mut input: impl BufRead, threads: NonZeroUsize) -> io::Result<Histogram> {
    let mut histogram = Histogram::new();
    // Count the first piece here, so that a small input starts no threads.
    let has_more = count_until(&mut input, &mut histogram, PIECE_LEN as u64)?;
    if has_more {
        match PipelineSize::for_short_jobs(threads, 2 * PIECE_LEN) {
            Some(size) => count_pieces(&mut input, &mut histogram, size)?,
            None => _ = count_until(&mut input, &mut histogram, u64::MAX)?,
        }
    }
    Ok(histogram)
}

/// Counts on this thread until `histogram` covers at least `total` bytes. Returns `false` if the
/// input ends first.
fn count_until(
    input: &mut impl BufRead,
    histogram: &mut Histogram,
    total: u64,
) -> io::Result<bool> {
    while histogram.digest.len() < total {
        let bytes @ [_, ..] = fill_buf(input)? else { return Ok(false) };
        let len = bytes.len().min(PIECE_LEN);
        histogram.add(&bytes[..len]);
        input.consume(len);
    }
    Ok(true)
}

/// Counts the rest of `input` on worker threads. A job is a piece and that piece's histogram.
fn count_pieces(
    input: &mut impl BufRead,
    histogram: &mut Histogram,
    size: PipelineSize,
) -> io::Result<()> {
    let work = |(bytes, counts): &mut (Vec<u8>, Histogram), (): &mut ()| counts.add(bytes);
    with_pipeline(size, work, |pipeline| {
        loop {
            while !pipeline.is_full() && !fill_buf(input)?.is_empty() {
                let mut bytes = pipeline.reuse().map(|(bytes, _)| bytes).unwrap_or_default();
                read_up_to(input, PIECE_LEN, &mut bytes)?;
                pipeline.submit((bytes, Histogram::new()));
            }
            let Some((bytes, counts)) = pipeline.next() else { return Ok(()) };
            histogram.append(&counts);
            pipeline.recycle((bytes, counts));
        }
    })
}
