//! The data that is embedded in the page as JSON. `web/src/content.js` declares the same types for
//! the script, and documents every field.

use std::io::{self, Read};
use std::ops::Range;

use serde::Serialize;

use super::window;
use crate::input::SeekableInput;
use crate::parse::field::Field;
use crate::render::drawing::NodeId;

/// Everything that the script draws.
#[derive(Serialize)]
pub(super) struct Content<'a> {
    pub(super) name: &'a str,
    pub(super) remark: Option<&'a str>,
    pub(super) notes: Vec<PageNote>,
    pub(super) fault: Option<FaultPanel<'a>>,
    pub(super) symbols: Vec<String>,
    pub(super) sections: Vec<SectionTree>,
    pub(super) file: Vec<FileChunk>,
    pub(super) rows: &'a [Row],
    pub(super) focus: usize,
}

/// A message above the views.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PageNote {
    pub(super) text: String,
    pub(super) is_error: bool,
}

/// The panel that shows a diagnosis.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FaultPanel<'a> {
    pub(super) title: String,
    pub(super) step: Option<usize>,
    pub(super) first_difference: Option<u64>,
    pub(super) expected: FaultSide<'a>,
    pub(super) found: FaultSide<'a>,
    pub(super) lines: Vec<String>,
    pub(super) causes: Vec<[&'static str; 2]>,
}

/// The expected or the actual half of a [`FaultPanel`].
#[derive(Serialize)]
pub(super) struct FaultSide<'a> {
    pub(super) description: &'a str,
    pub(super) fields: &'a [Field],
}

/// The trie or tree of one section, as arrays that are indexed by node.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SectionTree {
    format: Option<String>,
    is_huffman: bool,
    parents: Vec<NodeId>,
    edges: Vec<u8>,
    names: Vec<Option<u16>>,
}

impl SectionTree {
    /// Converts the section at `index`, keeping only the nodes that exist by the last `shown` row.
    pub(super) fn new(index: usize, section: &window::Section, shown: &[Row]) -> Self {
        let last = shown[..shown.partition_point(|row| row.section <= index)].last();
        let count = last.filter(|row| row.section == index).map_or(0, |row| row.nodes);
        let (nodes, format) = (&section.drawing.nodes[..count], section.format());
        Self {
            format: format.map(|format| format.to_string()),
            is_huffman: format.is_some_and(|format| format.is_huffman()),
            parents: nodes.iter().map(|node| node.parent).collect(),
            edges: nodes.iter().map(|node| node.edge).collect(),
            names: nodes.iter().map(|node| node.name).collect(),
        }
    }
}

/// Consecutive bytes of the encoded file.
#[derive(Serialize)]
pub(super) struct FileChunk {
    offset: u64,
    bytes: Vec<u8>,
}

impl FileChunk {
    /// Reads the bytes that `rows` cover, with a few more on either side. There can be several
    /// chunks, because any amount of white space or trailer may lie between two rows.
    pub(super) fn read_all(input: &mut SeekableInput, rows: &[Row]) -> io::Result<Vec<Self>> {
        const CONTEXT_BYTES: u64 = 16;
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for bits in rows.iter().flat_map(Row::bit_ranges) {
            let bytes = (bits.start / 8).saturating_sub(CONTEXT_BYTES)
                ..bits.end.div_ceil(8) + CONTEXT_BYTES;
            match ranges.last_mut() {
                Some(last) if bytes.start <= last.end => last.end = last.end.max(bytes.end),
                _ => ranges.push(bytes),
            }
        }
        let read = |Range { start: offset, end }| {
            let mut bytes = Vec::new();
            input.open(offset)?.take(end - offset).read_to_end(&mut bytes)?;
            Ok(Self { offset, bytes })
        };
        ranges.into_iter().map(read).collect()
    }
}

/// One step of the page.
#[derive(Default, Serialize)]
pub(super) struct Row {
    pub(super) id: String,
    pub(super) kind: &'static str,
    pub(super) bit: u64,
    pub(super) cells: Vec<String>,
    pub(super) label: String,
    pub(super) explanation: String,
    pub(super) spans: Vec<Span>,
    pub(super) original: u64,
    pub(super) text: StepText,
    pub(super) section: usize,
    pub(super) nodes: usize,
    pub(super) used: Option<NodeId>,
    pub(super) added: Option<NodeId>,
}

impl Row {
    /// Returns the index of the row that contains this `bit` of the file, if there is one.
    pub(super) fn index_at_bit(bit: u64, rows: &[Self]) -> Option<usize> {
        let index = rows.partition_point(|row| row.bit <= bit).checked_sub(1)?;
        let contains_bit =
            |row: &Self| row.kind == "end" || row.spans.iter().any(|span| bit < span.end);
        (index + 1 < rows.len() || contains_bit(&rows[index])).then_some(index)
    }

    /// Returns the bit range of each span, after an empty range at the row's own position.
    fn bit_ranges(&self) -> impl Iterator<Item = Range<u64>> {
        let spans = self.spans.iter().map(|span| span.start..span.end);
        std::iter::once(self.bit..self.bit).chain(spans)
    }
}

/// A field and its position in the file, in bits.
#[derive(Serialize)]
pub(super) struct Span {
    pub(super) start: u64,
    pub(super) end: u64,
    #[serde(flatten)]
    pub(super) field: Field,
}

/// The bytes of the original that one step produces.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StepText {
    bytes: Vec<u8>,
    omitted: usize,
    new_symbol_index: Option<usize>,
}

/// Which byte of a word is the new symbol.
#[derive(Clone, Copy)]
pub(super) enum NewSymbol {
    First,
    Last,
}

impl StepText {
    /// Keeps only the first and last bytes of a long word.
    pub(super) fn new(word: &[u8], new_symbol: Option<NewSymbol>) -> Self {
        const END_LEN: usize = 32;
        let omitted = if word.len() > 4 * END_LEN { word.len() - 2 * END_LEN } else { 0 };
        let bytes = match omitted {
            0 => word.to_vec(),
            _ => [&word[..END_LEN], &word[END_LEN + omitted..]].concat(),
        };
        let new_symbol_index = new_symbol.map(|new_symbol| match new_symbol {
            NewSymbol::First => 0,
            NewSymbol::Last => bytes.len().saturating_sub(1),
        });
        Self { bytes, omitted, new_symbol_index }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }
}

/// Returns the text to show for each byte value. Quotes are not escaped, because the page does not
/// put quotes around the original.
pub(super) fn escaped_bytes() -> Vec<String> {
    let escape = |byte: u8| match byte {
        b'\'' | b'"' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    (0..=u8::MAX).map(escape).collect()
}
