//! All that the page's script is told. `web/src/content.js` has the same types, and their meaning.

use std::io::{self, Read};
use std::ops::Range;

use serde::Serialize;

use super::window;
use crate::drawing::NodeId;
use crate::field::Field;
use crate::source::Source;

#[derive(Serialize)]
pub(super) struct Content<'a> {
    pub(super) name: &'a str,
    pub(super) remark: Option<&'a str>,
    pub(super) notes: Vec<Note>,
    pub(super) fault: Option<Fault<'a>>,
    pub(super) symbols: Vec<String>,
    pub(super) scenes: Vec<Scene>,
    pub(super) file: Vec<Run>,
    pub(super) rows: &'a [Row],
    pub(super) focus: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Note {
    pub(super) text: String,
    pub(super) is_bad: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Fault<'a> {
    pub(super) title: String,
    pub(super) step: Option<usize>,
    pub(super) departs_at: Option<u64>,
    pub(super) expected: Side<'a>,
    pub(super) found: Side<'a>,
    pub(super) lines: Vec<String>,
    pub(super) causes: Vec<[&'static str; 2]>,
}

#[derive(Serialize)]
pub(super) struct Side<'a> {
    pub(super) words: &'a str,
    pub(super) fields: &'a [Field],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scene {
    format: Option<String>,
    is_huffman: bool,
    parents: Vec<NodeId>,
    edges: Vec<u8>,
    names: Vec<Option<u16>>,
}

impl Scene {
    /// The scene with this index, with the nodes that the `shown` rows have.
    pub(super) fn of((index, scene): (usize, &window::Scene), shown: &[Row]) -> Self {
        let last = shown[..shown.partition_point(|row| row.scene <= index)].last();
        let count = last.filter(|row| row.scene == index).map_or(0, |row| row.nodes);
        let (nodes, format) = (&scene.drawing.nodes[..count], scene.format());
        Self {
            format: format.map(|format| format.to_string()),
            is_huffman: format.is_some_and(|format| format.is_huffman()),
            parents: nodes.iter().map(|node| node.parent).collect(),
            edges: nodes.iter().map(|node| node.edge).collect(),
            names: nodes.iter().map(|node| node.name).collect(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Run {
    offset: u64,
    bytes: Vec<u8>,
}

impl Run {
    /// The bytes of `rows`, and a few on either side. White space or a trailer of any length may
    /// lie between two rows, so there can be gaps.
    pub(super) fn all(source: &mut Source, rows: &[Row]) -> io::Result<Vec<Self>> {
        const CONTEXT: u64 = 16;
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for bits in rows.iter().flat_map(Row::bit_ranges) {
            let bytes = (bits.start / 8).saturating_sub(CONTEXT)..bits.end.div_ceil(8) + CONTEXT;
            match ranges.last_mut() {
                Some(last) if bytes.start <= last.end => last.end = last.end.max(bytes.end),
                _ => ranges.push(bytes),
            }
        }
        let read = |Range { start: offset, end }| {
            let mut bytes = Vec::new();
            source.open(offset)?.take(end - offset).read_to_end(&mut bytes)?;
            Ok(Self { offset, bytes })
        };
        ranges.into_iter().map(read).collect()
    }
}

#[derive(Default, Serialize)]
pub(super) struct Row {
    pub(super) id: String,
    pub(super) kind: &'static str,
    pub(super) bit: u64,
    pub(super) cells: Vec<String>,
    pub(super) label: String,
    pub(super) says: String,
    pub(super) spans: Vec<Span>,
    pub(super) original: u64,
    pub(super) text: Text,
    pub(super) scene: usize,
    pub(super) nodes: usize,
    pub(super) used: Option<NodeId>,
    pub(super) added: Option<NodeId>,
}

impl Row {
    /// Which of `rows` holds this `bit` of the file, if they reach it.
    pub(super) fn holding(bit: u64, rows: &[Self]) -> Option<usize> {
        let at = rows.partition_point(|row| row.bit <= bit).checked_sub(1)?;
        let holds = |row: &Self| row.kind == "end" || row.spans.iter().any(|span| bit < span.end);
        (at + 1 < rows.len() || holds(&rows[at])).then_some(at)
    }

    /// The bits of each span, and its own place even if it has none.
    fn bit_ranges(&self) -> impl Iterator<Item = Range<u64>> {
        let spans = self.spans.iter().map(|span| span.start..span.end);
        std::iter::once(self.bit..self.bit).chain(spans)
    }
}

#[derive(Serialize)]
pub(super) struct Span {
    pub(super) start: u64,
    pub(super) end: u64,
    #[serde(flatten)]
    pub(super) field: Field,
}

#[derive(Default, Serialize)]
pub(super) struct Text {
    bytes: Vec<u8>,
    omitted: usize,
    fresh: Option<usize>,
}

/// Which byte of a word is the new symbol.
#[derive(Clone, Copy)]
pub(super) enum Fresh {
    First,
    Last,
}

impl Text {
    /// A long word keeps its two ends.
    pub(super) fn new(word: &[u8], fresh: Option<Fresh>) -> Self {
        const END: usize = 32;
        let omitted = if word.len() > 4 * END { word.len() - 2 * END } else { 0 };
        let bytes = match omitted {
            0 => word.to_vec(),
            _ => [&word[..END], &word[END + omitted..]].concat(),
        };
        let fresh = fresh.map(|fresh| match fresh {
            Fresh::First => 0,
            Fresh::Last => bytes.len().saturating_sub(1),
        });
        Self { bytes, omitted, fresh }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }
}

/// Each byte value as running text shows it, where quotes need no escape.
pub(super) fn symbols() -> Vec<String> {
    let show = |byte: u8| match byte {
        b'\'' | b'"' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    (0..=u8::MAX).map(show).collect()
}
