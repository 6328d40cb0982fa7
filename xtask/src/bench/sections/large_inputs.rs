//! The `scaling` and `memory` sections: how time and memory grow with the size of the input.

use anyhow::Result;

use crate::bench::cells::{MB, mib, millis, ratio};
use crate::bench::codecs::MAIN_FORMATS;
use crate::bench::context::Bench;
use crate::bench::measure::StdinKind;
use crate::support::table::{self, row, with_commas};

pub(super) fn scaling(bench: &Bench) -> Result<()> {
    let pattern = bench.corpus_prefix(80 * MB);
    let (small, large) = (bench.repeating(pattern, 80 * MB)?, bench.repeating(pattern, 800 * MB)?);
    let mut rows = Vec::new();
    for format in MAIN_FORMATS {
        let programs = bench.ours(format, 1);
        let trips = [bench.round_trip(&programs, &small)?, bench.round_trip(&programs, &large)?];
        let times = bench.measurer.time_round_trips(&trips, bench.runs)?;
        for (direction, task) in ["encode", "decode"].iter().enumerate() {
            let (short, long) = (times[0][direction], times[1][direction]);
            let name = format!("{} {task}", format.name);
            rows.push(row![name, millis(short), millis(long), ratio(long, short)]);
        }
    }
    let [small, large] = [small, large].map(|input| with_commas(input.len()));
    table::print(&format!("Task | {small} bytes, ms | {large} bytes, ms | Times as long"), &rows);
    Ok(())
}

pub(super) fn memory(bench: &Bench) -> Result<()> {
    let inputs = [("zeros", bench.zeros(4 << 30)?), ("random", bench.noise(1000 * MB)?)];
    let mut rows = Vec::new();
    for (input_name, input) in inputs {
        for format in MAIN_FORMATS {
            for threads in [1, 2] {
                let name = format!("{}, {input_name}", format.name);
                let mut row = row![name, with_commas(input.len()), threads];
                let programs = bench.ours(format, threads);
                for stdin in [StdinKind::File, StdinKind::Pipe] {
                    let trip = bench.measurer.round_trip(&programs, &input, stdin)?;
                    row.extend(trip.peak_kib.map(mib));
                }
                rows.push(row);
            }
        }
    }
    table::print(
        "Peak MiB | Original | Threads | Encode file | Decode file | Encode pipe | Decode pipe",
        &rows,
    );
    Ok(())
}
