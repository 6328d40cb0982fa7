//! The `baseline` section: this build against another, on each kind of input separately.

use anyhow::Result;

use crate::bench::cells::{MB, ratio};
use crate::bench::codecs::MAIN_FORMATS;
use crate::bench::context::Bench;
use crate::bench::measure::Invocation;
use crate::support::table::{self, row};

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let Some(baseline) = &bench.baseline else {
        println!("Skipped, because it needs --baseline DIR.\n");
        return Ok(());
    };
    let corpus = bench.file_of(&bench.corpus)?;
    let mut inputs = vec![
        ("the corpus", corpus.clone(), 1),
        ("the corpus, 2 threads", corpus, 2),
        ("zeros", bench.zeros(200 * MB)?, 1),
        ("random", bench.noise(20 * MB)?, 1),
    ];
    for (name, bytes) in &bench.files {
        inputs.push((name, bench.file_of(bytes)?, 1));
    }

    let (mut headings, mut rows) = (String::from("Times as fast"), Vec::new());
    for format in MAIN_FORMATS {
        headings += &format!(" | {0} encode | {0} decode", format.name);
    }
    for (name, input, threads) in inputs {
        let mut row = row![name];
        for format in MAIN_FORMATS {
            let old = bench.round_trip(&format.apply_to(baseline).with_threads(threads), &input)?;
            let new = bench.round_trip(&bench.ours(format, threads), &input)?;
            row.push(median_speedup(bench, &old.encode, &new.encode)?);
            row.push(median_speedup(bench, &old.decode, &new.decode)?);
        }
        rows.push(row);
    }
    println!("This table has the median run instead of the fastest. A run times each build twice.");
    table::print(&headings, &rows);
    Ok(())
}

/// Returns how many times as fast `new` is, as a table cell. It is the median over all runs.
///
/// Two builds often differ by a few percent. Comparing their fastest times would hide that, because
/// on a shared machine one lucky time can be a fifth better than all the others.
fn median_speedup(bench: &Bench, old: &Invocation, new: &Invocation) -> Result<String> {
    let mut totals = Vec::new();
    for _ in 0..bench.runs {
        // In strict alternation, each build could stay on one core, and cores can differ in speed.
        let seconds = bench.measurer.time_all(&[old, new, new, old], 1)?;
        totals.push((seconds[0] + seconds[3], seconds[1] + seconds[2]));
    }
    totals.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (old_seconds, new_seconds) = totals[totals.len() / 2];
    Ok(ratio(old_seconds, new_seconds))
}
