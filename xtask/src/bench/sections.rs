//! The measurements. Each function prints one table.

use anyhow::Result;
use lz78_model::lzw;

use super::blob::Blob;
use super::collide;
use super::figures::{MB, mib, millis, percent, rate, ratio, share, sizes};
use super::measure::{Feed, Job, Trip};
use super::setting::{Bench, FORMATS, Format, HC, HUFFMAN, LZ78, PEERS, Z, configure, peer};
use crate::table::{self, grouped, row};
use crate::tool::{COMPRESS, GZIP};

pub(super) fn speed(bench: &Bench) -> Result<()> {
    let corpus = bench.copies(&bench.corpus, 1)?;
    let mut thread_counts = vec![1, bench.cores.min(8)];
    thread_counts.dedup();
    let mut entries = Vec::new();
    for (name, flags) in [LZ78, HUFFMAN, HC, Z] {
        for &threads in &thread_counts {
            let trip = bench.trip(&bench.ours(flags, threads), &corpus)?;
            entries.push((name.to_owned(), threads, trip));
            if let Some(baseline) = &bench.baseline
                && FORMATS.contains(&(name, flags))
            {
                let trip = bench.trip(&configure(baseline, flags, threads), &corpus)?;
                entries.push((format!("{name}, baseline"), threads, trip));
            }
        }
    }
    for (tool, flags) in PEERS {
        if let Ok(codec) = peer(tool, flags) {
            let name: Vec<_> = [tool.name].into_iter().chain(flags.split_whitespace()).collect();
            entries.push((name[..name.len().min(2)].join(" "), 1, bench.trip(&codec, &corpus)?));
        }
    }

    let times = race_trips(bench, entries.iter().map(|(.., trip)| trip), bench.runs)?;
    let compress = entries.iter().position(|(name, ..)| name == COMPRESS.name);
    let rows = entries.iter().zip(&times).map(|((name, threads, trip), seconds)| {
        let mut row = row![name, threads, grouped(trip.size())];
        for way in 0..2 {
            let ratio = compress.map_or("-".into(), |at| ratio(times[at][way], seconds[way]));
            row.extend([rate(corpus.len(), seconds[way]), ratio, mib(trip.peaks[way])]);
        }
        row
    });
    table::print(
        "Codec | Threads | Bytes | Encode MB/s | × compress | Peak MiB \
         | Decode MB/s | × compress -d | Peak MiB",
        &rows.collect::<Vec<_>>(),
    );
    Ok(())
}

pub(super) fn threads(bench: &Bench) -> Result<()> {
    two_threads(bench, &FORMATS, &bench.copies(&bench.corpus, 4)?)
}

pub(super) fn huffman_threads(bench: &Bench) -> Result<()> {
    two_threads(bench, &[HUFFMAN], &bench.copies(&bench.corpus, 1)?)
}

fn two_threads(bench: &Bench, formats: &[Format], input: &Blob) -> Result<()> {
    let mut rows = Vec::new();
    for (name, flags) in formats {
        let trip = |threads| bench.trip(&bench.ours(flags, threads), input);
        let (one, two) = (trip(1)?, trip(2)?);
        // Both decoders read the file that one thread wrote.
        let decode = [one.decode.clone(), Job { input: one.decode.input, ..two.decode }];
        let test = [test_job(bench, &decode[0])?, test_job(bench, &decode[1])?];
        let tasks = [("encode", [one.encode, two.encode]), ("decode", decode), ("decode -t", test)];
        for (task, jobs) in tasks {
            let [one, two] = bench.race(jobs.each_ref())?;
            let rate = |seconds| rate(input.len(), seconds);
            rows.push(row![format!("{name} {task}"), rate(one), rate(two), ratio(one, two)]);
        }
    }
    table::print("Task | -T 1 MB/s | -T 2 MB/s | Times as fast", &rows);
    Ok(())
}

pub(super) fn thread_size(bench: &Bench) -> Result<()> {
    let inputs = [
        ("corpus", bench.copies(&bench.corpus, 1)?),
        ("random", bench.noise(200 * MB)?),
        ("zeros", bench.zeros(1000 * MB)?),
    ];
    let mut rows = Vec::new();
    for (name, flags) in FORMATS {
        for (kind, input) in &inputs {
            let size = |threads| bench.trip(&bench.ours(flags, threads), input).map(|t| t.size());
            let sizes = sizes(size(1)?, size(2)?);
            rows.push([row![format!("{name}, {kind}"), grouped(input.len())], sizes].concat());
        }
    }
    table::print("Format and input | Original | -T 1 bytes | -T 2 bytes | Change", &rows);
    Ok(())
}

pub(super) fn checksum(bench: &Bench) -> Result<()> {
    let corpus = bench.copies(&bench.corpus, 1)?;
    let mut rows = Vec::new();
    for (name, flags) in [LZ78, HUFFMAN] {
        let codec = bench.ours(flags, 1);
        let plain = bench.trip(&codec, &corpus)?;
        let checked = bench.trip(&codec.flags("--checksum", ""), &corpus)?;
        let times = race_trips(bench, [&plain, &checked], bench.runs)?;
        let costs = [0, 1].map(|way| format!("{:+.1}%", percent(times[0][way], times[1][way])));
        rows.push([row![name], sizes(plain.size(), checked.size()), costs.into()].concat());
    }
    table::print("Format | Bytes | With --checksum | Change | Encode time | Decode time", &rows);
    Ok(())
}

pub(super) fn z_size(bench: &Bench) -> Result<()> {
    let (compress, ours) = (peer(COMPRESS, "")?, bench.ours(Z.1, 1));
    let mut rows = Vec::new();
    for (name, bytes) in &bench.files {
        let file = bench.copies(bytes, 1)?;
        let sizes = sizes(bench.trip(&compress, &file)?.size(), bench.trip(&ours, &file)?.size());
        rows.push([row![name, grouped(file.len())], sizes].concat());
    }
    table::print("File | Original | compress | encode --format z | Change", &rows);
    Ok(())
}

pub(super) fn seek(bench: &Bench) -> Result<()> {
    let original = bench.repeating(&bench.corpus, 800 * MB)?;
    let mut rows = Vec::new();
    for (name, flags) in [("LZ78 --checksum", "--checksum"), LZ78] {
        // The default number of threads gives the full decode its best chance.
        let full = bench.trip(&bench.ours.flags(flags, ""), &original)?.decode;
        let [full, part] = bench.race([&full, &tail_job(bench, &full)?])?;
        let share = share(part, full);
        rows.push(row![name, grouped(original.len()), millis(full), millis(part), share]);
    }
    table::print("File | Original | Full decode ms | Last 4 KiB ms | Share", &rows);
    Ok(())
}

pub(super) fn z_decode(bench: &Bench) -> Result<()> {
    let (corpus, zeros) = (bench.copies(&bench.corpus, 1)?, bench.zeros(4 << 30)?);
    let files = [
        (
            "corpus, from compress",
            bench.trip(&peer(COMPRESS, "")?, &corpus)?.encode.output,
            &corpus,
        ),
        ("corpus, no CLEAR", bench.copies(&lzw::encode(&bench.corpus), 1)?, &corpus),
        ("zeros", bench.trip(&bench.ours(Z.1, 1), &zeros)?.encode.output, &zeros),
    ];
    let mut rows = Vec::new();
    for (name, file, original) in files {
        let [one, two] = [1, 2].map(|threads| Job {
            program: bench.ours("", threads).decode,
            input: file.clone(),
            output: original.clone(),
        });
        let peak = |feed| bench.meter.peak(&two, feed).map(mib);
        let peaks = row![peak(Feed::File)?, peak(Feed::Pipe)?];
        let jobs = [test_job(bench, &one)?, test_job(bench, &two)?, tail_job(bench, &one)?];
        let [one, two, tail] = bench.race(jobs.each_ref())?;
        let threads = row![millis(one), millis(two), ratio(one, two)];
        let part = row![millis(tail), share(tail, one)];
        rows.push([row![name, grouped(original.len())], threads, part, peaks].concat());
    }
    table::print(
        ".Z file | Original | -t -T 1 ms | -t -T 2 ms | Times as fast | Last 4 KiB, -T 1 ms | Share \
         | -T 2 MiB, file | -T 2 MiB, pipe",
        &rows,
    );
    Ok(())
}

pub(super) fn startup(bench: &Bench) -> Result<()> {
    let file = bench.copies(&bench.corpus[..bench.corpus.len().min(1000)], 1)?;
    let mut entries = vec![(GZIP.name.to_owned(), bench.trip(&peer(GZIP, "")?, &file)?)];
    for (name, flags) in FORMATS {
        entries.push((name.into(), bench.trip(&bench.ours.flags(flags, ""), &file)?));
        if let Some(baseline) = &bench.baseline {
            let trip = bench.trip(&baseline.flags(flags, ""), &file)?;
            entries.push((format!("{name}, baseline"), trip));
        }
    }
    // A run this short needs many tries to meet no noise.
    let times = race_trips(bench, entries.iter().map(|(_, trip)| trip), bench.runs * 100)?;
    let rows = entries.iter().zip(&times).map(|((name, _), seconds)| {
        let cells = |way: usize| row![millis(seconds[way]), ratio(seconds[way], times[0][way])];
        [row![name], cells(0), cells(1)].concat()
    });
    table::print("Codec | Encode ms | × gzip | Decode ms | × gzip -d", &rows.collect::<Vec<_>>());
    Ok(())
}

pub(super) fn scaling(bench: &Bench) -> Result<()> {
    let part = bench.first(80 * MB);
    let (small, large) = (bench.repeating(part, 80 * MB)?, bench.repeating(part, 800 * MB)?);
    let mut rows = Vec::new();
    for (name, flags) in FORMATS {
        let codec = bench.ours(flags, 1);
        let trips = [bench.trip(&codec, &small)?, bench.trip(&codec, &large)?];
        let times = race_trips(bench, &trips, bench.runs)?;
        for (way, task) in ["encode", "decode"].iter().enumerate() {
            let (short, long) = (times[0][way], times[1][way]);
            let task = format!("{name} {task}");
            rows.push(row![task, millis(short), millis(long), ratio(long, short)]);
        }
    }
    let [small, large] = [small, large].map(|input| grouped(input.len()));
    table::print(&format!("Task | {small} bytes, ms | {large} bytes, ms | Times as long"), &rows);
    Ok(())
}

pub(super) fn memory(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    for (kind, input) in [("zeros", bench.zeros(4 << 30)?), ("random", bench.noise(1000 * MB)?)] {
        for (name, flags) in FORMATS {
            for threads in [1, 2] {
                let mut row = row![format!("{name}, {kind}"), grouped(input.len()), threads];
                for feed in [Feed::File, Feed::Pipe] {
                    let trip = bench.meter.trip(&bench.ours(flags, threads), &input, feed)?;
                    row.extend(trip.peaks.map(mib));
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

pub(super) fn collisions(bench: &Bench) -> Result<()> {
    let mut inputs = vec![("random", bench.noise(80 * MB)?)];
    for (name, epoch) in collide::inputs() {
        inputs.push((name, bench.repeating(&epoch, 80 * MB)?));
    }
    let mut rows: Vec<_> = inputs.iter().map(|(name, _)| row![name]).collect();
    for (_, flags) in [LZ78, Z] {
        let trips = inputs.iter().map(|(_, input)| bench.trip(&bench.ours(flags, 1), input));
        let trips = trips.collect::<Result<Vec<_>>>()?;
        let jobs: Vec<_> = trips.iter().map(|trip| &trip.encode).collect();
        let times = bench.meter.race(&jobs, bench.runs)?;
        for (row, &seconds) in rows.iter_mut().zip(&times) {
            row.extend([rate(inputs[0].1.len(), seconds), ratio(seconds, times[0])]);
        }
    }
    table::print(
        "Input | LZ78 encode MB/s | Time × random | .Z encode MB/s | Time × random",
        &rows,
    );
    Ok(())
}

/// `decode`, writing nothing.
fn test_job(bench: &Bench, decode: &Job) -> Result<Job> {
    Ok(Job { program: decode.program.arg("-t"), output: bench.zeros(0)?, ..decode.clone() })
}

/// `decode`, for the last 4 KiB alone.
fn tail_job(bench: &Bench, decode: &Job) -> Result<Job> {
    let offset = decode.output.len().saturating_sub(4096);
    let program = decode.program.flags(&format!("--offset {offset} --length 4096"));
    Ok(Job { program, output: bench.copies(&decode.output.tail(offset)?, 1)?, ..decode.clone() })
}

/// The seconds that each trip takes to encode and to decode.
fn race_trips<'a>(
    bench: &Bench,
    trips: impl IntoIterator<Item = &'a Trip>,
    runs: u32,
) -> Result<Vec<[f64; 2]>> {
    let jobs: Vec<_> = trips.into_iter().flat_map(|trip| [&trip.encode, &trip.decode]).collect();
    Ok(bench.meter.race(&jobs, runs)?.as_chunks().0.to_vec())
}
