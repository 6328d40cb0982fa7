//! The iterator over the steps of a file: a state machine that calls each format's parser in turn.

use std::io::{self, Read};
use std::ops::Range;
use std::{fmt, mem};

use lz78_core::huffman::{Code, Tree};
use lz78_core::{Format, Header, Summary};

use crate::input::Scanner;
use crate::input::VerifyingReader;
use crate::parse::huffman::{HeaderAndTree, read_symbol};
use crate::parse::lz78::{PairLayout, PairReader};
use crate::parse::lzw::CodeReader;
use crate::parse::phrase::{Meaning, Phrase, PhraseReader};
use crate::parse::stream_end::{StreamEnd, peek_header};

/// One item in a compressed file. Offsets count from the start of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// The header of a stream. A file can hold several streams, one after another.
    #[non_exhaustive]
    Stream {
        /// The offset of the stream's first byte.
        offset: u64,
        /// The header fields that all formats have.
        header: Header,
        /// The fields specific to this format. `None` for LZ78, or if they cannot be read.
        parameters: Option<Parameters>,
    },
    /// A pair of LZ78, or a code of `.Z`.
    Phrase(Phrase),
    /// The previous phrase caused a reset of the dictionary.
    Reset,
    /// The tree of a Huffman stream.
    #[non_exhaustive]
    Tree {
        /// The tree, rebuilt from the dump in the file.
        tree: Tree,
        /// The position in bits at which the codes start.
        payload: u64,
    },
    /// The valid part of a damaged tree dump. It uses `L` for a leaf and `I` for an inner node,
    /// even in HC.
    BrokenTree(Vec<u8>),
    /// A Huffman code.
    #[non_exhaustive]
    Symbol {
        /// The position of the code's first bit.
        bit: u64,
        /// The width of the code in bits.
        width: u32,
        /// The byte that the code decodes to.
        symbol: u8,
    },
    /// The offsets of a checksum trailer.
    Trailer(Range<u64>),
}

/// The fields that only one format's header has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameters {
    /// The fields of a `.Z` header.
    #[non_exhaustive]
    Lzw {
        /// The maximum code width in bits.
        max_bits: u32,
        /// Whether code 256 is CLEAR.
        block_mode: bool,
    },
    /// The fields of a Huffman header.
    #[non_exhaustive]
    Huffman {
        /// The size of the tree dump in bytes.
        tree_size: usize,
        /// The size of the original in bytes.
        original_size: u64,
    },
    /// The fields of an HC header.
    #[non_exhaustive]
    Hc {
        /// The number of leaves in the tree.
        leaves: u16,
        /// The size of the original in bytes.
        original_size: u64,
    },
}

/// An iterator over the [`Step`]s of a file, as far as the file can be parsed.
///
/// An item is an error only if reading the input fails. Damage may end the iteration early or may
/// not be visible in the steps at all, so call [`finish`](Self::finish) to learn whether the file
/// is valid.
pub struct Steps<R> {
    file: Scanner<VerifyingReader<R>>,
    state: State,
    /// Whether the next item is a [`Step::Reset`].
    reset_pending: bool,
}

/// What the parser expects next.
enum State {
    FirstHeader,
    Header(Header),
    Pairs(Box<PairReader>),
    Codes(Box<CodeReader>),
    Tree(HeaderAndTree),
    Symbols { tree: Tree, remaining: u64, code: Code },
    StreamEnd { after_text: bool },
    End,
}

impl<R: Read> Steps<R> {
    /// Starts to parse a file in any format. `input` is read in blocks, so it needs no buffer.
    pub fn new(input: R) -> Self {
        let file = Scanner::new(VerifyingReader::new(input), 0);
        Self { file, state: State::FirstHeader, reset_pending: false }
    }

    /// Skips the remaining steps, and returns what decoding the file would return: the summary, or
    /// an error that wraps the [`lz78_core::Error`].
    pub fn finish(self) -> io::Result<Summary> {
        self.file.into_inner().finish()
    }

    /// Parses one item and moves to the next state. Some states produce no step.
    fn advance(&mut self) -> io::Result<Option<Step>> {
        let file = &mut self.file;
        let (step, next) = match mem::replace(&mut self.state, State::End) {
            State::FirstHeader => (None, peek_header(file)?.map(State::Header)),
            State::Header(header) => {
                let offset = file.offset();
                let (parameters, next) = read_header(file, header)?;
                (Some(Step::Stream { offset, header, parameters }), next)
            }
            State::Pairs(mut pairs) => {
                let phrase = read_phrase(&mut *pairs, file, &mut self.reset_pending)?;
                let next = match phrase.as_ref().map(|phrase| &phrase.meaning) {
                    None | Some(Meaning::Undefined) => None,
                    Some(Meaning::Stop) => Some(State::StreamEnd { after_text: pairs.is_text }),
                    Some(_) => Some(State::Pairs(pairs)),
                };
                (phrase.map(Step::Phrase), next)
            }
            State::Codes(mut codes) => {
                let phrase = read_phrase(&mut *codes, file, &mut self.reset_pending)?;
                let is_valid =
                    phrase.as_ref().is_some_and(|phrase| phrase.meaning != Meaning::Undefined);
                (phrase.map(Step::Phrase), is_valid.then_some(State::Codes(codes)))
            }
            State::Tree(head) => match head.tree() {
                Ok(tree) => (
                    Some(Step::Tree { tree: tree.clone(), payload: file.bit() }),
                    Some(State::Symbols { tree, remaining: head.original_size, code: Code::new() }),
                ),
                Err(at) => (Some(Step::BrokenTree(head.dump[..at].to_vec())), None),
            },
            State::Symbols { remaining: 0, .. } => {
                (None, Some(State::StreamEnd { after_text: false }))
            }
            State::Symbols { tree, remaining, mut code } => {
                let bit = file.bit();
                let Some(symbol) = read_symbol(file, &tree, &mut code)? else { return Ok(None) };
                let step = Step::Symbol { bit, width: code.bits().len() as u32, symbol };
                (Some(step), Some(State::Symbols { tree, remaining: remaining - 1, code }))
            }
            State::StreamEnd { after_text } => {
                let stream_end = StreamEnd::read(file, after_text)?;
                (stream_end.trailer.map(Step::Trailer), stream_end.next_header.map(State::Header))
            }
            State::End => (None, None),
        };
        self.state = next.unwrap_or(State::End);
        Ok(step)
    }
}

/// Consumes `header` from `file`. Returns its format-specific fields and the next state.
fn read_header(
    file: &mut Scanner<impl Read>,
    header: Header,
) -> io::Result<(Option<Parameters>, Option<State>)> {
    Ok(match header.format {
        Format::Lz78 => {
            let pairs = PairReader::new(file, header.text, PairLayout::default());
            (None, Some(State::Pairs(pairs.into())))
        }
        Format::Lzw if let Some(codes) = CodeReader::new(file)? => {
            let (max_bits, block_mode) = (codes.layout.max_bits(), codes.layout.block_mode());
            (Some(Parameters::Lzw { max_bits, block_mode }), Some(State::Codes(codes.into())))
        }
        format
            if format.is_huffman()
                && let Some(head) = HeaderAndTree::read(file, format)? =>
        {
            let sizes = match format {
                Format::Hc => {
                    Parameters::Hc { leaves: head.tree_size, original_size: head.original_size }
                }
                _ => Parameters::Huffman {
                    tree_size: head.dump_size(),
                    original_size: head.original_size,
                },
            };
            (Some(sizes), Some(State::Tree(head)))
        }
        _ => (None, None),
    })
}

/// Reads a phrase and adds it to the dictionary. Sets `reset_pending` if that causes a reset.
fn read_phrase(
    reader: &mut impl PhraseReader,
    file: &mut Scanner<impl Read>,
    reset_pending: &mut bool,
) -> io::Result<Option<Phrase>> {
    let phrase = reader.read(file)?;
    if let Some(phrase) = &phrase {
        *reset_pending = reader.update_dictionary(phrase);
    }
    Ok(phrase)
}

impl<R: Read> Iterator for Steps<R> {
    type Item = io::Result<Step>;

    fn next(&mut self) -> Option<Self::Item> {
        if mem::take(&mut self.reset_pending) {
            return Some(Ok(Step::Reset));
        }
        while !matches!(self.state, State::End) {
            if let Some(step) = self.advance().transpose() {
                return Some(step);
            }
        }
        None
    }
}

impl<R: Read> fmt::Debug for Steps<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Steps").field("bit", &self.file.bit()).finish_non_exhaustive()
    }
}
