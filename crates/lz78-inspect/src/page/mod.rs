//! A web page that steps through a file.
//!
//! The `window` picks the steps around a focus, `rows` words them and finds their bits, and the
//! `document` puts that `content` beside the script in `web/`, which only draws it.

mod content;
mod document;
mod header;
mod report;
mod rows;
mod sentence;
mod window;

use std::io::{self, Read, Seek, Write};

use lz78_core::{Error, Summary};

use self::content::{Content, Row, Run, Scene};
use self::window::{Focus, Window};
use crate::diagnose::Diagnosis;
use crate::source::Source;
use crate::steps::Steps;

/// No page has as many bytes.
const SIZE_LIMIT: usize = 2_000_000;

/// One self-contained HTML page that steps through a file in any format. Of a large file it holds a
/// window of steps, so it stays under 2 MB.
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
    /// A page with the title `name`. It opens at the damage if there is any, or else at the start.
    pub fn new(name: &'a str) -> Self {
        Self { name, focus: None, diagnosis: None, remark: None }
    }

    /// Opens at the step that gives this byte of the original, whatever else there is to see.
    pub fn offset(self, offset: u64) -> Self {
        Self { focus: Some(Focus::Original(offset)), ..self }
    }

    /// Opens at the step that holds this bit of the file, in place of an [`offset`](Self::offset).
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

    /// Writes the page of `file`, which is read several times from where it stands. It then ends
    /// as [`Steps::finish`] does, so damage is the error.
    ///
    /// What is not a compressed file at all gets no page, unless there is a diagnosis to show.
    pub fn write(self, mut file: impl Read + Seek, mut output: impl Write) -> io::Result<Summary> {
        self.write_from(&mut Source::new(&mut file)?, &mut output)
    }

    fn write_from(self, source: &mut Source, output: &mut dyn Write) -> io::Result<Summary> {
        let verdict = match Steps::new(source.open(0)?).finish() {
            Ok(summary) => Ok(summary),
            Err(error) => Err(error.downcast::<Error>()?),
        };
        let is_other =
            matches!(verdict, Err(Error::Empty | Error::BadMagic | Error::Foreign { .. }));
        if !is_other || self.diagnosis.is_some() {
            output.write_all(self.html(source, &verdict)?.as_bytes())?;
        }
        Ok(verdict?)
    }

    /// The first wrong bit, unless that is just where the steps end.
    fn damage(&self, verdict: &Result<Summary, Error>) -> Option<u64> {
        match (self.diagnosis, verdict) {
            (Some(Diagnosis::Wrong { fault: Some(fault), .. }), _) => Some(fault.bit),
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

    fn html(&self, source: &mut Source, verdict: &Result<Summary, Error>) -> io::Result<String> {
        let damage = self.damage(verdict);
        let usual = if verdict.is_ok() { Focus::Start } else { Focus::End };
        let place = self.focus.or(damage.map(Focus::Bit)).unwrap_or(usual);
        let window = Window::around(place, source)?;
        let rows = rows::all(&window, &mut source.scan(window.first_bit() / 8)?, verdict, damage)?;
        let focus = match place {
            Focus::Bit(bit) => Row::holding(bit, &rows).unwrap_or(window.focus),
            _ => window.focus,
        };

        // Long words and codes, or a full dictionary, leave room for fewer steps.
        let mut count = rows.len();
        loop {
            let start = focus.saturating_sub(count / 2).min(rows.len() - count);
            let shown = &rows[start..][..count];
            let is_whole = window.is_whole && count == rows.len();
            let notes = [
                report::verdict(verdict, self.diagnosis),
                report::window(shown, verdict).filter(|_| !is_whole),
                report::missed_offset(&rows[focus], place),
            ];
            let html = document::html(&Content {
                name: self.name,
                remark: self.remark,
                notes: notes.into_iter().flatten().collect(),
                fault: self.diagnosis.and_then(|diagnosis| report::fault(diagnosis, shown)),
                symbols: content::symbols(),
                scenes: window.scenes.iter().enumerate().map(|it| Scene::of(it, shown)).collect(),
                file: Run::all(source, shown)?,
                rows: shown,
                focus: focus - start,
            })?;
            if html.len() < SIZE_LIMIT || count == 1 {
                return Ok(html);
            }
            let percent = 95 * SIZE_LIMIT / html.len();
            count = (count * percent / 100).max(1);
        }
    }
}
