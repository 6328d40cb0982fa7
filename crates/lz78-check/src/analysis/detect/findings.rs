//! Detects the bugs that an explanation of the output already points to, by checking that other
//! inputs get the same explanation.

use anyhow::Result;
use lz78_bitio::BLOCK;
use lz78_inspect::internal::KnownBug;

use super::blocks::probe_with_output_size;
use crate::analysis::explain::explain;
use crate::cases::case::Role;
use crate::cases::inputs;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// Returns whether the program fails on at least two `probes`, each time with a sign of `bug`.
fn shows_on(
    tester: &mut Tester,
    bug: KnownBug,
    probes: impl IntoIterator<Item = Vec<u8>>,
) -> Result<bool> {
    let spec = tester.spec;
    tester.fails_as_predicted(probes, |trial| {
        explain(spec, trial).iter().any(|finding| finding.bug == Some(bug))
    })
}

pub(super) fn huffman_layout_bugs(tester: &mut Tester, failed: &Trial) -> Result<Vec<KnownBug>> {
    let mut bugs = Vec::new();
    if failed.role == Role::Decoder || !tester.spec.format.is_huffman() || !failed.exited_cleanly {
        return Ok(bugs);
    }
    // The probes have the same bytes as the failing input, because a wrong count often depends on
    // whether 0x00 or 0xff occurs.
    let probes = [40, 90].map(|len| [&failed.stats().alphabet[..], &inputs::text(3, len)].concat());
    // These two do not show in a file with few codes, but would make any other input fail too.
    let mut suspects = vec![KnownBug::TreeAfterPayload, KnownBug::BytesFilledFromTop];
    suspects.retain(|_| failed.original().len() < 100);
    suspects.extend(explain(tester.spec, failed).iter().filter_map(|finding| finding.bug));
    for &bug in KnownBug::ALL.iter().filter(|bug| suspects.contains(bug)) {
        if bug != KnownBug::FullBlockWrongLength && shows_on(tester, bug, probes.clone())? {
            bugs.push(bug);
        }
    }
    Ok(bugs)
}

pub(super) fn full_block_wrong_length(
    tester: &mut Tester,
    failed: &Trial,
) -> Result<Option<KnownBug>> {
    let bug = KnownBug::FullBlockWrongLength;
    if failed.expected().len() < BLOCK {
        return Ok(None);
    }
    // If the length is the running total, the first write is correct and the second is not.
    let probes = [9000, 11_000].map(|size| probe_with_output_size(tester, size));
    Ok(shows_on(tester, bug, probes)?.then_some(bug))
}
