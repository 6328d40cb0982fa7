//! Selects the steps that go on the page.
//!
//! A large file has too many steps for one page. A window of fixed size therefore slides along the
//! file until the *focus*, the step at which the page opens, is in its middle. Memory use does not
//! grow with the file.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

use lz78_core::io::DecodeReader;
use lz78_core::lz78::START;
use lz78_core::lzw::CLEAR;
use lz78_core::{Error, Format, Header};

use super::header::{self, HeaderField};
use crate::input::SeekableInput;
use crate::parse::huffman::{dump_nodes, node_tag_width};
use crate::parse::phrase::{Meaning, Phrase};
use crate::parse::steps::{Parameters, Step, Steps};
use crate::render::drawing::{Drawing, NodeId, PhraseNodes};

/// The number of steps in a window. A Huffman tree's nodes are added all at once, so they can make
/// the window larger.
const MAX_STEPS: usize = 4096;

/// Where the page opens. If no step matches, it opens at the last step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Focus {
    /// The first pair or code.
    Start,
    /// The step that produces this byte of the original.
    Original(u64),
    /// The first step that starts at or after this bit of the file.
    Bit(u64),
    #[default]
    End,
}

/// A step of the page. These are finer than the parser's [`Step`]s: each header field and each node
/// of a tree dump is a step of its own.
pub(super) struct PageStep {
    /// The position of the step's first bit. `None` for a reset and for the end, which have no
    /// bits.
    pub(super) bit: Option<u64>,
    /// The number of bytes of the original that earlier steps produced.
    pub(super) original: u64,
    /// The number of pairs or codes in the stream so far, including this step.
    pub(super) number: u64,
    /// The number of nodes in the section's drawing after this step.
    pub(super) nodes: usize,
    pub(super) kind: StepKind,
}

pub(super) enum StepKind {
    Header {
        field_kind: HeaderField,
        width: u32,
    },
    /// A node of a tree dump. `symbol` is `None` for an inner node, and `id` is `None` if the tree
    /// is damaged and so has no drawing.
    Node {
        symbol: Option<u8>,
        id: Option<NodeId>,
    },
    /// A pair or code. A word can be 64 KB long, so the word in `phrase` is left empty, and is
    /// rebuilt from the drawing when needed.
    Phrase {
        phrase: Phrase,
        highlights: PhraseNodes,
        next_code: u32,
    },
    Symbol {
        symbol: u8,
        width: u32,
    },
    Reset,
    Trailer {
        len: u64,
    },
    /// The end of the file, or the point after which nothing can be parsed.
    End,
}

/// Consecutive steps that share one trie or tree. Each stream and each reset starts a new section.
#[derive(Default)]
pub(super) struct Section {
    /// `None` if the file has no complete header.
    pub(super) stream: Option<StreamInfo>,
    pub(super) drawing: Drawing,
    /// For a Huffman stream, how often each symbol occurs in the whole payload.
    pub(super) counts: Vec<u64>,
    pub(super) steps: VecDeque<PageStep>,
}

impl Section {
    pub(super) fn format(&self) -> Option<Format> {
        self.stream.map(|stream| stream.header.format)
    }

    /// Fills in `counts` for a Huffman stream. This uses the real decoder, which is many times
    /// faster than iterating over the steps.
    fn count_symbols(&mut self, input: &mut SeekableInput) -> io::Result<()> {
        let Some(StreamInfo { offset, parameters: Some(parameters), .. }) = self.stream else {
            return Ok(());
        };
        let (Parameters::Huffman { original_size, .. } | Parameters::Hc { original_size, .. }) =
            parameters
        else {
            return Ok(());
        };
        self.counts = vec![0; 256];
        for symbol in
            BufReader::new(DecodeReader::new(input.open(offset)?).take(original_size)).bytes()
        {
            match symbol {
                Ok(symbol) => self.counts[usize::from(symbol)] += 1,
                // Damage is reported elsewhere. Here it only ends the counting.
                Err(error) => return error.downcast::<Error>().map(drop),
            }
        }
        Ok(())
    }
}

/// The position and header of the stream that a section belongs to.
#[derive(Clone, Copy)]
pub(super) struct StreamInfo {
    pub(super) offset: u64,
    pub(super) header: Header,
    pub(super) parameters: Option<Parameters>,
}

impl StreamInfo {
    /// Returns the code of the first word that is added to a new dictionary.
    fn first_code(self) -> u32 {
        match self.parameters {
            Some(Parameters::Lzw { block_mode, .. }) => u32::from(CLEAR) + u32::from(block_mode),
            _ => START.into(),
        }
    }
}

/// The steps around the focus.
pub(super) struct Window {
    /// Never empty.
    pub(super) sections: VecDeque<Section>,
    /// The index of the focus among the steps of all sections.
    pub(super) focus: usize,
    /// Whether the window holds every step of the file.
    pub(super) is_whole: bool,
}

impl Window {
    pub(super) fn around(focus: Focus, input: &mut SeekableInput) -> io::Result<Self> {
        let mut builder = WindowBuilder {
            focus,
            sections: [Section::default()].into(),
            ..WindowBuilder::default()
        };
        let mut stopped_early = false;
        for step in Steps::new(input.open(0)?) {
            stopped_early = builder.is_full();
            if stopped_early {
                break;
            }
            builder.add_step(step?);
        }
        if !stopped_early && !builder.ends_with_undefined_code() {
            builder.push(None, 0, StepKind::End);
        }
        builder.sections.iter_mut().try_for_each(|section| section.count_symbols(input))?;
        let focus =
            builder.focus_index.map_or(builder.len - 1, |index| (index - builder.dropped) as usize);
        Ok(Self {
            sections: builder.sections,
            focus,
            is_whole: !stopped_early && builder.dropped == 0,
        })
    }

    pub(super) fn first_bit(&self) -> u64 {
        self.sections
            .iter()
            .flat_map(|section| &section.steps)
            .find_map(|step| step.bit)
            .unwrap_or(0)
    }
}

/// Builds a [`Window`] by adding steps at the back and dropping them from the front.
#[derive(Default)]
struct WindowBuilder {
    focus: Focus,
    sections: VecDeque<Section>,
    /// The number of steps in all sections.
    len: usize,
    /// The number of steps that have been dropped from the front.
    dropped: u64,
    /// The index of the focus among all steps of the file, once it has been reached.
    focus_index: Option<u64>,
    /// The number of bytes of the original so far.
    original: u64,
    /// The number of pairs or codes in the current stream so far.
    number: u64,
    next_code: u32,
    /// The position in bits just after the current stream's header.
    header_end: u64,
}

impl WindowBuilder {
    fn current_section(&mut self) -> &mut Section {
        self.sections.back_mut().expect("there is always a section")
    }

    /// Returns whether the focus has reached the middle of the window, after which no step is
    /// dropped.
    fn focus_is_centred(&self) -> bool {
        self.focus_index.is_some_and(|index| index - self.dropped <= MAX_STEPS as u64 / 2)
    }

    fn is_full(&self) -> bool {
        self.len >= MAX_STEPS && self.focus_is_centred()
    }

    /// Returns whether the last step is an undefined code, which makes a separate end step
    /// unnecessary.
    fn ends_with_undefined_code(&mut self) -> bool {
        match self.current_section().steps.back().map(|step| &step.kind) {
            Some(StepKind::Phrase { phrase, .. }) => phrase.meaning == Meaning::Undefined,
            _ => false,
        }
    }

    fn add_step(&mut self, step: Step) {
        match step {
            Step::Stream { offset, header, parameters } => {
                self.start_section(StreamInfo { offset, header, parameters });
                (self.number, self.header_end) = (0, 8 * offset);
                let mut fields = header::fields(header.format);
                if header.format == Format::Huffman && parameters.is_none() {
                    // The file ends inside the last field.
                    fields = &fields[..fields.len() - 1];
                }
                for &(field_kind, width) in fields {
                    self.push(Some(self.header_end), 0, StepKind::Header { field_kind, width });
                    self.header_end += u64::from(width);
                }
            }
            Step::Phrase(mut phrase) => {
                let highlights = self.current_section().drawing.add_phrase(&phrase);
                let next_code = self.next_code;
                self.next_code += u32::from(phrase.defines.is_some());
                self.number += 1;
                let len = match &mut phrase.meaning {
                    Meaning::Word(word) => std::mem::take(word).len(),
                    _ => 0,
                };
                self.push(
                    Some(phrase.bit),
                    len,
                    StepKind::Phrase { phrase, highlights, next_code },
                );
            }
            Step::Reset => {
                if let Some(stream) = self.current_section().stream {
                    self.start_section(stream);
                }
                self.push(None, 0, StepKind::Reset);
            }
            Step::Tree { tree, .. } => {
                let section = self.current_section();
                section.drawing = Drawing::from_tree(&tree);
                // The header's steps show the complete tree too.
                section.steps.iter_mut().for_each(|step| step.nodes = section.drawing.nodes.len());
                self.add_tree_dump(&tree.dump());
            }
            Step::BrokenTree(dump) => self.add_tree_dump(&dump),
            Step::Symbol { bit, width, symbol } => {
                self.number += 1;
                self.push(Some(bit), 1, StepKind::Symbol { symbol, width });
            }
            Step::Trailer(bytes) => {
                let len = bytes.end - bytes.start;
                self.push(Some(8 * bytes.start), 0, StepKind::Trailer { len });
            }
        }
    }

    fn start_section(&mut self, stream: StreamInfo) {
        let format = stream.header.format;
        let drawing =
            if format.is_huffman() { Drawing::default() } else { Drawing::empty_trie(format) };
        self.sections.pop_back_if(|last| last.steps.is_empty());
        self.sections.push_back(Section { stream: Some(stream), drawing, ..Section::default() });
        self.next_code = stream.first_code();
    }

    fn add_tree_dump(&mut self, dump: &[u8]) {
        let Some(stream) = self.current_section().stream else { return };
        let (mut bit, mut ids) =
            (self.header_end, self.current_section().drawing.post_order().into_iter());
        for symbol in dump_nodes(dump) {
            self.push(Some(bit), 0, StepKind::Node { symbol, id: ids.next() });
            bit += u64::from(node_tag_width(stream.header.format) + symbol.map_or(0, |_| u8::BITS));
        }
    }

    /// Adds a step that produces `len` bytes of the original, and slides the window if necessary.
    fn push(&mut self, bit: Option<u64>, len: usize, kind: StepKind) {
        let (original, number) = (self.original, self.number);
        self.original += len as u64;
        let is_reached = match self.focus {
            Focus::Start => number > 0,
            Focus::Original(offset) => self.original > offset,
            Focus::Bit(wanted) => bit.is_some_and(|bit| bit >= wanted),
            Focus::End => false,
        };
        if is_reached && self.focus_index.is_none() {
            self.focus_index = Some(self.dropped + self.len as u64);
        }
        let section = self.current_section();
        let nodes = section.drawing.nodes.len();
        section.steps.push_back(PageStep { bit, original, number, nodes, kind });
        self.len += 1;
        if self.len > MAX_STEPS && !self.focus_is_centred() {
            self.sections[0].steps.pop_front();
            self.sections.pop_front_if(|first| first.steps.is_empty());
            (self.len, self.dropped) = (self.len - 1, self.dropped + 1);
        }
    }
}
