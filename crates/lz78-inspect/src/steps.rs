//! A file as a sequence of steps.

use std::io::{self, Read};
use std::ops::Range;
use std::{fmt, mem};

use lz78_core::huffman::{Code, Tree};
use lz78_core::{Format, Header, Summary};

use crate::checked::Checked;
use crate::gap::{self, Gap};
use crate::huffman::{Head, read_symbol};
use crate::lz78::{Layout, PairReader};
use crate::lzw::CodeReader;
use crate::phrase::{Meaning, Phrase, PhraseReader};
use crate::scanner::Scanner;

/// One thing that a file holds. Offsets count from the start of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// A stream starts.
    #[non_exhaustive]
    Stream {
        /// Its first byte.
        offset: u64,
        /// What the header of any format says.
        header: Header,
        /// What this format's says besides, if that can be read. LZ78's has no more.
        parameters: Option<Parameters>,
    },
    /// A pair of LZ78, or a code of `.Z`.
    Phrase(Phrase),
    /// The phrase before has emptied the dictionary.
    Reset,
    /// The tree of a Huffman stream.
    #[non_exhaustive]
    Tree {
        /// The tree.
        tree: Tree,
        /// The bit after its dump, where the symbols start.
        payload: u64,
    },
    /// A tree's dump, as far as it makes sense. HC's too is spelled with `L` and `I`.
    BrokenTree(Vec<u8>),
    /// A Huffman code.
    #[non_exhaustive]
    Symbol {
        /// Its first bit.
        bit: u64,
        /// How many bits it has.
        width: u32,
        /// What it stands for.
        symbol: u8,
    },
    /// The bytes of a checksum trailer.
    Trailer(Range<u64>),
}

/// The fields that only one format's header has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameters {
    /// Of `.Z`.
    #[non_exhaustive]
    Lzw {
        /// The widest code.
        max_bits: u32,
        /// Whether code 256 is CLEAR.
        block_mode: bool,
    },
    /// Of Huffman.
    #[non_exhaustive]
    Huffman {
        /// The bytes in the tree's dump.
        tree_size: usize,
        /// The bytes in the original.
        original_size: u64,
    },
    /// Of HC.
    #[non_exhaustive]
    Hc {
        /// The leaves of the tree.
        leaves: u16,
        /// The bytes in the original.
        original_size: u64,
    },
}

/// The [`Step`]s of a file, as far as it can be read.
///
/// An item is an error only if reading fails. Damage just ends the steps, or does not show in them
/// at all, so call [`finish`](Self::finish) to learn whether the file is sound.
pub struct Steps<R> {
    file: Scanner<Checked<R>>,
    stage: Stage,
    /// The last phrase emptied the dictionary, which is still to be told.
    emptied: bool,
}

/// What comes next in the file.
enum Stage {
    FirstHeader,
    Header(Header),
    Pairs(Box<PairReader>),
    Codes(Box<CodeReader>),
    Tree(Head),
    Symbols { tree: Tree, left: u64, code: Code },
    Gap { after_text: bool },
    End,
}

impl<R: Read> Steps<R> {
    /// Starts on a file in any format. It reads in blocks, so `input` needs no buffer.
    pub fn new(input: R) -> Self {
        let file = Scanner::new(Checked::new(input), 0);
        Self { file, stage: Stage::FirstHeader, emptied: false }
    }

    /// Passes over the steps that are left, and ends as decoding the file would: with the same
    /// summary, or the same [`lz78_core::Error`] inside the error.
    pub fn finish(self) -> io::Result<Summary> {
        self.file.into_inner().finish()
    }

    /// Goes through a stage, or through one item of it. Some give no step.
    fn advance(&mut self) -> io::Result<Option<Step>> {
        let file = &mut self.file;
        let (step, next) = match mem::replace(&mut self.stage, Stage::End) {
            Stage::FirstHeader => (None, gap::header(file)?.map(Stage::Header)),
            Stage::Header(header) => {
                let offset = file.offset();
                let (parameters, next) = read_header(file, header)?;
                (Some(Step::Stream { offset, header, parameters }), next)
            }
            Stage::Pairs(mut pairs) => {
                let phrase = take_phrase(&mut *pairs, file, &mut self.emptied)?;
                let next = match phrase.as_ref().map(|phrase| &phrase.meaning) {
                    None | Some(Meaning::Undefined) => None,
                    Some(Meaning::Stop) => Some(Stage::Gap { after_text: pairs.text }),
                    Some(_) => Some(Stage::Pairs(pairs)),
                };
                (phrase.map(Step::Phrase), next)
            }
            Stage::Codes(mut codes) => {
                let phrase = take_phrase(&mut *codes, file, &mut self.emptied)?;
                let goes_on = phrase.as_ref().is_some_and(|it| it.meaning != Meaning::Undefined);
                (phrase.map(Step::Phrase), goes_on.then_some(Stage::Codes(codes)))
            }
            Stage::Tree(head) => match head.tree() {
                Ok(tree) => (
                    Some(Step::Tree { tree: tree.clone(), payload: file.bit() }),
                    Some(Stage::Symbols { tree, left: head.size, code: Code::new() }),
                ),
                Err(at) => (Some(Step::BrokenTree(head.dump[..at].to_vec())), None),
            },
            Stage::Symbols { left: 0, .. } => (None, Some(Stage::Gap { after_text: false })),
            Stage::Symbols { tree, left, mut code } => {
                let bit = file.bit();
                let Some(symbol) = read_symbol(file, &tree, &mut code)? else { return Ok(None) };
                let step = Step::Symbol { bit, width: code.bits().len() as u32, symbol };
                (Some(step), Some(Stage::Symbols { tree, left: left - 1, code }))
            }
            Stage::Gap { after_text } => {
                let gap = Gap::read(file, after_text)?;
                (gap.trailer.map(Step::Trailer), gap.next.map(Stage::Header))
            }
            Stage::End => (None, None),
        };
        self.stage = next.unwrap_or(Stage::End);
        Ok(step)
    }
}

/// Takes the `header` that `file` stands at, and gives the stage after it.
fn read_header(
    file: &mut Scanner<impl Read>,
    header: Header,
) -> io::Result<(Option<Parameters>, Option<Stage>)> {
    Ok(match header.format {
        Format::Lz78 => {
            let pairs = PairReader::new(file, header.text, Layout::default());
            (None, Some(Stage::Pairs(pairs.into())))
        }
        Format::Lzw if let Some(codes) = CodeReader::new(file)? => {
            let (max_bits, block_mode) = (codes.layout.max_bits(), codes.layout.block_mode());
            (Some(Parameters::Lzw { max_bits, block_mode }), Some(Stage::Codes(codes.into())))
        }
        format
            if format.is_huffman()
                && let Some(head) = Head::read(file, format)? =>
        {
            let sizes = match format {
                Format::Hc => Parameters::Hc { leaves: head.tree_size, original_size: head.size },
                _ => Parameters::Huffman { tree_size: head.dump_size(), original_size: head.size },
            };
            (Some(sizes), Some(Stage::Tree(head)))
        }
        _ => (None, None),
    })
}

fn take_phrase(
    reader: &mut impl PhraseReader,
    file: &mut Scanner<impl Read>,
    emptied: &mut bool,
) -> io::Result<Option<Phrase>> {
    Ok(reader.read(file)?.inspect(|phrase| *emptied = reader.accept(phrase)))
}

impl<R: Read> Iterator for Steps<R> {
    type Item = io::Result<Step>;

    fn next(&mut self) -> Option<Self::Item> {
        if mem::take(&mut self.emptied) {
            return Some(Ok(Step::Reset));
        }
        while !matches!(self.stage, Stage::End) {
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
