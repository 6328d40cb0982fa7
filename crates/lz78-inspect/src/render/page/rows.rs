//! Turns each step of a window into a row of the page, with its table cells, explanation and bits.

use std::io;

use lz78_core::{Error, Format, Summary};

use super::content::{NewSymbol, Row, Span, StepText};
use super::explain;
use super::window::{PageStep, Section, StepKind, StreamInfo, Window};
use crate::escape;
use crate::input::DynScanner;
use crate::parse::field::Field;
use crate::parse::phrase::{Meaning, Phrase};
use crate::render::drawing::{NodeId, PhraseNodes};
use crate::render::dump;

/// How many bits to highlight at the start of a trailer.
const TRAILER_BITS: usize = 64;
/// How many bits to highlight after the last step.
const REST_BITS: usize = 32;

/// Builds the rows of `window`, of which there is always at least one. `file` must be positioned at
/// or before the window's first step.
pub(super) fn build(
    window: &Window,
    file: &mut DynScanner,
    decode_result: &Result<Summary, Error>,
    damage_bit: Option<u64>,
) -> io::Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (index, section) in window.sections.iter().enumerate() {
        for step in &section.steps {
            let start = match step.kind {
                // The damage can lie after the last step, for example inside a header that was
                // rejected.
                StepKind::End => damage_bit,
                _ => step.bit,
            };
            let skipped = start.unwrap_or(0).saturating_sub(file.bit());
            file.skip_bits(skipped);
            let PageStep { original, nodes, .. } = *step;
            let row = Row { bit: file.bit(), original, section: index, nodes, ..Row::default() };
            let mut builder = RowBuilder { row, step, section, file };
            match section.stream {
                Some(stream) if !matches!(step.kind, StepKind::End) => {
                    builder.fill(stream, if rows.is_empty() { 0 } else { skipped })?;
                }
                _ => builder.fill_end(decode_result)?,
            }
            rows.push(builder.finish());
        }
    }
    Ok(rows)
}

/// Fills in one row.
struct RowBuilder<'a, 'f> {
    row: Row,
    step: &'a PageStep,
    section: &'a Section,
    /// The encoded file, positioned at the row's next field.
    file: &'a mut DynScanner<'f>,
}

impl RowBuilder<'_, '_> {
    /// Fills in the row for any step except the end. `skipped` is the number of bits between the
    /// previous step and this one.
    fn fill(&mut self, stream: StreamInfo, skipped: u64) -> io::Result<()> {
        let format = stream.header.format;
        match self.step.kind {
            StepKind::Header { field_kind, width } => {
                let (field, explanation) =
                    field_kind.explain(self.file.peek(width as usize / 8)?, format);
                self.describe(
                    "header",
                    format!("header: {} {}", field.name, field.value),
                    explanation,
                );
                self.add_span(field);
            }
            StepKind::Node { symbol, id } => self.fill_node(format, symbol, id),
            StepKind::Phrase { ref phrase, highlights, next_code } => {
                let phrase = self.fill_phrase(stream, phrase.clone(), highlights)?;
                self.row.explanation = explain::phrase(&phrase, next_code, stream, skipped);
            }
            StepKind::Symbol { symbol, width } => self.fill_symbol(symbol, width)?,
            StepKind::Reset => {
                self.describe("reset", "the dictionary is reset".into(), explain::reset(format));
            }
            StepKind::Trailer { len } => {
                let label = format!("checksum trailer: {len} bytes");
                self.describe("trailer", label, explain::trailer(len));
                self.add_raw_span("mark", TRAILER_BITS)?;
                self.file.skip_bits((self.row.bit + 8 * len).saturating_sub(self.file.bit()));
            }
            StepKind::End => unreachable!("the end belongs to no stream"),
        }
        Ok(())
    }

    /// Fills in the row for a pair or code. Returns the phrase with its word restored from the
    /// trie.
    fn fill_phrase(
        &mut self,
        stream: StreamInfo,
        mut phrase: Phrase,
        highlights: PhraseNodes,
    ) -> io::Result<Phrase> {
        let is_pair = stream.header.format == Format::Lz78;
        if let Meaning::Word(word) = &mut phrase.meaning {
            let node = if is_pair { highlights.added } else { highlights.used };
            *word = node.map_or(Vec::new(), |node| self.section.drawing.path(node));
            let new_symbol =
                highlights.added.map(|_| if is_pair { NewSymbol::Last } else { NewSymbol::First });
            self.row.text = StepText::new(word, new_symbol);
        }
        for field in phrase.fields() {
            if stream.header.text {
                self.file.skip_whitespace()?;
                self.add_span_with_len(8 * field.bits.len(), field);
            } else {
                self.add_span(field);
            }
        }
        self.row.kind = if is_pair { "pair" } else { "code" };
        self.row.cells = dump::phrase_cells(self.step.number, &phrase).into();
        (self.row.used, self.row.added) = (highlights.used, highlights.added);
        Ok(phrase)
    }

    fn fill_node(&mut self, format: Format, symbol: Option<u8>, id: Option<NodeId>) {
        let tag = Field::node_tag(format, symbol.is_some());
        let explanation = explain::node(format, symbol, id.map(|id| self.section.drawing.code(id)));
        let label = match symbol {
            Some(symbol) => format!("tree: a leaf for {}", escape::symbol(symbol)),
            None => "tree: join the last two nodes".into(),
        };
        self.describe("tree", label, explanation);
        if let Some((symbol, id)) = symbol.zip(id) {
            self.row.cells = self.code_cells("leaf".into(), symbol, id);
        }
        self.add_span(tag);
        if let Some(symbol) = symbol {
            self.add_span(Field::symbol(symbol));
        }
        self.row.added = id;
    }

    fn fill_symbol(&mut self, symbol: u8, width: u32) -> io::Result<()> {
        let Section { drawing, counts, .. } = self.section;
        // A tree may have two leaves for one symbol, so find the leaf from the bits, not the
        // symbol.
        let mut bits = self.file.peek_bits(width)?;
        let leaf = drawing.descend((0..width).map_while(|_| Some(bits.read(1)? as u8)));
        self.row.kind = "symbol";
        self.row.cells = self.code_cells(self.step.number.to_string(), symbol, leaf);
        self.row.explanation =
            explain::symbol(symbol, width, counts[usize::from(symbol)], counts.iter().sum());
        self.row.text = StepText::new(&[symbol], Some(NewSymbol::Last));
        self.row.used = Some(leaf);
        self.add_span(Field::huffman_code(&drawing.code(leaf), symbol));
        Ok(())
    }

    /// Returns the step's number and position, followed by the leaf's row of the code table.
    fn code_cells(&self, number: String, symbol: u8, leaf: NodeId) -> Vec<String> {
        let count = self.section.counts[usize::from(symbol)];
        let cells = dump::code_cells(symbol, count, &self.section.drawing.code(leaf));
        [number, self.row.bit.to_string()].into_iter().chain(cells).collect()
    }

    fn fill_end(&mut self, decode_result: &Result<Summary, Error>) -> io::Result<()> {
        let label = if decode_result.is_ok() { "the end" } else { "the end of what can be read" };
        self.describe("end", label.into(), explain::end(decode_result));
        self.add_raw_span("rest", REST_BITS)
    }

    fn describe(&mut self, kind: &'static str, label: String, explanation: String) {
        (self.row.kind, self.row.label, self.row.explanation) = (kind, label, explanation);
    }

    fn add_span(&mut self, field: Field) {
        self.add_span_with_len(field.bits.len(), field);
    }

    /// Records that the next `count` bits of the file store `field`, and advances past them.
    fn add_span_with_len(&mut self, count: usize, field: Field) {
        let start = self.file.bit();
        self.file.skip_bits(count as u64);
        self.row.spans.push(Span { start, end: self.file.bit(), field });
    }

    /// Highlights up to `max_bits` bits that have no value to show.
    fn add_raw_span(&mut self, name: &'static str, max_bits: usize) -> io::Result<()> {
        if let Some(field) = Field::peek_raw(name, self.file, max_bits)? {
            self.add_span(field);
        }
        Ok(())
    }

    /// Gives the row its id for the URL, which must not depend on the window. Pairs and codes of
    /// the first stream use their number from `--dump`, and other rows use their kind and position.
    fn finish(self) -> Row {
        let Row { kind, bit, .. } = self.row;
        let is_numbered =
            matches!(self.step.kind, StepKind::Phrase { .. } | StepKind::Symbol { .. });
        let id = match self.section.stream {
            Some(StreamInfo { offset: 0, .. }) if is_numbered => self.step.number.to_string(),
            _ if matches!(self.step.kind, StepKind::End) => kind.into(),
            _ => format!("{kind}-{bit}"),
        };
        Row { id, ..self.row }
    }
}
