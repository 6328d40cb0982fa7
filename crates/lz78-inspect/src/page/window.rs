//! The steps around a place in a file, in memory that does not grow with the file.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

use lz78_core::io::DecodeReader;
use lz78_core::lz78::START;
use lz78_core::lzw::CLEAR;
use lz78_core::{Error, Format, Header};

use super::header::{self, Role};
use crate::drawing::{Drawing, NodeId, Touched};
use crate::huffman::{dump_nodes, mark_width};
use crate::phrase::{Meaning, Phrase};
use crate::source::Source;
use crate::steps::{Parameters, Step, Steps};

/// A tree may take a window beyond this, by its own nodes.
const MAX_MOMENTS: usize = 4096;

/// The place that a window is around. If no moment is there, it is the last one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Focus {
    /// The first pair or code.
    Start,
    /// The moment that gives this byte of the original.
    Original(u64),
    /// The first moment that starts at this bit of the file, or later.
    Bit(u64),
    #[default]
    End,
}

/// A step of the page. They are finer than [`Step`]s, as each field of a header and each node of a
/// tree's dump is one.
pub(super) struct Moment {
    /// Its first bit, if it has bits of its own.
    pub(super) bit: Option<u64>,
    /// How many bytes of the original come before it.
    pub(super) original: u64,
    /// How many pairs or codes its stream has had, itself included.
    pub(super) number: u64,
    /// How many nodes of the scene's drawing exist after it.
    pub(super) nodes: usize,
    pub(super) event: Event,
}

pub(super) enum Event {
    Header {
        role: Role,
        width: u32,
    },
    /// A leaf with its symbol, or an inner node. A broken tree has no drawing for it to be in.
    Node {
        symbol: Option<u8>,
        id: Option<NodeId>,
    },
    /// Its word may have 64 KB, so that is left empty, and spelled from the drawing when needed.
    Phrase {
        phrase: Phrase,
        touched: Touched,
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
    /// The end of the file, or of what can be read of it.
    End,
}

/// Moments that share one trie or tree.
#[derive(Default)]
pub(super) struct Scene {
    /// `None` if the file has no whole header.
    pub(super) stream: Option<Stream>,
    pub(super) drawing: Drawing,
    /// For each symbol of a Huffman stream, how often the whole payload has it.
    pub(super) counts: Vec<u64>,
    pub(super) moments: VecDeque<Moment>,
}

impl Scene {
    pub(super) fn format(&self) -> Option<Format> {
        self.stream.map(|stream| stream.header.format)
    }

    /// The real decoder does that many times as fast as the steps would.
    fn count_symbols(&mut self, source: &mut Source) -> io::Result<()> {
        let Some(Stream { offset, parameters: Some(parameters), .. }) = self.stream else {
            return Ok(());
        };
        let (Parameters::Huffman { original_size, .. } | Parameters::Hc { original_size, .. }) =
            parameters
        else {
            return Ok(());
        };
        self.counts = vec![0; 256];
        for symbol in
            BufReader::new(DecodeReader::new(source.open(offset)?).take(original_size)).bytes()
        {
            match symbol {
                Ok(symbol) => self.counts[usize::from(symbol)] += 1,
                // Damage only ends the symbols.
                Err(error) => return error.downcast::<Error>().map(drop),
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub(super) offset: u64,
    pub(super) header: Header,
    pub(super) parameters: Option<Parameters>,
}

impl Stream {
    /// The code of the first word that a dictionary gains.
    fn first_code(self) -> u32 {
        match self.parameters {
            Some(Parameters::Lzw { block_mode, .. }) => u32::from(CLEAR) + u32::from(block_mode),
            _ => START.into(),
        }
    }
}

pub(super) struct Window {
    /// Never empty. Moments join the last one.
    pub(super) scenes: VecDeque<Scene>,
    /// Which moment is in focus, counted through all scenes.
    pub(super) focus: usize,
    /// No moment of the file is left out.
    pub(super) is_whole: bool,
}

impl Window {
    pub(super) fn around(focus: Focus, source: &mut Source) -> io::Result<Self> {
        let mut walk = Walk { focus, scenes: [Scene::default()].into(), ..Walk::default() };
        let mut is_cut = false;
        for step in Steps::new(source.open(0)?) {
            is_cut = walk.is_full();
            if is_cut {
                break;
            }
            walk.follow(step?);
        }
        if !is_cut && !walk.ends_undefined() {
            walk.push(None, 0, Event::End);
        }
        walk.scenes.iter_mut().try_for_each(|scene| scene.count_symbols(source))?;
        let focus = walk.found.map_or(walk.len - 1, |found| (found - walk.dropped) as usize);
        Ok(Self { scenes: walk.scenes, focus, is_whole: !is_cut && walk.dropped == 0 })
    }

    pub(super) fn first_bit(&self) -> u64 {
        self.scenes.iter().flat_map(|scene| &scene.moments).find_map(|it| it.bit).unwrap_or(0)
    }
}

/// A window that slides along the file.
#[derive(Default)]
struct Walk {
    focus: Focus,
    scenes: VecDeque<Scene>,
    len: usize,
    /// How many moments have slid out.
    dropped: u64,
    /// How many moments of the file come before the focus.
    found: Option<u64>,
    original: u64,
    number: u64,
    next_code: u32,
    /// The bit after the stream's header.
    body: u64,
}

impl Walk {
    fn scene(&mut self) -> &mut Scene {
        self.scenes.back_mut().expect("there is always a scene")
    }

    /// Whether the focus is in the first half, so that the window slides no further.
    fn has_arrived(&self) -> bool {
        self.found.is_some_and(|found| found - self.dropped <= MAX_MOMENTS as u64 / 2)
    }

    fn is_full(&self) -> bool {
        self.len >= MAX_MOMENTS && self.has_arrived()
    }

    /// Whether the last moment is the damage itself.
    fn ends_undefined(&mut self) -> bool {
        let last = self.scene().moments.back().map(|moment| &moment.event);
        matches!(last, Some(Event::Phrase { phrase, .. }) if phrase.meaning == Meaning::Undefined)
    }

    fn follow(&mut self, step: Step) {
        match step {
            Step::Stream { offset, header, parameters } => {
                self.start_scene(Stream { offset, header, parameters });
                (self.number, self.body) = (0, 8 * offset);
                let mut fields = header::layout(header.format);
                if header.format == Format::Huffman && parameters.is_none() {
                    // The file ends in the last of them.
                    fields = &fields[..fields.len() - 1];
                }
                for &(role, width) in fields {
                    self.push(Some(self.body), 0, Event::Header { role, width });
                    self.body += u64::from(width);
                }
            }
            Step::Phrase(mut phrase) => {
                let (touched, next_code) =
                    (self.scene().drawing.add_phrase(&phrase), self.next_code);
                self.next_code += u32::from(phrase.defines.is_some());
                self.number += 1;
                let len = match &mut phrase.meaning {
                    Meaning::Word(word) => std::mem::take(word).len(),
                    _ => 0,
                };
                self.push(Some(phrase.bit), len, Event::Phrase { phrase, touched, next_code });
            }
            Step::Reset => {
                self.scene().stream.into_iter().for_each(|stream| self.start_scene(stream));
                self.push(None, 0, Event::Reset);
            }
            Step::Tree { tree, .. } => {
                let scene = self.scene();
                scene.drawing = Drawing::of_tree(&tree);
                // The tree is drawn whole, from its header on.
                scene.moments.iter_mut().for_each(|it| it.nodes = scene.drawing.nodes.len());
                self.follow_dump(&tree.dump());
            }
            Step::BrokenTree(dump) => self.follow_dump(&dump),
            Step::Symbol { bit, width, symbol } => {
                self.number += 1;
                self.push(Some(bit), 1, Event::Symbol { symbol, width });
            }
            Step::Trailer(bytes) => {
                let len = bytes.end - bytes.start;
                self.push(Some(8 * bytes.start), 0, Event::Trailer { len });
            }
        }
    }

    fn start_scene(&mut self, stream: Stream) {
        let format = stream.header.format;
        let drawing =
            if format.is_huffman() { Drawing::default() } else { Drawing::empty_trie(format) };
        self.scenes.pop_back_if(|last| last.moments.is_empty());
        self.scenes.push_back(Scene { stream: Some(stream), drawing, ..Scene::default() });
        self.next_code = stream.first_code();
    }

    fn follow_dump(&mut self, dump: &[u8]) {
        let Some(stream) = self.scene().stream else { return };
        let (mut bit, mut ids) = (self.body, self.scene().drawing.post_order().into_iter());
        for symbol in dump_nodes(dump) {
            self.push(Some(bit), 0, Event::Node { symbol, id: ids.next() });
            bit += u64::from(mark_width(stream.header.format) + symbol.map_or(0, |_| u8::BITS));
        }
    }

    /// Adds a moment that gives `len` bytes of the original.
    fn push(&mut self, bit: Option<u64>, len: usize, event: Event) {
        let (original, number) = (self.original, self.number);
        self.original += len as u64;
        let is_reached = match self.focus {
            Focus::Start => number > 0,
            Focus::Original(offset) => self.original > offset,
            Focus::Bit(wanted) => bit.is_some_and(|bit| bit >= wanted),
            Focus::End => false,
        };
        if is_reached && self.found.is_none() {
            self.found = Some(self.dropped + self.len as u64);
        }
        let scene = self.scene();
        let nodes = scene.drawing.nodes.len();
        scene.moments.push_back(Moment { bit, original, number, nodes, event });
        self.len += 1;
        if self.len > MAX_MOMENTS && !self.has_arrived() {
            self.scenes[0].moments.pop_front();
            self.scenes.pop_front_if(|first| first.moments.is_empty());
            (self.len, self.dropped) = (self.len - 1, self.dropped + 1);
        }
    }
}
