//! Detects bugs in the layout of the bits, such as the wrong bit order. These affect a file from
//! its first bytes on, and one program often has several, so they are tested in combination.

use anyhow::Result;
use lz78_core::Format;
use lz78_inspect::internal::KnownBug;

use super::experiment::is_diagnosed;
use crate::cases::case::{Case, DEFAULT_MODE, Role};
use crate::cases::crafted::encode_with_bugs;
use crate::cases::format_spec::FormatSpec;
use crate::cases::inputs;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

const LAYOUT_BUGS: [KnownBug; 10] = [
    KnownBug::BigEndianHeader,
    KnownBug::SixByteHeader,
    KnownBug::SymbolFirst,
    KnownBug::MsbFirst,
    KnownBug::BytesFilledFromTop,
    KnownBug::Fixed16BitCodes,
    KnownBug::WidthGrowsLate,
    KnownBug::LeftRightSwapped,
    KnownBug::TreeInPreOrder,
    KnownBug::TreeAfterPayload,
];

/// Returns the program's layout bugs that affect the input of the `failed` trial.
pub(super) fn layout_bugs(tester: &mut Tester, failed: &Trial) -> Result<Vec<KnownBug>> {
    // Long enough to rule out a chance match, but too short to trigger bugs at block boundaries or
    // in wide codes.
    let probes = [inputs::text(2, 150), inputs::random_letters(b"0123456789+-", 3, 120)];
    if tester.passes_all(probes.clone())? {
        return Ok(Vec::new());
    }
    let spec = tester.spec;
    let mut bugs = LAYOUT_BUGS.to_vec();
    bugs.retain(|&bug| changes_encoding(spec, &probes[0], bug));

    let cases = probes.map(Case::new);
    match tester.role() {
        Role::Encoder => {
            let trials = [tester.test(cases[0].clone())?, tester.test(cases[1].clone())?];
            // The diagnosis allows any parse or tree, but does not know every layout. The
            // textbook's parse is the only common one, so an LZ78 file can also be compared byte by
            // byte.
            let is_written = |bugs: &[KnownBug], trial: &Trial| {
                let file = encode_with_bugs(spec, trial.original(), DEFAULT_MODE, bugs);
                // Leave out the header, which has the mode, and the last byte, which has padding.
                spec.format == Format::Lz78
                    && trial.written().get(8..file.len() - 1) == file.get(8..file.len() - 1)
            };
            let exact = minimal_bug_set(&bugs, |bugs| {
                Ok(trials.iter().all(|trial| is_written(bugs, trial)))
            })?;
            bugs.retain(|bug| {
                exact.contains(bug) || trials.iter().all(|trial| is_diagnosed(trial, *bug))
            });
        }
        Role::Decoder => {
            bugs = minimal_bug_set(&bugs, |bugs| {
                Ok(tester.decodes_buggy_file(&cases[0], bugs)?
                    && tester.decodes_buggy_file(&cases[1], bugs)?)
            })?;
        }
    }
    bugs.retain(|&bug| changes_encoding(spec, failed.original(), bug));
    Ok(bugs)
}

/// Returns whether `bug` changes the encoding of the first 1000 bytes of `original`.
fn changes_encoding(spec: FormatSpec, original: &[u8], bug: KnownBug) -> bool {
    let start = &original[..original.len().min(1000)];
    encode_with_bugs(spec, start, DEFAULT_MODE, &[bug])
        != encode_with_bugs(spec, start, DEFAULT_MODE, &[])
}

/// Returns the smallest subset of `candidates` that `fits` the program, or none if no subset does.
fn minimal_bug_set(
    candidates: &[KnownBug],
    mut fits: impl FnMut(&[KnownBug]) -> Result<bool>,
) -> Result<Vec<KnownBug>> {
    // Bit `i` of a subset stands for `candidates[i]`.
    let mut subsets: Vec<u32> = (0..1 << candidates.len()).collect();
    subsets.sort_by_key(|subset| subset.count_ones());
    for subset in subsets {
        let members = (0..candidates.len()).filter(|i| subset >> i & 1 == 1);
        let bugs: Vec<_> = members.map(|i| candidates[i]).collect();
        if fits(&bugs)? {
            return Ok(bugs);
        }
    }
    Ok(Vec::new())
}
