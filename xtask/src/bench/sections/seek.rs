//! The `seek` section: reading the end of a large LZ78 file, with and without a checksum trailer.

use anyhow::Result;

use crate::bench::cells::{MB, millis, percent_of};
use crate::bench::codecs::LZ78;
use crate::bench::context::Bench;
use crate::support::table::{self, row, with_commas};

pub(super) fn read_tail(bench: &Bench) -> Result<()> {
    let original = bench.repeating(&bench.corpus, 800 * MB)?;
    let mut rows = Vec::new();
    for (name, flags) in [("LZ78 --checksum", "--checksum"), ("LZ78", "")] {
        // Use the default number of threads, so that the full decode is as fast as it can be.
        let programs = LZ78.apply_to(&bench.programs).with_flags(flags, "");
        let decode = bench.round_trip(&programs, &original)?.decode;
        let [full, tail] = bench.time([&decode, &bench.tail_only(&decode)?])?;
        let size = with_commas(original.len());
        rows.push(row![name, size, millis(full), millis(tail), percent_of(tail, full)]);
    }
    table::print("File | Original | Full decode ms | Last 4 KiB ms | Share", &rows);
    Ok(())
}
