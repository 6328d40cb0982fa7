//! A web page that steps through a file, for `decode --html`.
//!
//! The page is built in three stages:
//!
//! 1. `window` picks the few thousand steps around the position at which the page opens.
//! 2. `rows` turns each step into a row, with its bits and a sentence from `explain` or `header`.
//! 3. `document` embeds that `content` as JSON beside the script from `web/src`, which only draws
//!    it.

mod content;
mod document;
mod explain;
mod header;
mod rows;
mod summary;
mod window;

use std::io::{self, Read, Seek, Write};

use lz78_core::{Error, Summary};

use self::content::{Content, FileChunk, Row, SectionTree};
use self::window::{Focus, Window};
use crate::diagnose::Diagnosis;
use crate::input::SeekableInput;
use crate::parse::steps::Steps;

/// Every page is smaller than this many bytes.
const SIZE_LIMIT: usize = 2_000_000;

/// One self-contained HTML page that steps through a file in any format. For a large file the page
/// holds only a window of steps, so that it stays under 2 MB.
///
/// A word of more than 128 bytes is shortened in the middle. A trie of more than 64 nodes, or one
/// too tall for the view, is reduced to the current paths and their neighbours.
///
/// ```
/// use std::io::Cursor;
///
/// use lz78_core::{Format, Options, encode};
/// use lz78_inspect::Page;
///
/// let (file, mut html) = (encode(b"abab", &Options::new(Format::Lz78)), Vec::new());
/// Page::new("abab.lz78").offset(2).write(Cursor::new(file), &mut html)?;
/// assert!(html.starts_with(b"<!doctype html>"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Page<'a> {
    name: &'a str,
    focus: Option<Focus>,
    diagnosis: Option<&'a Diagnosis>,
    remark: Option<&'a str>,
}

impl<'a> Page<'a> {
    /// Creates a page with the title `name`. By default it opens at the damage if there is any, and
    /// otherwise at the first pair or code.
    pub fn new(name: &'a str) -> Self {
        Self { name, focus: None, diagnosis: None, remark: None }
    }

    /// Opens at the step that produces this byte of the original, even if the file is damaged
    /// elsewhere.
    pub fn offset(self, offset: u64) -> Self {
        Self { focus: Some(Focus::Original(offset)), ..self }
    }

    /// Opens at the step that contains this bit of the file. Replaces any [`offset`](Self::offset).
    pub fn bit(self, bit: u64) -> Self {
        Self { focus: Some(Focus::Bit(bit)), ..self }
    }

    /// Shows what [`diagnose`](crate::diagnose()) found in the file, and opens at its fault.
    pub fn diagnosis(self, diagnosis: &'a Diagnosis) -> Self {
        Self { diagnosis: Some(diagnosis), ..self }
    }

    /// Shows these lines of text above the steps.
    pub fn remark(self, remark: &'a str) -> Self {
        Self { remark: Some(remark), ..self }
    }

    /// Writes the page for `file`, which is read several times from its current position. Returns
    /// the result of [`Steps::finish`], so a damaged file gives an error after its page has been
    /// written.
    ///
    /// If `file` is in none of the supported formats, nothing is written unless there is a
    /// diagnosis to show.
    pub fn write(self, mut file: impl Read + Seek, mut output: impl Write) -> io::Result<Summary> {
        self.write_from(&mut SeekableInput::new(&mut file)?, &mut output)
    }

    fn write_from(self, input: &mut SeekableInput, output: &mut dyn Write) -> io::Result<Summary> {
        let decode_result = match Steps::new(input.open(0)?).finish() {
            Ok(summary) => Ok(summary),
            Err(error) => Err(error.downcast::<Error>()?),
        };
        let is_unknown_format =
            matches!(decode_result, Err(Error::Empty | Error::BadMagic | Error::Foreign { .. }));
        if !is_unknown_format || self.diagnosis.is_some() {
            output.write_all(self.html(input, &decode_result)?.as_bytes())?;
        }
        Ok(decode_result?)
    }

    /// Returns the position in bits of the damage. `None` if there is none, or if it is simply
    /// where the steps end.
    fn damage_bit(&self, decode_result: &Result<Summary, Error>) -> Option<u64> {
        match (self.diagnosis, decode_result) {
            (Some(Diagnosis::Wrong { fault: Some(fault), .. }), _) => Some(fault.bit),
            // The flags byte of a `.Z` header starts at bit 16.
            (_, Err(Error::UnsupportedWidth { .. })) => Some(16),
            (
                _,
                Err(
                    Error::Checksum { offset, .. }
                    | Error::DataAfterStop { offset }
                    | Error::DigitCount { offset }
                    | Error::MalformedTree { offset }
                    | Error::NotADigit { offset, .. },
                ),
            ) => Some(8 * offset),
            _ => None,
        }
    }

    fn html(
        &self,
        input: &mut SeekableInput,
        decode_result: &Result<Summary, Error>,
    ) -> io::Result<String> {
        let damage_bit = self.damage_bit(decode_result);
        let default_focus = if decode_result.is_ok() { Focus::Start } else { Focus::End };
        let target = self.focus.or(damage_bit.map(Focus::Bit)).unwrap_or(default_focus);
        let window = Window::around(target, input)?;
        let rows = rows::build(
            &window,
            &mut input.scan(window.first_bit() / 8)?,
            decode_result,
            damage_bit,
        )?;
        let focus = match target {
            Focus::Bit(bit) => Row::index_at_bit(bit, &rows).unwrap_or(window.focus),
            _ => window.focus,
        };

        // Start with all rows, and drop rows from both ends until the page is small enough. Long
        // words, long codes and a full dictionary leave room for fewer rows.
        let mut count = rows.len();
        loop {
            let start = focus.saturating_sub(count / 2).min(rows.len() - count);
            let shown = &rows[start..][..count];
            let is_whole = window.is_whole && count == rows.len();
            let notes = [
                summary::result_note(decode_result, self.diagnosis),
                summary::window_note(shown, decode_result).filter(|_| !is_whole),
                summary::missed_offset_note(&rows[focus], target),
            ];
            let html = document::html(&Content {
                name: self.name,
                remark: self.remark,
                notes: notes.into_iter().flatten().collect(),
                fault: self.diagnosis.and_then(|diagnosis| summary::fault_panel(diagnosis, shown)),
                symbols: content::escaped_bytes(),
                sections: window
                    .sections
                    .iter()
                    .enumerate()
                    .map(|(index, section)| SectionTree::new(index, section, shown))
                    .collect(),
                file: FileChunk::read_all(input, shown)?,
                rows: shown,
                focus: focus - start,
            })?;
            if html.len() < SIZE_LIMIT || count == 1 {
                return Ok(html);
            }
            // Scale the number of rows by the size, with a margin of 5%.
            let percent = 95 * SIZE_LIMIT / html.len();
            count = (count * percent / 100).max(1);
        }
    }
}
