//! Formats measurements as table cells.

use crate::support::table::{row, with_commas};

pub(super) const MB: u64 = 1_000_000;

/// Three cells: two sizes in bytes, and the change from the first to the second.
pub(super) fn size_change(before: u64, after: u64) -> Vec<String> {
    let change = percent_change(before as f64, after as f64);
    row![with_commas(before), with_commas(after), format!("{change:+.3}%")]
}

pub(super) fn percent_change(before: f64, after: f64) -> f64 {
    100.0 * (after / before - 1.0)
}

pub(super) fn mb_per_second(bytes: u64, seconds: f64) -> String {
    format!("{:.0}", bytes as f64 / MB as f64 / seconds)
}

pub(super) fn ratio(numerator: f64, denominator: f64) -> String {
    format!("{:.2}", numerator / denominator)
}

pub(super) fn percent_of(part: f64, whole: f64) -> String {
    format!("{:.2}%", 100.0 * part / whole)
}

pub(super) fn millis(seconds: f64) -> String {
    format!("{:.2}", seconds * 1000.0)
}

/// Converts KiB to MiB. A dash means that memory was not measured.
pub(super) fn mib(kib: Option<u64>) -> String {
    kib.map_or("-".into(), |kib| format!("{:.1}", kib as f64 / 1024.0))
}
