//! Finds the programs in a folder, and decides which format to test them in.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lz78_core::Format;

use super::detect_format::{
    add_format_flags, format_accepted_by, format_written_by, formats_mentioned,
};
use super::runner::Runner;
use super::sandbox::is_executable;
use super::sources::{MAKEFILE_NAMES, Sources};
use crate::cases::case::Role;
use crate::cases::format_spec::FormatSpec;

/// The file names that an assignment gives to its two programs.
#[derive(Clone, Copy)]
struct ProgramNames {
    /// The encoder, then the decoder.
    names: [&'static str; 2],
    /// The format to try first for programs with these names.
    likely_format: Format,
}

const KNOWN_NAMES: [ProgramNames; 2] = [
    ProgramNames { names: ["encode", "decode"], likely_format: Format::Lz78 },
    ProgramNames { names: ["huff", "dehuff"], likely_format: Format::Hc },
];

/// What was found in a folder.
pub(crate) struct Discovery {
    /// One or two programs. The encoder comes first.
    pub(crate) runners: Vec<Runner>,
    /// The name of the encoder or decoder, if only the other one was found.
    pub(crate) missing: Option<&'static str>,
    pub(crate) sources: Sources,
    pub(crate) spec: FormatSpec,
    /// How the format was chosen, in words for the report.
    pub(crate) reason: String,
}

/// Finds the programs in `folder`, and detects which of the `allowed` formats they use.
pub(crate) fn discover(
    folder: &Path,
    allowed: &[FormatSpec],
    timeout: Duration,
) -> Result<Discovery> {
    let is_allowed = |format| allowed.iter().any(|spec| spec.format == format);
    let ProgramNames { names, likely_format } = find_programs(folder, is_allowed)?;
    let mut runners = Vec::new();
    let mut missing = None;
    for (name, role) in names.into_iter().zip([Role::Encoder, Role::Decoder]) {
        let path = folder.join(name);
        if is_executable(&path) {
            runners.push(Runner::new(name, role, path, timeout));
        } else {
            missing = Some(name);
        }
    }

    let mut specs = allowed.to_vec();
    specs.sort_by_key(|spec| spec.format != likely_format);
    let sources = Sources::read(folder);
    let (spec, reason) = choose_format(&mut runners, &sources, &specs)?;
    Ok(Discovery { runners, missing, sources, spec, reason })
}

/// Chooses one of `specs`, and returns it with the reason. The encoder's output decides if it can,
/// then the files that the decoder accepts, then the programs' code. If none does, the first of
/// `specs` is used.
fn choose_format(
    runners: &mut [Runner],
    sources: &Sources,
    specs: &[FormatSpec],
) -> Result<(FormatSpec, String)> {
    let mentioned = formats_mentioned(sources, runners, specs);
    let likely = if mentioned.is_empty() { specs } else { &mentioned };
    // Try the likely formats first. A decoder may hang or crash on the others.
    let mut specs = specs.to_vec();
    specs.sort_by_key(|spec| !likely.contains(spec));
    let user_chose_format = specs.iter().all(|spec| spec.format == specs[0].format);
    let mut chosen = (specs.len() == 1).then(|| (specs[0], "as requested".to_owned()));
    // Each program is run even if the format is already known, because these first runs also find
    // out whether the program can create its output file.
    for runner in runners {
        let candidates = match &chosen {
            Some((spec, _)) => &[*spec],
            None => &specs[..],
        };
        let (found, verb) = match runner.role {
            Role::Encoder => {
                if user_chose_format {
                    add_format_flags(runner, specs[0])?;
                }
                (format_written_by(runner, candidates)?, "writes")
            }
            Role::Decoder => (format_accepted_by(runner, candidates, likely)?, "accepts"),
        };
        chosen = chosen.or(found.map(|spec| (spec, format!("which {} {verb}", runner.name))));
    }
    let reason = match () {
        _ if user_chose_format => "as requested",
        _ if !mentioned.is_empty() => "judging by the programs' code",
        _ => "a guess; use --format to choose another",
    };
    Ok(chosen.unwrap_or((specs[0], reason.into())))
}

/// Returns the names of which `folder` has the most programs. A tie goes to the names whose likely
/// format is allowed, and then to `encode` and `decode`.
fn find_programs(folder: &Path, is_allowed: impl Fn(Format) -> bool) -> Result<ProgramNames> {
    let folder_name = folder.display();
    let metadata = folder.metadata().with_context(|| folder_name.to_string())?;
    ensure!(
        metadata.is_dir(),
        "{folder_name} is not a folder; give the folder that holds the programs"
    );
    let count_found = |pair: &ProgramNames| {
        pair.names.iter().filter(|name| is_executable(&folder.join(name))).count()
    };
    // `max_by_key` returns the last of equal items, so search in reverse.
    let best = KNOWN_NAMES
        .into_iter()
        .rev()
        .max_by_key(|pair| (count_found(pair), is_allowed(pair.likely_format)));
    if let Some(pair) = best.filter(|pair| count_found(pair) > 0) {
        return Ok(pair);
    }

    let exists = |name: &&str| folder.join(name).is_file();
    let hint = match KNOWN_NAMES.into_iter().flat_map(|pair| pair.names).find(exists) {
        Some(name) => format!("; {name} is there, but is not executable"),
        None if MAKEFILE_NAMES.iter().any(exists) => {
            "; there is a Makefile, so run make first".into()
        }
        None => String::new(),
    };
    bail!("{folder_name} has no program called encode, decode, huff or dehuff{hint}")
}
