//! The `speed` and `checksum` sections, which encode and decode the corpus.

use anyhow::Result;

use crate::bench::cells::{mb_per_second, mib, percent_change, ratio, size_change};
use crate::bench::codecs::{HC, HUFFMAN, LZ4, LZ78, PEERS, Z};
use crate::bench::context::Bench;
use crate::support::table::{self, row, with_commas};
use crate::support::tool::COMPRESS;

pub(super) fn all_codecs(bench: &Bench) -> Result<()> {
    let corpus = bench.file_of(&bench.corpus)?;
    let mut thread_counts = vec![1, bench.cores.min(8)];
    thread_counts.dedup();

    // One entry for each row: its name, its number of threads, and its round trip.
    let mut entries = Vec::new();
    for format in [LZ78, HUFFMAN, HC, Z] {
        for &threads in &thread_counts {
            let trip = bench.round_trip(&bench.ours(format, threads), &corpus)?;
            entries.push((format.name.to_owned(), threads, trip));
            if let Some(baseline) = &bench.baseline {
                let programs = format.apply_to(baseline).with_threads(threads);
                let trip = bench.round_trip(&programs, &corpus)?;
                entries.push((format!("{}, baseline", format.name), threads, trip));
            }
        }
    }
    for (tool, flags) in PEERS {
        if let Ok(programs) = tool.as_filters(flags) {
            let name = match flags.split_whitespace().next() {
                Some(level) => format!("{} {level}", tool.name),
                None => tool.name.to_owned(),
            };
            entries.push((name, 1, bench.round_trip(&programs, &corpus)?));
        }
    }

    let trips = entries.iter().map(|(.., trip)| trip);
    let times = bench.measurer.time_round_trips(trips, bench.runs)?;
    let [compress_row, lz4_row] = [COMPRESS, LZ4]
        .map(|tool| entries.iter().position(|(name, ..)| name.starts_with(tool.name)));
    let mut rows = Vec::new();
    for ((name, threads, trip), seconds) in entries.iter().zip(&times) {
        let mut row = row![name, threads, with_commas(trip.encoded_size())];
        // First the three columns for encoding, then the three for decoding.
        for (direction, &seconds) in seconds.iter().enumerate() {
            let speedup = compress_row.map_or("-".into(), |i| ratio(times[i][direction], seconds));
            let speed = mb_per_second(corpus.len(), seconds);
            row.extend([speed, speedup, mib(trip.peak_kib[direction])]);
        }
        row.push(lz4_row.map_or("-".into(), |i| ratio(times[i][1], seconds[1])));
        rows.push(row);
    }
    table::print(
        "Codec | Threads | Bytes | Encode MB/s | × compress | Peak MiB \
         | Decode MB/s | × compress -d | Peak MiB | × lz4 -d",
        &rows,
    );
    Ok(())
}

pub(super) fn checksum_cost(bench: &Bench) -> Result<()> {
    let corpus = bench.file_of(&bench.corpus)?;
    let mut rows = Vec::new();
    for format in [LZ78, HUFFMAN] {
        let programs = bench.ours(format, 1);
        let plain = bench.round_trip(&programs, &corpus)?;
        let checksummed = bench.round_trip(&programs.with_flags("--checksum", ""), &corpus)?;
        let times = bench.measurer.time_round_trips([&plain, &checksummed], bench.runs)?;

        let mut row = row![format.name];
        row.extend(size_change(plain.encoded_size(), checksummed.encoded_size()));
        for (before, after) in times[0].into_iter().zip(times[1]) {
            row.push(format!("{:+.1}%", percent_change(before, after)));
        }
        rows.push(row);
    }
    table::print("Format | Bytes | With --checksum | Change | Encode time | Decode time", &rows);
    Ok(())
}
