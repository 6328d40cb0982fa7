//! Decoding from several places at once.
//!
//! Each lookup waits for the one before it, which leaves most of a core idle. So the input is cut
//! into lanes, and each is decoded as if a code started at its first bit. A wrong start usually
//! falls into step with the true codes within a few symbols, and from there on its output is right.

use alloc::vec::Vec;

use lz78_bitio::BitReader;

use super::table::{BURST_BITS, BURST_ROOM, Table};
use crate::cursor::Output;

const LANES: usize = 4;
/// Lanes are multiples of this many bits long. Each length up to 8 divides it, so codes of one
/// length, which never fall into step, start in step.
const UNIT: u64 = 840;
const MAX_UNITS: u64 = 64;
/// How far into a lane to look for the true codes before decoding it again.
const PATIENCE: u64 = 2048;
/// A lane's room: a symbol a bit, and a burst that passes its end.
const LANE_ROOM: usize = (UNIT * MAX_UNITS) as usize + 2 * BURST_ROOM;

#[derive(Clone, Copy)]
struct Lane<'a> {
    start: BitReader<'a>,
    bits: BitReader<'a>,
    end: u64,
    len: usize,
}

/// Decodes a stretch of `bits`. `false` if too little input or room is left for lanes to pay.
pub(super) fn decode(
    table: &Table,
    scratch: &mut Vec<u8>,
    bits: &mut BitReader,
    output: &mut Output,
) -> bool {
    let room = (output.bytes.len() - output.len).saturating_sub(4 * BURST_ROOM) as u64;
    let total = bits.remaining().min(room * table.shortest).saturating_sub(2 * BURST_BITS);
    let span = (total / LANES as u64 / UNIT).min(MAX_UNITS) * UNIT;
    if span < 2 * UNIT {
        return false;
    }
    if scratch.is_empty() {
        *scratch = alloc::vec![0; LANES * LANE_ROOM];
    }
    let (rooms, _) = scratch.as_chunks_mut::<LANE_ROOM>();
    let mut lanes: [Lane; LANES] = core::array::from_fn(|index| {
        let mut start = *bits;
        start.skip(index as u64 * span);
        Lane { start, bits: start, end: start.position() + span, len: 0 }
    });

    while lanes.iter().all(|lane| lane.bits.position() < lane.end) {
        for (lane, room) in lanes.iter_mut().zip(&mut *rooms) {
            let Some(room) = room[lane.len..].first_chunk_mut() else {
                unreachable!("a lane has room for its bits")
            };
            lane.len += table.burst(&mut lane.bits, room);
        }
    }
    for (mut lane, room) in lanes.into_iter().zip(rooms) {
        let mut guessed = Output { bytes: room, len: lane.len };
        table.bursts(&mut lane.bits, lane.end, &mut guessed);
        match fall_into_step(table, lane.start, lane.end, bits, output) {
            Some(wrong) => {
                output.push(&guessed.bytes[wrong..guessed.len]);
                *bits = lane.bits;
            }
            None => table.bursts(bits, lane.end, output),
        }
    }
    true
}

/// Moves whichever is behind, the true `bits` or a replay of the `guess`, until they meet before
/// `end`. Returns how many of the guess's symbols came before that.
fn fall_into_step(
    table: &Table,
    mut guess: BitReader,
    end: u64,
    bits: &mut BitReader,
    output: &mut Output,
) -> Option<usize> {
    let (end, mut wrong) = (end.min(guess.position() + PATIENCE), 0);
    while bits.position() < end {
        match guess.position().cmp(&bits.position()) {
            core::cmp::Ordering::Equal => return Some(wrong),
            core::cmp::Ordering::Less => wrong += table.symbol(&mut guess).map(|_| 1)?,
            core::cmp::Ordering::Greater => output.push(&[table.symbol(bits)?]),
        }
    }
    None
}
