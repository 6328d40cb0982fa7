//! The section `calls`: what the library's set-up costs on a small input.

use anyhow::{Context, Result};
use xshell::cmd;

use super::figures::{MB, ratio};
use super::setting::Bench;
use crate::table::{self, grouped, row};
use crate::workspace;

const PIECE: usize = 4096;

pub(super) fn calls(bench: &Bench) -> Result<()> {
    let text = bench.first(10 * MB);
    let (sh, args) = (workspace::shell()?, [bench.runs as usize, PIECE].map(|n| n.to_string()));
    let timer = cmd!(sh, "cargo run --quiet --release --locked --package lz78-calls -- {args...}");
    let row = |line: &str| {
        let [task, whole, pieces] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        let (whole, pieces): (f64, f64) = (whole.parse().ok()?, pieces.parse().ok()?);
        let nanos = |seconds| format!("{:.2}", 1e9 * seconds / text.len() as f64);
        Some(row![task, nanos(whole), nanos(pieces), ratio(pieces, whole)])
    };
    let rows: Option<Vec<_>> = timer.stdin(text).read()?.lines().map(row).collect();
    let [whole, piece] = [text.len(), PIECE].map(|len| grouped(len as u64));
    table::print(
        &format!("Call | {whole} bytes, ns a byte | {piece} bytes, ns a byte | Times as long"),
        &rows.context("lz78-calls printed something else than times")?,
    );
    Ok(())
}
