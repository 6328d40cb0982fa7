//! Detects bugs in the layout of the bits, such as the wrong bit order. These affect a file from
//! its first bytes on, and one program often has several, so they are tested in combination.

use std::time::{Duration, Instant};

use anyhow::Result;
use lz78_inspect::internal::KnownBug;

use super::experiment::is_diagnosed;
use crate::cases::case::{Case, DEFAULT_MODE, Role};
use crate::cases::crafted::encode_with_bugs;
use crate::cases::format_spec::FormatSpec;
use crate::cases::inputs;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

const LAYOUT_BUGS: [KnownBug; 7] = [
    KnownBug::BigEndianHeader,
    KnownBug::SixByteHeader,
    KnownBug::SymbolFirst,
    KnownBug::MsbFirst,
    KnownBug::Fixed16BitCodes,
    KnownBug::WidthGrowsLate,
    KnownBug::LeftRightSwapped,
];

/// The time allowed for trying combinations, in case a decoder hangs on each file it cannot read.
const TIME_BUDGET: Duration = Duration::from_secs(30);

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

    let [first, second] = probes.map(Case::new);
    match tester.role() {
        Role::Encoder => {
            let trials = [tester.test(first)?, tester.test(second)?];
            bugs.retain(|&bug| trials.iter().all(|trial| is_diagnosed(trial, bug)));
        }
        Role::Decoder => bugs = minimal_bug_set(tester, &bugs, [&first, &second])?,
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

/// Returns the smallest subset of `candidates` such that the decoder restores both cases from files
/// that were written with those bugs. The result is empty if no subset works.
fn minimal_bug_set(
    tester: &mut Tester,
    candidates: &[KnownBug],
    [first, second]: [&Case; 2],
) -> Result<Vec<KnownBug>> {
    let start = Instant::now();
    // Bit `i` of a subset stands for `candidates[i]`.
    let mut subsets: Vec<u32> = (0..1 << candidates.len()).collect();
    subsets.sort_by_key(|subset| subset.count_ones());
    for subset in subsets.into_iter().take_while(|_| start.elapsed() < TIME_BUDGET) {
        let members = (0..candidates.len()).filter(|i| subset >> i & 1 == 1);
        let bugs: Vec<_> = members.map(|i| candidates[i]).collect();
        if tester.decodes_buggy_file(first, &bugs)? && tester.decodes_buggy_file(second, &bugs)? {
            return Ok(bugs);
        }
    }
    Ok(Vec::new())
}
