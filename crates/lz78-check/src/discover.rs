//! Which programs a folder holds, and which format they speak.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lz78_core::Format;

use crate::case::{Role, USUAL_MODE};
use crate::data;
use crate::dialect::Dialect;
use crate::forge::{self, Slip};
use crate::harness::{Fault, File, Run, is_executable};
use crate::runner::Runner;

/// The names of an encoder and its decoder, and the format that they suggest.
const PAIRS: [([&str; 2], Format); 2] =
    [(["encode", "decode"], Format::Lz78), (["huff", "dehuff"], Format::Hc)];

pub(crate) struct Discovery {
    /// One or two, the encoder first.
    pub(crate) runners: Vec<Runner>,
    /// The name of the other, if there is one only.
    pub(crate) missing: Option<&'static str>,
    pub(crate) dialect: Dialect,
    /// How the dialect is known.
    pub(crate) reason: String,
}

/// Finds the programs in `folder`, and which of the `dialects` is theirs.
pub(crate) fn discover(
    folder: &Path,
    dialects: &[Dialect],
    timeout: Duration,
) -> Result<Discovery> {
    let is_allowed = |format| dialects.iter().any(|dialect| dialect.format == format);
    let (names, usual) = find_pair(folder, is_allowed)?;
    let (mut runners, mut missing) = (Vec::new(), None);
    for (name, role) in names.into_iter().zip([Role::Encoder, Role::Decoder]) {
        match folder.join(name) {
            path if is_executable(&path) => runners.push(Runner::new(name, role, path, timeout)),
            _ => missing = Some(name),
        }
    }

    let mut dialects = dialects.to_vec();
    dialects.sort_by_key(|dialect| dialect.format != usual);
    let is_chosen = dialects.iter().all(|dialect| dialect.format == dialects[0].format);
    let mut known = (dialects.len() == 1).then(|| (dialects[0], "as asked".to_owned()));
    for runner in &mut runners {
        let candidates = known.as_ref().map_or(dialects.clone(), |known| vec![known.0]);
        let (found, verb) = match runner.role {
            Role::Encoder => {
                if is_chosen {
                    ask_for(dialects[0], runner)?;
                }
                (written_by(runner, &candidates)?, "writes")
            }
            Role::Decoder => (accepted_by(runner, &candidates)?, "accepts"),
        };
        known = known.or(found.map(|dialect| (dialect, format!("which {} {verb}", runner.name))));
    }
    let guess = if is_chosen { "as asked" } else { "a guess; --format names another" };
    let (dialect, reason) = known.unwrap_or((dialects[0], guess.into()));
    Ok(Discovery { runners, missing, dialect, reason })
}

/// The fullest pair, and of two such the one whose name suggests a format that is allowed.
fn find_pair(
    folder: &Path,
    is_allowed: impl Fn(Format) -> bool,
) -> Result<([&'static str; 2], Format)> {
    let shown = folder.display();
    let kind = folder.metadata().with_context(|| shown.to_string())?;
    ensure!(kind.is_dir(), "{shown} is no folder; name the one that holds the programs");
    let found =
        |names: [&str; 2]| names.iter().filter(|it| is_executable(&folder.join(it))).count();
    let best = PAIRS.into_iter().rev().max_by_key(|it| (found(it.0), is_allowed(it.1)));
    if let Some(pair) = best.filter(|pair| found(pair.0) > 0) {
        return Ok(pair);
    }
    let exists = |name: &&str| folder.join(name).is_file();
    let hint = match PAIRS.into_iter().flat_map(|pair| pair.0).find(exists) {
        Some(name) => format!("; {name} is there, but is not executable"),
        None if ["Makefile", "makefile", "GNUmakefile"].iter().any(exists) => {
            "; there is a Makefile, so run make first".into()
        }
        None => String::new(),
    };
    bail!("{shown} has no program called encode, decode, huff or dehuff{hint}")
}

/// Gives an encoder the flags for `dialect` that its help mentions. The course's have none.
fn ask_for(dialect: Dialect, encoder: &mut Runner) -> Result<()> {
    for flag in dialect.flags().into_iter().flatten() {
        let help = encoder.run("-h", &file(Vec::new()), Default::default())?.printed;
        if flag.split(' ').next().is_some_and(|it| String::from_utf8_lossy(&help).contains(it)) {
            encoder.flags += &format!(" {flag}");
        }
    }
    Ok(())
}

fn file(bytes: Vec<u8>) -> File {
    File { bytes, mode: USUAL_MODE }
}

/// A short original, and one whose encoding even a program that loses its last block begins.
fn samples() -> [Vec<u8>; 2] {
    [data::text(1, 60), data::text(1, 20_000)]
}

fn written_by(encoder: &mut Runner, dialects: &[Dialect]) -> Result<Option<Dialect>> {
    for sample in samples() {
        let written = encoder.try_out(&file(sample))?.output.map_or(Vec::new(), |it| it.bytes);
        if let Some(dialect) = dialects.iter().find(|dialect| dialect.starts(&written)) {
            return Ok(Some(*dialect));
        }
    }
    Ok(None)
}

/// How far a decoder gets with a file. A faulty one restores none, yet refuses the foreign ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reception {
    Refused,
    Crashed,
    Accepted,
    Answered,
    Restored,
}

impl Reception {
    fn of(run: Run, original: &[u8]) -> Self {
        match (run.fault, run.output) {
            (_, Some(output)) if output.bytes.starts_with(&original[..50]) => Self::Restored,
            (_, Some(output)) if !output.bytes.is_empty() => Self::Answered,
            (None, _) => Self::Accepted,
            (Some(Fault::Exit { .. } | Fault::NoOutput), _) => Self::Refused,
            // A failed assertion is how many programs refuse a file.
            (Some(Fault::Crash { signal: nix::libc::SIGABRT }), _) => Self::Refused,
            (Some(_), _) => Self::Crashed,
        }
    }
}

/// The dialect whose files get further than those of some other.
fn accepted_by(decoder: &mut Runner, dialects: &[Dialect]) -> Result<Option<Dialect>> {
    let mut best = vec![Reception::Refused; dialects.len()];
    let ([short, long], turned) = (samples(), &[Slip::BigEndianHeader][..]);
    for (sample, slips) in [(&short, &[][..]), (&long, &[]), (&short, turned)] {
        for (&dialect, best) in dialects.iter().zip(&mut best) {
            if decoder.always_hangs() {
                return Ok(None);
            }
            let encoded = file(forge::with_slips(dialect, sample, USUAL_MODE, slips));
            match Reception::of(decoder.try_out(&encoded)?, sample) {
                Reception::Restored => return Ok(Some(dialect)),
                reception => *best = reception.max(*best),
            }
        }
    }
    let (worst, furthest) = (best.iter().min(), best.iter().max());
    let first = best.iter().position(|it| Some(it) == furthest && furthest != worst);
    Ok(first.map(|index| dialects[index]))
}
