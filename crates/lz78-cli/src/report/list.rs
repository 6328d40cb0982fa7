//! Formats the output of `decode -l`: a table, or a JSON array.

use std::io;
use std::path::Path;

use lz78_core::{Header, Summary};

use super::console::print_stdout;
use super::escape::json_string;
use super::name::DisplayName;
use super::statistics::saving_percent;

const HEADING: &str = "format     compressed  uncompressed     saving  mode  checksum  file\n";

pub(crate) enum Listing {
    /// Printed row by row. The field is the heading until the first row is printed, then empty.
    Table(&'static str),
    /// One object for each file. They are printed at the end, so that no message splits the array.
    Json(Vec<String>),
}

impl Listing {
    pub(crate) fn new(json: bool) -> Self {
        if json { Self::Json(Vec::new()) } else { Self::Table(HEADING) }
    }

    /// Adds the file at `path`, or standard input for `None`.
    pub(crate) fn add(
        &mut self,
        path: Option<&Path>,
        header: Header,
        summary: &Summary,
    ) -> io::Result<()> {
        let Summary { compressed, uncompressed, streams, checksums, .. } = *summary;
        let format = header.format.name();
        let saving = saving_percent(compressed, uncompressed);
        let mode = header.protection.map(|mode| format!("{:04o}", mode & 0o7777));
        let checksum = checksums == streams;
        match self {
            Self::Table(heading) => print_stdout(&format!(
                "{}{format:<7} {compressed:>13} {uncompressed:>13} {saving:>9.2}%  \
                 {:<4}  {:<8}  {}\n",
                std::mem::take(heading),
                mode.as_deref().unwrap_or("-"),
                if checksum { "yes" } else { "no" },
                DisplayName::of_input(path),
            )),
            Self::Json(objects) => {
                let file = json_string(&path.map_or("-".into(), |path| path.to_string_lossy()));
                let mode = mode.map_or("null".to_owned(), |mode| json_string(&mode));
                objects.push(format!(
                    "\n  {{\"file\": {file}, \"format\": \"{format}\", \
                     \"compressed\": {compressed}, \"uncompressed\": {uncompressed}, \
                     \"saving\": {saving:.2}, \"mode\": {mode}, \
                     \"checksum\": {checksum}, \"streams\": {streams}}}"
                ));
                Ok(())
            }
        }
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        match self {
            Self::Table(_) => Ok(()),
            Self::Json(objects) => print_stdout(&format!("[{}\n]\n", objects.join(","))),
        }
    }
}
