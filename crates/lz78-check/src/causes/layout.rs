//! Bugs that put the right facts into the wrong bits, from a file's start on.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::signature::{Cause, diagnosed};
use crate::case::{Case, Role, USUAL_MODE};
use crate::data;
use crate::forge::{Slip, with_slips};
use crate::subject::Subject;
use crate::trial::Trial;

pub(super) const BIG_ENDIAN_HEADER: Cause = Cause {
    name: "big-endian-header",
    cure: "Read each field of the header least significant byte first, on every host.",
};

/// Each with its cure for a decoder.
const SLIPS: [(Slip, Cause); 7] = [
    (Slip::BigEndianHeader, BIG_ENDIAN_HEADER),
    (
        Slip::SixByteHeader,
        Cause {
            name: "six-byte-header",
            cure: "Read two more bytes after the magic number and the mode: the header has eight.",
        },
    ),
    (
        Slip::SymbolFirst,
        Cause { name: "symbol-first", cure: "Read each pair's code first, and then its symbol." },
    ),
    (
        Slip::MsbFirst,
        Cause { name: "msb-first", cure: "Read each code and symbol least significant bit first." },
    ),
    (
        Slip::FixedWidth,
        Cause {
            name: "fixed-16-bit-codes",
            cure: "Read only bit_length(next) bits for a code, where next is the code about to be defined.",
        },
    ),
    (
        Slip::LateWidth,
        Cause {
            name: "width-grows-late",
            cure: "Take the width from bit_length(next), not next - 1: it grows as soon as next is 4, 8, 16...",
        },
    ),
    (
        Slip::SwappedChildren,
        Cause {
            name: "left-right-swapped",
            cure: "Go left on 0 and right on 1. In rebuilding the tree, the first node popped is the right child.",
        },
    ),
];

/// A decoder that hangs on what it cannot read is not given every set of slips.
const BUDGET: Duration = Duration::from_secs(30);

/// The program's slips that make a difference to the input of `failure`.
pub(super) fn slips(subject: &mut Subject, failure: &Trial) -> Result<Vec<Cause>> {
    // Long enough for no chance match, and too short for the bugs of blocks and of wide codes.
    let probes = [data::text(2, 150), data::drawn_from(b"0123456789+-", 3, 120)];
    if subject.passes(probes.clone())? {
        return Ok(Vec::new());
    }
    let dialect = subject.dialect;
    let changes = |original: &[u8], slip| {
        let start = &original[..original.len().min(1000)];
        let [with, without] =
            [&[slip][..], &[]].map(|it| with_slips(dialect, start, USUAL_MODE, it));
        with != without
    };
    let possible: Vec<_> = SLIPS.into_iter().filter(|it| changes(&probes[0], it.0)).collect();
    let [first, second] = probes.map(Case::new);
    let found = match subject.role() {
        Role::Encoder => {
            let [first, second] = [subject.attempt(first)?, subject.attempt(second)?];
            let in_both = |name| diagnosed(&first, name).and(diagnosed(&second, name));
            possible.iter().filter_map(|(slip, it)| Some((*slip, in_both(it.name)?))).collect()
        }
        Role::Decoder => fewest_that_it_reads(subject, &possible, [&first, &second])?,
    };
    Ok(found.into_iter().filter(|it| changes(failure.original(), it.0)).map(|it| it.1).collect())
}

fn fewest_that_it_reads(
    subject: &mut Subject,
    possible: &[(Slip, Cause)],
    [first, second]: [&Case; 2],
) -> Result<Vec<(Slip, Cause)>> {
    let start = Instant::now();
    let mut sets: Vec<u32> = (0..1 << possible.len()).collect();
    sets.sort_by_key(|set| set.count_ones());
    for set in sets.into_iter().take_while(|_| start.elapsed() < BUDGET) {
        let members = (0..).zip(possible).filter(|(i, _)| set >> i & 1 == 1);
        let chosen: Vec<_> = members.map(|(_, member)| *member).collect();
        let slips: Vec<_> = chosen.iter().map(|it| it.0).collect();
        if subject.reads(first, &slips)? && subject.reads(second, &slips)? {
            return Ok(chosen);
        }
    }
    Ok(Vec::new())
}
