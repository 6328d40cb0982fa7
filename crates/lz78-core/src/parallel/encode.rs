//! Encoding a whole input, on one thread or in pieces.

use std::cell::LazyCell;
use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::vec::Vec;

use super::pipeline::{Jobs, with_pipeline};
use crate::bits::buffer::{BitBuffer, STEP};
use crate::huffman::Histogram;
use crate::io::write::drain;
use crate::io::{fill, read_up_to};
use crate::lz78::EpochEnd;
use crate::stream::format_encoder::Codec;
use crate::{Encoder, Format, Options};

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
    const PIECE: usize = 1 << 20;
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
    if threads.get() > 1 && !options.text {
        encode_pieces(&mut input, &mut output, &mut encoder, options, threads)?;
    } else {
        while let bytes @ [_, ..] = fill(&mut input)? {
            let len = bytes.len().min(STEP);
            encoder.push(&bytes[..len])?;
            input.consume(len);
            drain(&mut encoder, &mut output)?;
        }
    }
    encoder.end()?;
    drain(&mut encoder, &mut output)?;
    Ok(Sizes { compressed: encoder.produced, uncompressed: encoder.consumed })
}

/// A piece of the input, and its encoding once there is one.
#[derive(Default)]
struct Piece {
    input: Vec<u8>,
    out: BitBuffer,
    ends: Vec<EpochEnd>,
    /// The output ends where a new codec can go on.
    cut: bool,
    /// The worker's codec, which starts new on the guess that the piece before will be cut.
    codec: Option<Codec>,
}

impl Piece {
    fn encode(&mut self, codec: &mut Codec) {
        self.out.truncate(0);
        self.ends.clear();
        codec.encode(&self.input, &mut self.out, &mut self.ends);
        self.cut = self.input.len() == codec.piece_size()
            && codec.cut(&self.input, &mut self.out, &mut self.ends);
    }
}

/// Workers encode each piece as if it were the first. Where the piece before was too compressible
/// to be worth a cut, that work is dropped and its codec goes on here. So the data alone decides
/// the output.
fn encode_pieces(
    input: &mut impl BufRead,
    output: &mut impl Write,
    encoder: &mut Encoder,
    options: &Options,
    threads: NonZeroUsize,
) -> io::Result<()> {
    let size = encoder.codec.piece_size();
    let new_codec = LazyCell::new(|| Codec::new(options));
    let work = |piece: &mut Piece, (): &mut ()| {
        if let Some(mut codec) = piece.codec.take() {
            piece.encode(&mut codec);
            piece.codec = Some(codec);
        }
    };
    let jobs = if options.format == Format::Huffman { Jobs::Short } else { Jobs::Long };
    with_pipeline(threads, jobs, work, |pipeline| {
        let (mut more, mut cut) = (true, true);
        loop {
            let mut alone = None;
            // Guessing pays only while cuts are being made.
            let depth = if cut { jobs.depth(threads) } else { 1 };
            while more && alone.is_none() && pipeline.len() < depth {
                let mut piece = pipeline.reuse().unwrap_or_default();
                read_up_to(input, size, &mut piece.input)?;
                more = piece.input.len() == size;
                if cut && (more || pipeline.len() > 0) {
                    pipeline.submit(Piece { codec: Some(Codec::clone(&new_codec)), ..piece });
                } else {
                    alone = Some(piece);
                }
            }
            let Some(mut piece) = alone.or_else(|| pipeline.next()) else { return Ok(()) };
            match piece.codec.take() {
                Some(codec) if cut => encoder.codec = codec,
                _ => piece.encode(&mut encoder.codec),
            }
            cut = piece.cut;
            encoder.record(&piece.input, &piece.ends)?;
            for (bytes, count) in piece.out.runs() {
                encoder.out.append_bits(bytes, count);
                drain(encoder, output)?;
            }
            pipeline.recycle(piece);
        }
    })
}
