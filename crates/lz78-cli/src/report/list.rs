//! The output of `decode -l`: a table, or a JSON array.

use std::io;

use lz78_core::{Header, Summary};

use super::console::print;
use super::statistics::saving;
use crate::report::name::{Name, Place, is_unprintable};

const HEADING: &str = "format     compressed  uncompressed     saving  mode  checksum  file\n";

pub(crate) enum Listing {
    /// Printed row by row. It holds what goes before the next row.
    Table(&'static str),
    /// Printed at the end, so that no message lands inside it.
    Json(Vec<String>),
}

impl Listing {
    pub(crate) fn new(json: bool) -> Self {
        if json { Self::Json(Vec::new()) } else { Self::Table(HEADING) }
    }

    pub(crate) fn add(
        &mut self,
        source: Place,
        header: Header,
        summary: &Summary,
    ) -> io::Result<()> {
        let Summary { compressed, uncompressed, streams, checksums, .. } = *summary;
        let format = header.format.name();
        let saving = saving(compressed, uncompressed);
        let mode = header.protection.map(|mode| format!("{:04o}", mode & 0o7777));
        let checksum = checksums == streams;
        match self {
            Self::Table(heading) => print(&format!(
                "{}{format:<7} {compressed:>13} {uncompressed:>13} {saving:>9.2}%  {:<4}  {:<8}  {}\n",
                std::mem::take(heading),
                mode.as_deref().unwrap_or("-"),
                if checksum { "yes" } else { "no" },
                Name::of_source(source),
            )),
            Self::Json(objects) => {
                let file = quote(&source.path().map_or("-".into(), |path| path.to_string_lossy()));
                let mode = mode.map_or("null".to_owned(), |mode| quote(&mode));
                objects.push(format!(
                    "\n  {{\"file\": {file}, \"format\": \"{format}\", \"compressed\": {compressed}, \
                     \"uncompressed\": {uncompressed}, \"saving\": {saving:.2}, \"mode\": {mode}, \
                     \"checksum\": {checksum}, \"streams\": {streams}}}"
                ));
                Ok(())
            }
        }
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        match self {
            Self::Table(_) => Ok(()),
            Self::Json(objects) => print(&format!("[{}\n]\n", objects.join(","))),
        }
    }
}

/// A JSON string. It escapes more than JSON asks for, since it may be shown on a terminal.
fn quote(text: &str) -> String {
    let escape = |c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if is_unprintable(c) => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
