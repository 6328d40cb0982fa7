//! Encodes a whole input, on one thread or several.

use std::io::{self, BufRead, Write};
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use lz78_bitio::write_some;

use super::pipeline::{PipelineSize, with_pipeline};
use crate::buffers::ENCODE_CHUNK_LEN;
use crate::buffers::buf_read::{fill_buf, read_up_to};
use crate::stream::{Encoder, Options, Piece, PieceEncoder};

/// The sizes in bytes of what [`encode`] read and wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The size of the output, including its header and any trailer.
    pub compressed: u64,
    /// The size of the input.
    pub uncompressed: u64,
}

/// Encodes all of `input` to `output`, on up to `threads` threads. For Huffman, `options` must hold
/// the result of [`count`](super::count()).
///
/// Huffman's output does not depend on `threads`. LZ78 and `.Z` give one result with one thread
/// and a slightly larger one with two or more. The text form always uses one thread.
///
/// On Linux, fewer threads are used if `ulimit -v` or `ulimit -d` leaves too little memory for
/// them. That changes the output only if less than 200 MiB is left (56 MiB for `.Z`): then it is
/// the output of one thread.
///
/// ```
/// use std::num::NonZeroUsize;
/// use lz78_core::{Format, Options, io};
///
/// let (data, threads) = (&b"banana"[..], NonZeroUsize::new(4).unwrap());
/// let options = Options::new(Format::Huffman).histogram(io::count(data, threads)?);
/// let mut compressed = Vec::new();
/// assert_eq!(io::encode(data, &mut compressed, &options, threads)?.compressed, 32);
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
        encode_in_pieces(&mut input, &mut write, &mut encoder, options, size)?;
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

/// Returns the size of the pipeline, or `None` if the input is not to be cut into pieces.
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

/// Encodes `input` in pieces of a fixed size.
///
/// A worker encodes its piece with an empty dictionary. That is usable only if the previous piece
/// ends in a *cut*, which resets the dictionary (see `stream::piece`). Whether it does depends only
/// on the data, so the output does not depend on the number of workers.
fn encode_in_pieces(
    input: &mut impl BufRead,
    mut write: impl FnMut(&[u8]) -> io::Result<usize>,
    encoder: &mut Encoder,
    options: &Options,
    size: PipelineSize,
) -> io::Result<()> {
    let piece_len = encoder.piece_size();
    let piece_encoder = LazyLock::new(|| PieceEncoder::new(options));
    let work = |piece: &mut Piece, (): &mut ()| piece_encoder.encode(piece);
    with_pipeline(size, work, |pipeline| {
        let mut has_more_input = true;
        let mut after_cut = true;
        loop {
            // Keep the workers busy as long as pieces end in cuts. After a piece that does not,
            // their work would probably be wasted, so drain the pipeline and encode on this thread.
            let mut local_piece = None;
            while has_more_input && !pipeline.is_full() && (after_cut || pipeline.is_empty()) {
                let mut piece = pipeline.reuse().unwrap_or_default();
                read_up_to(input, piece_len, &mut piece.input)?;
                has_more_input = piece.input.len() == piece_len;
                let is_only_piece_left = !has_more_input && pipeline.is_empty();
                if !after_cut || is_only_piece_left {
                    local_piece = Some(piece);
                    break;
                }
                pipeline.submit(piece);
            }
            let Some(mut piece) = local_piece.or_else(|| pipeline.next()) else { return Ok(()) };
            encoder.append_piece(&mut piece, after_cut, &mut write)?;
            after_cut = piece.ends_in_cut();
            pipeline.recycle(piece);
        }
    })
}
