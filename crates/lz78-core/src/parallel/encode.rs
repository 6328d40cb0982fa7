//! Encoding a whole input, on one thread or in pieces.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::vec::Vec;

use lz78_bitio::write_some;

use super::pipeline::{PipelineSize, with_pipeline};
use crate::buffers::ENCODE_CHUNK_LEN;
use crate::buffers::buf_read::{fill_buf, read_up_to};
use crate::huffman::Histogram;
use crate::stream::{Encoder, Options, Piece, PieceEncoder};

/// How many bytes went in and came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The output, with its header and any trailer.
    pub compressed: u64,
    /// The input.
    pub uncompressed: u64,
}

/// Makes Huffman's first pass over `input`.
pub fn count(mut input: impl BufRead, threads: NonZeroUsize) -> io::Result<Histogram> {
    const PIECE: usize = 256 << 10;
    let mut histogram = Histogram::new();
    let mut count_up_to = |limit: u64| -> io::Result<bool> {
        while histogram.digest.len() < limit {
            let bytes @ [_, ..] = fill_buf(&mut input)? else { return Ok(true) };
            let len = bytes.len().min(PIECE);
            histogram.add(&bytes[..len]);
            input.consume(len);
        }
        Ok(false)
    };
    // A small input starts no threads.
    let reached_end = count_up_to(PIECE as u64)?;
    if reached_end {
        return Ok(histogram);
    }
    let Some(size) = PipelineSize::for_short_jobs(threads, 2 * PIECE) else {
        return count_up_to(u64::MAX).map(|_| histogram);
    };
    let work = |(bytes, part): &mut (Vec<u8>, Histogram), (): &mut ()| part.add(bytes);
    with_pipeline(size, work, |pipeline| {
        loop {
            while !pipeline.is_full() && !fill_buf(&mut input)?.is_empty() {
                let mut bytes = pipeline.reuse().map(|(bytes, _)| bytes).unwrap_or_default();
                read_up_to(&mut input, PIECE, &mut bytes)?;
                pipeline.submit((bytes, Histogram::new()));
            }
            let Some(job) = pipeline.next() else { return Ok(histogram) };
            histogram.append(&job.1);
            pipeline.recycle(job);
        }
    })
}

/// Encodes all of `input`. For Huffman, `options` must hold the result of [`count`].
///
/// Huffman's output does not depend on `threads`. LZ78 and `.Z` give one result with one thread
/// and another, a little larger, with any greater number. The text form always uses one.
///
/// Under a memory limit such as `ulimit -v`, fewer threads are used. That changes the output only
/// if there is no room for even one piece: then the result is that of one thread.
///
/// ```
/// use std::num::NonZeroUsize;
/// use lz78_core::{Format, Options, io};
///
/// let (data, threads) = (&b"banana"[..], NonZeroUsize::new(4).unwrap());
/// let options = Options::new(Format::Huffman).histogram(io::count(data, threads)?);
/// let mut packed = Vec::new();
/// assert_eq!(io::encode(data, &mut packed, &options, threads)?.compressed, 32);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn encode(
    mut input: impl BufRead,
    mut output: impl Write,
    options: &Options,
    threads: NonZeroUsize,
) -> io::Result<Sizes> {
    let mut encoder = Encoder::new(options);
    let mut write = |bytes: &[u8]| write_some(&mut output, bytes);
    if let Some(size) = pipeline_size(&encoder, options, threads) {
        encode_pieces(&mut input, &mut write, &mut encoder, options, size)?;
    } else {
        while let bytes @ [_, ..] = fill_buf(&mut input)? {
            let len = bytes.len().min(ENCODE_CHUNK_LEN);
            encoder.push(&bytes[..len])?;
            input.consume(len);
            encoder.drain(&mut write)?;
        }
    }
    encoder.end()?;
    encoder.drain(write)?;
    let (uncompressed, compressed) = encoder.totals();
    Ok(Sizes { compressed, uncompressed })
}

/// Returns `None` if the input is to be encoded in one piece, on the calling thread.
fn pipeline_size(
    encoder: &Encoder,
    options: &Options,
    threads: NonZeroUsize,
) -> Option<PipelineSize> {
    // A piece's output is at most twice its input, and either buffer may be half empty. The rest is
    // for a dictionary, or for a run of very long Huffman codes.
    let job_memory = 6 * encoder.piece_size() + (4 << 20);
    if options.is_text() {
        None
    } else if options.format().is_huffman() {
        PipelineSize::for_short_jobs(threads, job_memory)
    } else {
        PipelineSize::for_long_jobs(threads, job_memory)
    }
}

/// Workers encode each piece as if it were the first. Where the piece before was too compressible
/// to be worth a cut, that work is dropped and its encoder goes on here. So the data alone decides
/// the output.
fn encode_pieces(
    input: &mut impl BufRead,
    mut write: impl FnMut(&[u8]) -> io::Result<usize>,
    encoder: &mut Encoder,
    options: &Options,
    size: PipelineSize,
) -> io::Result<()> {
    let piece_len = encoder.piece_size();
    let pieces = LazyLock::new(|| PieceEncoder::new(options));
    let work = |piece: &mut Piece, (): &mut ()| pieces.encode(piece);
    with_pipeline(size, work, |pipeline| {
        let (mut more, mut cut) = (true, true);
        loop {
            let mut alone = None;
            // Speculating pays only while cuts are being made.
            while more && alone.is_none() && !pipeline.is_full() && (cut || pipeline.is_empty()) {
                let mut piece = pipeline.reuse().unwrap_or_default();
                read_up_to(input, piece_len, &mut piece.input)?;
                more = piece.input.len() == piece_len;
                if cut && (more || !pipeline.is_empty()) {
                    pipeline.submit(piece);
                } else {
                    alone = Some(piece);
                }
            }
            let Some(mut piece) = alone.or_else(|| pipeline.next()) else { return Ok(()) };
            encoder.append_piece(&mut piece, cut, &mut write)?;
            cut = piece.ends_in_cut();
            pipeline.recycle(piece);
        }
    })
}
