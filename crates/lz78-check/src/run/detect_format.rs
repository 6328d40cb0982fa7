//! Detects a program's format by running it on sample files. This must work for buggy programs too.

use std::cmp::Reverse;
use std::fs;

use anyhow::Result;
use lz78_core::Format;
use lz78_inspect::internal::KnownBug;

use super::runner::Runner;
use super::sandbox::{Failure, FileData, Run, Setup};
use super::sources::Sources;
use crate::cases::case::{DEFAULT_MODE, Role};
use crate::cases::format_spec::FormatSpec;
use crate::cases::{crafted, inputs};

/// Adds the flags that select `spec` to every later run of `encoder`, if its `-h` mentions them.
/// The course's programs have no such flags, but programs that support several formats do.
pub(super) fn add_format_flags(encoder: &mut Runner, spec: FormatSpec) -> Result<()> {
    for flag in spec.flags().into_iter().flatten() {
        let help = encoder.run("-h", &input_file(Vec::new()), 0, Setup::default())?.printed;
        let help = String::from_utf8_lossy(&help);
        if flag.split(' ').next().is_some_and(|flag_name| help.contains(flag_name)) {
            encoder.flags += &format!(" {flag}");
        }
    }
    Ok(())
}

fn input_file(bytes: Vec<u8>) -> FileData {
    FileData { bytes, mode: DEFAULT_MODE }
}

/// Returns a short and a long original. The long one makes a program write something even if the
/// program never flushes its last block.
fn samples() -> [Vec<u8>; 2] {
    [inputs::text(1, 60), inputs::text(1, 20_000)]
}

/// Returns the candidate whose magic number starts the encoder's output.
pub(super) fn format_written_by(
    encoder: &mut Runner,
    candidates: &[FormatSpec],
) -> Result<Option<FormatSpec>> {
    for sample in samples() {
        let len = sample.len();
        let output = encoder.run_or_retry_with_output(&input_file(sample), len)?.output;
        let written = output.map_or(Vec::new(), |file| file.bytes);
        if let Some(spec) = candidates.iter().find(|spec| spec.matches_magic(&written)) {
            return Ok(Some(*spec));
        }
    }
    Ok(None)
}

/// Returns the candidates whose magic number is in the sources, or else in the encoder's machine
/// code. Failing that, returns those whose assignment has a function that the sources mention. This
/// works for unfinished programs, which neither write nor accept anything.
pub(super) fn formats_mentioned(
    sources: &Sources,
    runners: &[Runner],
    candidates: &[FormatSpec],
) -> Vec<FormatSpec> {
    let encoder = runners.iter().find(|runner| runner.role == Role::Encoder);
    let machine_code = encoder.and_then(|encoder| fs::read(&encoder.path).ok()).unwrap_or_default();
    let in_sources = |spec: &FormatSpec| match spec.format {
        Format::Hc => sources.mention("bit_write_uint") || sources.mention("bit_read_uint"),
        _ => sources.mention(&format!("0x{:x}", spec.magic)),
    };
    // Two bytes occur in any binary, so only the magic numbers of four bytes count.
    let in_encoder = |spec: &FormatSpec| {
        spec.stores_mode() && machine_code.windows(4).any(|word| word == spec.magic.to_le_bytes())
    };
    let has_its_functions = |spec: &FormatSpec| match spec.format {
        Format::Lz78 => sources.mention("trie_step") || sources.mention("word_append_sym"),
        Format::Huffman => sources.mention("node_join"),
        _ => false,
    };
    let tests: [&dyn Fn(&FormatSpec) -> bool; 3] = [&in_sources, &in_encoder, &has_its_functions];
    let mut matches =
        tests.iter().map(|test| Vec::from_iter(candidates.iter().copied().filter(test)));
    matches.find(|specs| !specs.is_empty()).unwrap_or_default()
}

/// How far a decoder got with a file, from worst to best.
///
/// A buggy decoder may restore no file at all, but it usually gets further with its own format,
/// because it rejects the other formats at the magic number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum DecoderResponse {
    Rejected,
    Crashed,
    EmptyOutput,
    WrongOutput,
    /// At least the start of the output is correct.
    Restored,
}

impl DecoderResponse {
    fn classify(run: Run, original: &[u8]) -> Self {
        match (run.failure, run.output) {
            (_, Some(output)) if output.bytes.starts_with(&original[..50]) => Self::Restored,
            (_, Some(output)) if !output.bytes.is_empty() => Self::WrongOutput,
            (None, _) => Self::EmptyOutput,
            (Some(Failure::Exit { .. } | Failure::NoOutput), _) => Self::Rejected,
            // Many programs check the magic number with `assert`.
            (Some(Failure::Crash { signal: nix::libc::SIGABRT }), _) => Self::Rejected,
            (Some(_), _) => Self::Crashed,
        }
    }
}

/// Returns a candidate that the decoder restores. Failing that, returns the one that it gets
/// furthest with, preferably a `likely` one, or `None` if it treats them all alike.
pub(super) fn format_accepted_by(
    decoder: &mut Runner,
    candidates: &[FormatSpec],
    likely: &[FormatSpec],
) -> Result<Option<FormatSpec>> {
    let [short, long] = samples();
    let attempts = [(&short, &[][..]), (&long, &[]), (&short, &[KnownBug::BigEndianHeader])];
    // The best response so far to each candidate.
    let mut responses = vec![DecoderResponse::Rejected; candidates.len()];
    for (sample, bugs) in attempts {
        for (&spec, best) in candidates.iter().zip(&mut responses) {
            if decoder.always_hangs() {
                return Ok(None);
            }
            let encoded = input_file(crafted::encode_with_bugs(spec, sample, DEFAULT_MODE, bugs));
            let run = decoder.run_or_retry_with_output(&encoded, sample.len())?;
            match DecoderResponse::classify(run, sample) {
                DecoderResponse::Restored => return Ok(Some(spec)),
                response => *best = response.max(*best),
            }
        }
    }
    let mut ranked: Vec<_> = candidates.iter().copied().zip(responses).collect();
    // A decoder that does not check the magic number can get further with a foreign file by chance.
    if ranked
        .iter()
        .any(|(spec, response)| likely.contains(spec) && *response > DecoderResponse::Rejected)
    {
        ranked.retain(|(spec, _)| likely.contains(spec));
    }
    ranked.sort_by_key(|&(_, response)| Reverse(response));
    Ok(match ranked[..] {
        [(spec, best), .., (_, worst)] if best > worst => Some(spec),
        _ => None,
    })
}
