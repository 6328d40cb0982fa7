//! Decoding from several places at once.
//!
//! Each lookup waits for the one before it, which leaves most of a core idle. So the input is cut
//! into lanes, and each is decoded as if a code started at its first bit. A wrong start usually
//! falls into step with the true codes within a few symbols, and from there on its output is right.

use alloc::boxed::Box;
use core::array::from_fn;
use core::cmp::Ordering;

use lz78_bitio::BitReader;

use super::runs::{BURST_BITS, Cursor, RUN, Runs, Scratch};
use crate::bits::{Output, zeroed};

const LANES: usize = 4;
/// Lanes are multiples of this many bits long. Each length up to 8 divides it, so codes of one
/// length, which never fall into step, start in step.
pub(crate) const UNIT: u64 = 840;
/// How far into a lane to look for the true codes before decoding it again.
const PATIENCE: u64 = 2048;
/// A lane's share of the scratch space.
const LANE_ROOM: usize = size_of::<Scratch>() / LANES;

/// Decodes until little of `bits` or of the room in `output` is left.
pub(super) fn decode(
    runs: &Runs,
    scratch: &mut Option<Box<Scratch>>,
    bits: &mut BitReader,
    output: &mut Output,
) {
    // A lane's symbols must fit its room, and its last bit a cursor.
    let longest = ((LANE_ROOM - RUN) as u64 * runs.shortest).min(u64::from(u16::MAX) - 8);
    loop {
        let room = (output.bytes.len() - output.len) as u64;
        let total @ 1.. = bits.remaining().min(room * runs.shortest).saturating_sub(BURST_BITS)
        else {
            return;
        };
        let scratch = scratch.get_or_insert_with(zeroed);
        match (total / LANES as u64).min(longest - BURST_BITS) / UNIT {
            0 => stretch::<1>(runs, total, scratch, bits, output),
            units => stretch::<LANES>(runs, units * UNIT, scratch, bits, output),
        }
    }
}

/// Decodes `N` lanes of `span` bits each.
fn stretch<const N: usize>(
    runs: &Runs,
    span: u64,
    scratch: &mut Scratch,
    bits: &mut BitReader,
    output: &mut Output,
) {
    // Each lane counts its bits from its own first byte.
    let (bytes, first) = (bits.rest(), bits.position() % 8);
    let inputs: [&[u8]; N] = from_fn(|lane| &bytes[lane * (span / 8) as usize..]);
    let (starts, end) = (from_fn(|lane| Cursor::new(first, lane * LANE_ROOM)), first + span);
    let cursors = runs.race(inputs, starts, end, scratch);

    // How far the true codes reach into the next lane.
    let mut overhang = 0;
    for ((input, start), cursor) in inputs.into_iter().zip(starts).zip(cursors) {
        let mut truth = BitReader::at(input, first + overhang);
        let guess = BitReader::at(input, first);
        let (from, cursor) = match fall_into_step(runs, guess, end, &mut truth, output) {
            Some(wrong) => (start.byte() + wrong, cursor),
            None => (start.byte(), Cursor::new(truth.position(), start.byte())),
        };
        let [cursor] = runs.race([input], [cursor], end, scratch);
        output.push(&scratch[from..cursor.byte()]);
        overhang = cursor.bit() - end;
    }
    bits.skip(N as u64 * span + overhang);
}

/// Moves whichever is behind, the `truth` or a replay of the `guess`, until they meet before `end`.
/// Returns how many of the guess's symbols came before that.
fn fall_into_step(
    runs: &Runs,
    mut guess: BitReader,
    end: u64,
    truth: &mut BitReader,
    output: &mut Output,
) -> Option<usize> {
    let (end, mut wrong) = (end.min(guess.position() + PATIENCE), 0);
    while truth.position() < end {
        match guess.position().cmp(&truth.position()) {
            Ordering::Equal => return Some(wrong),
            Ordering::Less => wrong += runs.symbols.read(&mut guess).map(|_| 1)?,
            Ordering::Greater => output.push(&[runs.symbols.read(truth)?]),
        }
    }
    None
}
