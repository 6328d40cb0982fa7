//! Each moment of a window as a row of the page: its cells, its sentence and its bits.

use std::io;

use lz78_core::{Error, Format, Summary};

use super::content::{Fresh, Row, Span, Text};
use super::sentence;
use super::window::{Event, Moment, Scene, Stream, Window};
use crate::drawing::{NodeId, Touched};
use crate::dump;
use crate::field::Field;
use crate::phrase::{Meaning, Phrase};
use crate::show;
use crate::source::Scan;

/// How much is marked of a trailer, and of the bits after the last step.
const TRAILER_BITS: usize = 64;
const REST_BITS: usize = 32;

/// The rows of `window`, of which there is at least one. `file` stands at or before the first.
pub(super) fn all(
    window: &Window,
    file: &mut Scan,
    verdict: &Result<Summary, Error>,
    damage: Option<u64>,
) -> io::Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (index, scene) in window.scenes.iter().enumerate() {
        for moment in &scene.moments {
            let start = match moment.event {
                // The steps may end before the damage, as when a header is refused as a whole.
                Event::End => damage,
                _ => moment.bit,
            };
            let skipped = start.unwrap_or(0).saturating_sub(file.bit());
            file.skip_bits(skipped);
            let Moment { original, nodes, .. } = *moment;
            let row = Row { bit: file.bit(), original, scene: index, nodes, ..Row::default() };
            let mut draft = Draft { row, moment, scene, file };
            match scene.stream {
                Some(stream) if !matches!(moment.event, Event::End) => {
                    draft.step(stream, if rows.is_empty() { 0 } else { skipped })?;
                }
                _ => draft.end(verdict)?,
            }
            rows.push(draft.finish());
        }
    }
    Ok(rows)
}

struct Draft<'a, 'f> {
    row: Row,
    moment: &'a Moment,
    scene: &'a Scene,
    /// It stands at the next field.
    file: &'a mut Scan<'f>,
}

impl Draft<'_, '_> {
    /// `skipped` bits lie between the step before and this one.
    fn step(&mut self, stream: Stream, skipped: u64) -> io::Result<()> {
        let format = stream.header.format;
        match self.moment.event {
            Event::Header { role, width } => {
                let (field, says) = role.explain(self.file.peek(width as usize / 8)?, format);
                self.describe("header", format!("header: {} {}", field.name, field.value), says);
                self.take(field);
            }
            Event::Node { symbol, id } => self.node(format, symbol, id),
            Event::Phrase { ref phrase, touched, next_code } => {
                let phrase = self.phrase(stream, phrase.clone(), touched)?;
                self.row.says = sentence::phrase(&phrase, next_code, stream, skipped);
            }
            Event::Symbol { symbol, width } => self.symbol(symbol, width)?,
            Event::Reset => {
                self.describe("reset", "the dictionary is emptied".into(), sentence::reset(format));
            }
            Event::Trailer { len } => {
                let label = format!("checksum trailer: {len} bytes");
                self.describe("trailer", label, sentence::trailer(len));
                self.take_rest("mark", TRAILER_BITS)?;
                self.file.skip_bits((self.row.bit + 8 * len).saturating_sub(self.file.bit()));
            }
            Event::End => unreachable!("the end belongs to no stream"),
        }
        Ok(())
    }

    fn phrase(
        &mut self,
        stream: Stream,
        mut phrase: Phrase,
        touched: Touched,
    ) -> io::Result<Phrase> {
        let is_pair = stream.header.format == Format::Lz78;
        if let Meaning::Word(word) = &mut phrase.meaning {
            let node = if is_pair { touched.added } else { touched.used };
            *word = node.map_or(Vec::new(), |node| self.scene.drawing.path(node));
            let fresh = touched.added.map(|_| if is_pair { Fresh::Last } else { Fresh::First });
            self.row.text = Text::new(word, fresh);
        }
        for field in phrase.fields() {
            if stream.header.text {
                self.file.skip_blanks()?;
                self.take_bits(8 * field.bits.len(), field);
            } else {
                self.take(field);
            }
        }
        self.row.kind = if is_pair { "pair" } else { "code" };
        self.row.cells = dump::phrase_cells(self.moment.number, &phrase).into();
        (self.row.used, self.row.added) = (touched.used, touched.added);
        Ok(phrase)
    }

    fn node(&mut self, format: Format, symbol: Option<u8>, id: Option<NodeId>) {
        let mark = Field::mark(format, symbol.is_some());
        let says = sentence::node(format, symbol, id.map(|id| self.scene.drawing.code(id)));
        let label = match symbol {
            Some(symbol) => format!("tree: a leaf for {}", show::symbol(symbol)),
            None => "tree: join the last two".into(),
        };
        self.describe("tree", label, says);
        if let Some((symbol, id)) = symbol.zip(id) {
            self.row.cells = self.code_cells("leaf".into(), symbol, id);
        }
        self.take(mark);
        symbol.into_iter().for_each(|symbol| self.take(Field::symbol(symbol)));
        self.row.added = id;
    }

    fn symbol(&mut self, symbol: u8, width: u32) -> io::Result<()> {
        let Scene { drawing, counts, .. } = self.scene;
        // A tree may have two leaves for one symbol, so it is the bits that tell which is meant.
        let mut bits = self.file.peek_bits(width)?;
        let leaf = drawing.descend((0..width).map_while(|_| Some(bits.read(1)? as u8)));
        self.row.kind = "symbol";
        self.row.cells = self.code_cells(self.moment.number.to_string(), symbol, leaf);
        self.row.says =
            sentence::symbol(symbol, width, counts[usize::from(symbol)], counts.iter().sum());
        self.row.text = Text::new(&[symbol], Some(Fresh::Last));
        self.row.used = Some(leaf);
        self.take(Field::path(&drawing.code(leaf), symbol));
        Ok(())
    }

    /// The leaf's row of the code table, after the number and the bit of this step.
    fn code_cells(&self, number: String, symbol: u8, leaf: NodeId) -> Vec<String> {
        let count = self.scene.counts[usize::from(symbol)];
        let cells = dump::code_cells(symbol, count, &self.scene.drawing.code(leaf));
        [number, self.row.bit.to_string()].into_iter().chain(cells).collect()
    }

    fn end(&mut self, verdict: &Result<Summary, Error>) -> io::Result<()> {
        let label = if verdict.is_ok() { "the end" } else { "the end of what can be read" };
        self.describe("end", label.into(), sentence::end(verdict));
        self.take_rest("rest", REST_BITS)
    }

    fn describe(&mut self, kind: &'static str, label: String, says: String) {
        (self.row.kind, self.row.label, self.row.says) = (kind, label, says);
    }

    fn take(&mut self, field: Field) {
        self.take_bits(field.bits.len(), field);
    }

    fn take_bits(&mut self, count: usize, field: Field) {
        let start = self.file.bit();
        self.file.skip_bits(count as u64);
        self.row.spans.push(Span { start, end: self.file.bit(), field });
    }

    fn take_rest(&mut self, name: &'static str, most: usize) -> io::Result<()> {
        Field::raw(name, self.file, most)?.into_iter().for_each(|field| self.take(field));
        Ok(())
    }

    /// Gives the row an id that is the same in every window: its number in a dump, where only one
    /// row has that.
    fn finish(self) -> Row {
        let Row { kind, bit, .. } = self.row;
        let is_numbered = matches!(self.moment.event, Event::Phrase { .. } | Event::Symbol { .. });
        let id = match self.scene.stream {
            Some(Stream { offset: 0, .. }) if is_numbered => self.moment.number.to_string(),
            _ if matches!(self.moment.event, Event::End) => kind.into(),
            _ => format!("{kind}-{bit}"),
        };
        Row { id, ..self.row }
    }
}
