//! The `baseline` section: this build against another, on each kind of input separately.

use anyhow::Result;

use crate::bench::cells::{MB, ratio};
use crate::bench::codecs::MAIN_FORMATS;
use crate::bench::context::Bench;
use crate::support::table::{self, row};

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let Some(baseline) = &bench.baseline else {
        println!("Skipped, because it needs --baseline DIR.\n");
        return Ok(());
    };
    let mut inputs = vec![("zeros", bench.zeros(200 * MB)?), ("random", bench.noise(20 * MB)?)];
    for (name, bytes) in &bench.files {
        inputs.push((name, bench.file_of(bytes)?));
    }

    let (mut headings, mut rows) = (String::from("Times as fast"), Vec::new());
    for format in MAIN_FORMATS {
        headings += &format!(" | {0} encode | {0} decode", format.name);
    }
    for (name, input) in inputs {
        let mut row = row![name];
        for format in MAIN_FORMATS {
            let old = bench.round_trip(&format.apply_to(baseline).with_threads(1), &input)?;
            let new = bench.round_trip(&bench.ours(format, 1), &input)?;
            let times = bench.measurer.time_round_trips([&old, &new], bench.runs)?;
            row.extend(times[0].into_iter().zip(times[1]).map(|(old, new)| ratio(old, new)));
        }
        rows.push(row);
    }
    table::print(&headings, &rows);
    Ok(())
}
