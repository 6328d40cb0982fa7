//! Encoding a whole input, on one thread or in pieces.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::vec::Vec;

use lz78_bitio::write_some;

use super::pipeline::{Jobs, with_pipeline};
use crate::bits::STEP;
use crate::bits::read::{fill, read_up_to};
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
    while (threads.get() == 1 || histogram.digest.len() < PIECE as u64)
        && let bytes @ [_, ..] = fill(&mut input)?
    {
        let len = bytes.len().min(PIECE);
        histogram.add(&bytes[..len]);
        input.consume(len);
    }
    let work = |(bytes, part): &mut (Vec<u8>, Histogram), (): &mut ()| part.add(bytes);
    with_pipeline(threads, Jobs::Short, work, |pipeline| {
        loop {
            while pipeline.len() < Jobs::Short.depth(threads) && !fill(&mut input)?.is_empty() {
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
    if threads.get() > 1 && !options.is_text() {
        encode_pieces(&mut input, &mut write, &mut encoder, options, threads)?;
    } else {
        while let bytes @ [_, ..] = fill(&mut input)? {
            let len = bytes.len().min(STEP);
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

/// Workers encode each piece as if it were the first. Where the piece before was too compressible
/// to be worth a cut, that work is dropped and its encoder goes on here. So the data alone decides
/// the output.
fn encode_pieces(
    input: &mut impl BufRead,
    mut write: impl FnMut(&[u8]) -> io::Result<usize>,
    encoder: &mut Encoder,
    options: &Options,
    threads: NonZeroUsize,
) -> io::Result<()> {
    let size = encoder.piece_size();
    let pieces = LazyLock::new(|| PieceEncoder::new(options));
    let work = |piece: &mut Piece, (): &mut ()| pieces.speculate(piece);
    let jobs = if options.format().is_huffman() { Jobs::Short } else { Jobs::Long };
    with_pipeline(threads, jobs, work, |pipeline| {
        let (mut more, mut cut) = (true, true);
        loop {
            let mut alone = None;
            // Speculating pays only while cuts are being made.
            let depth = if cut { jobs.depth(threads) } else { 1 };
            while more && alone.is_none() && pipeline.len() < depth {
                let mut piece = pipeline.reuse().unwrap_or_default();
                read_up_to(input, size, &mut piece.input)?;
                more = piece.input.len() == size;
                if cut && (more || pipeline.len() > 0) {
                    pipeline.submit(piece);
                } else {
                    alone = Some(piece);
                }
            }
            let Some(mut piece) = alone.or_else(|| pipeline.next()) else { return Ok(()) };
            encoder.append(&mut piece, cut, &mut write)?;
            cut = piece.is_cut();
            pipeline.recycle(piece);
        }
    })
}
