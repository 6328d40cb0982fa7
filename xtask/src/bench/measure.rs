//! Runs programs to measure their time and peak memory. The output of every run is checked.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Stdio};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::scratch_file::ScratchFile;
use crate::support::programs::{Program, ProgramPair};
use crate::support::tool::Tool;

/// Measures peak memory. Linux includes the parent's memory at the time of the fork in a child's
/// peak, so the parent has to be small. GNU time is small, whereas xtask holds the whole corpus.
pub(super) const GNU_TIME: Tool = Tool { name: "time", package: "time" };

/// How a program's standard input is connected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum StdinKind {
    File,
    Pipe,
}

/// A command line, its standard input, and the standard output that it must produce.
#[derive(Clone)]
pub(super) struct Invocation {
    pub(super) program: Program,
    pub(super) input: ScratchFile,
    pub(super) expected: ScratchFile,
}

impl Invocation {
    fn check_output(&self, output: impl io::Read) -> Result<()> {
        ensure!(self.expected.equals(output)?, "{} wrote the wrong bytes", self.program);
        Ok(())
    }
}

/// An encode and a decode that have been run once and gave back the original.
pub(super) struct RoundTrip {
    pub(super) encode: Invocation,
    pub(super) decode: Invocation,
    /// Peak resident memory as `[encode, decode]`, if [`GNU_TIME`] is installed.
    pub(super) peak_kib: [Option<u64>; 2],
}

impl RoundTrip {
    pub(super) fn encoded_size(&self) -> u64 {
        self.encode.expected.len()
    }
}

/// Runs and measures programs, with their temporary files in `scratch_dir`.
pub(super) struct Measurer {
    pub(super) scratch_dir: PathBuf,
}

impl Measurer {
    /// Encodes `original` and checks that it decodes. This also warms the caches for timing.
    pub(super) fn round_trip(
        &self,
        programs: &ProgramPair,
        original: &ScratchFile,
        stdin: StdinKind,
    ) -> Result<RoundTrip> {
        let encoded = ScratchFile::zeros(&self.scratch_dir, 0)?;
        let invocation =
            |program: &Program, input: &ScratchFile, expected: &ScratchFile| Invocation {
                program: program.clone(),
                input: input.clone(),
                expected: expected.clone(),
            };
        let encode = invocation(&programs.encode, original, &encoded);
        let decode = invocation(&programs.decode, &encoded, original);
        // The encoder's first run fills `encoded`. Later runs must write the same bytes.
        let save = |mut output| Ok(io::copy(&mut output, &mut encoded.open()?).map(drop)?);
        let peak_kib = [self.run_for_memory(&encode, stdin, save)?, self.peak_kib(&decode, stdin)?];
        Ok(RoundTrip { encode, decode, peak_kib })
    }

    /// The best time of each invocation over `runs` runs, in seconds.
    pub(super) fn time_all(&self, invocations: &[&Invocation], runs: u32) -> Result<Vec<f64>> {
        best_times(invocations, runs, |invocation| {
            let output = ScratchFile::zeros(&self.scratch_dir, 0)?;
            let (stdin, stdout) = (invocation.input.open()?, output.open()?);
            let seconds = self.time_once(&invocation.program, stdin.into(), stdout.into())?;
            invocation.check_output(output.open()?).map(|()| seconds)
        })
    }

    /// The best `[encode, decode]` times of each round trip, in seconds.
    pub(super) fn time_round_trips<'a>(
        &self,
        trips: impl IntoIterator<Item = &'a RoundTrip>,
        runs: u32,
    ) -> Result<Vec<[f64; 2]>> {
        let invocations: Vec<_> =
            trips.into_iter().flat_map(|trip| [&trip.encode, &trip.decode]).collect();
        Ok(self.time_all(&invocations, runs)?.as_chunks().0.to_vec())
    }

    /// Runs `program` once and returns the seconds that it took. Fails if the program does.
    pub(super) fn time_once(&self, program: &Program, stdin: Stdio, stdout: Stdio) -> Result<f64> {
        let start = Instant::now();
        let status = self.spawn(program, stdin, stdout)?.wait()?;
        ensure!(status.success(), "{program}: {status}");
        Ok(start.elapsed().as_secs_f64())
    }

    /// Runs `invocation` and returns its peak resident memory, if [`GNU_TIME`] is installed.
    pub(super) fn peak_kib(
        &self,
        invocation: &Invocation,
        stdin: StdinKind,
    ) -> Result<Option<u64>> {
        self.run_for_memory(invocation, stdin, |output| invocation.check_output(output))
    }

    /// Like [`Self::peak_kib`], but passes the output to `read_output` instead of checking it.
    fn run_for_memory(
        &self,
        invocation: &Invocation,
        stdin: StdinKind,
        read_output: impl FnOnce(ChildStdout) -> Result<()>,
    ) -> Result<Option<u64>> {
        let report = tempfile::NamedTempFile::new()?;
        let time = GNU_TIME.find().map(|time| time.flags("-f %M -o").arg(report.path()));
        let program = match &time {
            Some(time) => invocation.program.under(time),
            None => invocation.program.clone(),
        };
        let mut input = invocation.input.open()?;
        let stdin = match stdin {
            StdinKind::File => input.try_clone()?.into(),
            StdinKind::Pipe => Stdio::piped(),
        };
        let mut child = self.spawn(&program, stdin, Stdio::piped())?;
        let read_result = thread::scope(|scope| {
            if let Some(mut pipe) = child.stdin.take() {
                // A failed copy truncates the input, which the round trip then reports.
                scope.spawn(move || io::copy(&mut input, &mut pipe));
            }
            read_output(child.stdout.take().expect("stdout is piped"))
        });
        let status = child.wait()?;
        read_result?;
        ensure!(status.success(), "{}: {status}", invocation.program);
        time.map(|_| Ok(fs::read_to_string(report.path())?.trim().parse()?)).transpose()
    }

    fn spawn(&self, program: &Program, stdin: Stdio, stdout: Stdio) -> Result<Child> {
        let mut command = program.command();
        // Clear the environment: the LD_LIBRARY_PATH that cargo sets slows down process start-up,
        // and variables such as GZIP change what a compressor does.
        command.env_clear().env("TMPDIR", &self.scratch_dir).stdin(stdin).stdout(stdout);
        command.spawn().with_context(|| format!("cannot start {program}"))
    }
}

/// Calls `measure` on each item `runs` times, and returns the lowest result for each item.
///
/// The runs are interleaved, so that a busy moment on the machine affects all items alike.
pub(super) fn best_times<T>(
    items: &[T],
    runs: u32,
    measure: impl Fn(&T) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut best_times = vec![f64::INFINITY; items.len()];
    for _ in 0..runs {
        for (item, best) in items.iter().zip(&mut best_times) {
            *best = best.min(measure(item)?);
        }
    }
    Ok(best_times)
}
