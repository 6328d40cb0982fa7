//! The statistics of `-v`. Their wording and order match the course's programs, as scripts parse
//! them.

use lz78_core::Format;

use super::console::print_stderr;
use super::name::DisplayName;

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Encode,
    Decode,
}

pub(crate) struct Statistics {
    pub(crate) direction: Direction,
    pub(crate) format: Format,
    pub(crate) compressed: u64,
    pub(crate) uncompressed: u64,
}

impl Statistics {
    /// Prints three lines to standard error, below the file's name if `heading` is given.
    pub(crate) fn print(&self, heading: Option<DisplayName>) {
        let Self { direction, format, compressed, uncompressed } = *self;
        let sizes = match (format.is_huffman(), direction) {
            (true, Direction::Encode) => {
                [("Uncompressed", uncompressed), ("Compressed", compressed)]
            }
            (true, Direction::Decode) => {
                [("Compressed", compressed), ("Decompressed", uncompressed)]
            }
            _ => [("Compressed", compressed), ("Uncompressed", uncompressed)],
        };
        let mut text = heading.map(|name| format!("{name}:\n")).unwrap_or_default();
        text.extend(sizes.map(|(label, bytes)| format!("{label} file size: {bytes} bytes\n")));
        print_stderr(&format!(
            "{text}Space saving: {:.2}%\n",
            saving_percent(compressed, uncompressed)
        ));
    }
}

/// Returns the space saving, which is negative if the file grew.
pub(super) fn saving_percent(compressed: u64, uncompressed: u64) -> f64 {
    match uncompressed {
        0 => 0.0,
        _ => 100.0 * (1.0 - compressed as f64 / uncompressed as f64),
    }
}
