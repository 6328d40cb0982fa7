//! Running a process for its time or its memory. The output of every run is checked.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Stdio};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::blob::Blob;
use crate::program::{Program, Programs};
use crate::tool::Tool;

/// Linux counts the memory of the process that forked a child in the child's peak, so the parent
/// must be smaller than anything it measures. GNU time is, and this program is not.
pub(super) const TIME: Tool = Tool { name: "time", package: "time" };

/// What a program's standard input is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feed {
    File,
    Pipe,
}

/// A program, its input, and the output that it has to give.
#[derive(Clone)]
pub(super) struct Job {
    pub(super) program: Program,
    pub(super) input: Blob,
    pub(super) output: Blob,
}

/// Both directions of a round trip that has been checked.
pub(super) struct Trip {
    pub(super) encode: Job,
    pub(super) decode: Job,
    /// The peak resident KiB of encoding and of decoding, if [`TIME`] is installed.
    pub(super) peaks: [Option<u64>; 2],
}

impl Trip {
    pub(super) fn size(&self) -> u64 {
        self.encode.output.len()
    }
}

pub(super) struct Meter {
    pub(super) scratch: PathBuf,
}

impl Meter {
    /// Encodes `original` and decodes it again, which also warms the caches for [`Self::race`].
    pub(super) fn trip(&self, codec: &Programs, original: &Blob, feed: Feed) -> Result<Trip> {
        let encoded = Blob::zeros(&self.scratch, 0)?;
        let (encode, decode) = (codec.encode.clone(), codec.decode.clone());
        let encode = Job { program: encode, input: original.clone(), output: encoded.clone() };
        let decode = Job { program: decode, input: encoded.clone(), output: original.clone() };
        let keep = |mut output| Ok(io::copy(&mut output, &mut encoded.open()?).map(drop)?);
        let peaks = [self.peak_with(&encode, feed, keep)?, self.peak(&decode, feed)?];
        Ok(Trip { encode, decode, peaks })
    }

    /// The seconds of each job's [`fastest`] run.
    pub(super) fn race(&self, jobs: &[&Job], runs: u32) -> Result<Vec<f64>> {
        fastest(jobs, runs, |job| {
            let output = Blob::zeros(&self.scratch, 0)?;
            let seconds =
                self.time(&job.program, job.input.open()?.into(), output.open()?.into())?;
            job.check(output.open()?).map(|()| seconds)
        })
    }

    /// The seconds of one run, which has to succeed.
    pub(super) fn time(&self, program: &Program, stdin: Stdio, stdout: Stdio) -> Result<f64> {
        let start = Instant::now();
        let status = self.spawn(program, stdin, stdout)?.wait()?;
        ensure!(status.success(), "{program}: {status}");
        Ok(start.elapsed().as_secs_f64())
    }

    /// The peak resident KiB of `job`, if [`TIME`] is installed.
    pub(super) fn peak(&self, job: &Job, feed: Feed) -> Result<Option<u64>> {
        self.peak_with(job, feed, |output| job.check(output))
    }

    fn peak_with(
        &self,
        job: &Job,
        feed: Feed,
        drain: impl FnOnce(ChildStdout) -> Result<()>,
    ) -> Result<Option<u64>> {
        let report = tempfile::NamedTempFile::new()?;
        let time = TIME.find().map(|time| time.flags("-f %M -o").arg(report.path()));
        let program = time.as_ref().map_or(job.program.clone(), |time| job.program.under(time));
        let mut input = job.input.open()?;
        let stdin = if feed == Feed::Pipe { Stdio::piped() } else { input.try_clone()?.into() };
        let mut child = self.spawn(&program, stdin, Stdio::piped())?;
        let drained = thread::scope(|scope| {
            if let Some(mut pipe) = child.stdin.take() {
                // If this fails the program gets too little, and the round trip shows it.
                scope.spawn(move || io::copy(&mut input, &mut pipe));
            }
            drain(child.stdout.take().expect("it is piped"))
        });
        let status = child.wait()?;
        drained?;
        ensure!(status.success(), "{}: {status}", job.program);
        time.map(|_| Ok(fs::read_to_string(report.path())?.trim().parse()?)).transpose()
    }

    fn spawn(&self, program: &Program, stdin: Stdio, stdout: Stdio) -> Result<Child> {
        let mut command = program.command();
        // Cargo's library path slows every start, and variables such as GZIP change the work.
        command.env_clear().env("TMPDIR", &self.scratch).stdin(stdin).stdout(stdout);
        command.spawn().with_context(|| format!("cannot start {program}"))
    }
}

/// The least `seconds` of each entrant. They take turns, so they meet the same noise.
pub(super) fn fastest<T>(
    entrants: &[T],
    runs: u32,
    seconds: impl Fn(&T) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut fastest = vec![f64::INFINITY; entrants.len()];
    for _ in 0..runs {
        for (entrant, fastest) in entrants.iter().zip(&mut fastest) {
            *fastest = fastest.min(seconds(entrant)?);
        }
    }
    Ok(fastest)
}

impl Job {
    fn check(&self, output: impl io::Read) -> Result<()> {
        ensure!(self.output.equals(output)?, "{} wrote the wrong bytes", self.program);
        Ok(())
    }
}
