//! Measurements as the cells of a table.

use crate::table::{grouped, row};

pub(super) const MB: u64 = 1_000_000;

pub(super) fn sizes(before: u64, after: u64) -> Vec<String> {
    row![grouped(before), grouped(after), format!("{:+.3}%", percent(before as f64, after as f64))]
}

pub(super) fn percent(before: f64, after: f64) -> f64 {
    100.0 * (after / before - 1.0)
}

pub(super) fn rate(bytes: u64, seconds: f64) -> String {
    format!("{:.0}", bytes as f64 / MB as f64 / seconds)
}

pub(super) fn ratio(seconds: f64, other: f64) -> String {
    format!("{:.2}", seconds / other)
}

pub(super) fn share(seconds: f64, whole: f64) -> String {
    format!("{:.2}%", 100.0 * seconds / whole)
}

pub(super) fn millis(seconds: f64) -> String {
    format!("{:.2}", seconds * 1000.0)
}

pub(super) fn mib(kib: Option<u64>) -> String {
    kib.map_or("-".into(), |kib| format!("{:.1}", kib as f64 / 1024.0))
}
