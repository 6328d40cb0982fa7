//! Decoding from several places at once.
//!
//! Each lookup waits for the one before it, which leaves most of a core idle. So the input is cut
//! into lanes, and each is decoded as if a code started at its first bit. A wrong start usually
//! falls into step with the true codes within a few symbols, and from there on its output is right.

use alloc::vec::Vec;

use lz78_bitio::BitReader;

use super::table::{BURST_BITS, BURST_ROOM, Bursts};
use crate::bits::Output;

const LANES: usize = 4;
/// Lanes are multiples of this many bits long. Each length up to 8 divides it, so codes of one
/// length, which never fall into step, start in step.
pub(crate) const UNIT: u64 = 840;
const MAX_UNITS: u64 = 64;
/// How far into a lane to look for the true codes before decoding it again.
const PATIENCE: u64 = 2048;
/// A lane's room: a symbol a bit, and a burst that passes its end.
const LANE_ROOM: usize = (UNIT * MAX_UNITS) as usize + 2 * BURST_ROOM;

/// Decodes a stretch of `bits`. `false` if too little input or room is left for lanes to pay.
pub(super) fn decode(
    table: &Bursts,
    scratch: &mut Vec<u8>,
    bits: &mut BitReader,
    output: &mut Output,
) -> bool {
    let room = (output.bytes.len() - output.len).saturating_sub(BURST_ROOM) as u64;
    let total = bits.remaining().min(room * table.shortest).saturating_sub(2 * BURST_BITS);
    let span = (total / LANES as u64 / UNIT).min(MAX_UNITS) * UNIT;
    if span < 2 * UNIT {
        return false;
    }
    if scratch.is_empty() {
        *scratch = alloc::vec![0; LANES * LANE_ROOM];
    }
    let (rooms, _) = scratch.as_chunks_mut::<LANE_ROOM>();
    let Some(rooms) = rooms.first_chunk_mut() else {
        unreachable!("there is a room for each lane")
    };
    let (bytes, first) = (bits.rest(), bits.position() % 8);
    let (origin, mut truth) = (*bits, BitReader::at(bytes, first));
    let starts = core::array::from_fn(|lane| first + lane as u64 * span);

    let (positions, lens) = race(table, bytes, starts, span, rooms);
    for lane in 0..LANES {
        let (start, end) = (BitReader::at(bytes, starts[lane]), starts[lane] + span);
        let mut guess = BitReader::at(bytes, positions[lane]);
        let mut guessed = Output { bytes: &mut rooms[lane], len: lens[lane] };
        table.read_to(end, &mut guess, &mut guessed);
        match fall_into_step(table, start, end, &mut truth, output) {
            Some(wrong) => {
                output.push(&guessed.bytes[wrong..guessed.len]);
                truth = guess;
            }
            None => table.read_to(end, &mut truth, output),
        }
    }
    *bits = origin;
    bits.skip(truth.position() - first);
    true
}

/// Runs all lanes until one has gone `span` bits. Returns where each stands, and how much it wrote.
#[inline(never)]
fn race(
    table: &Bursts,
    bytes: &[u8],
    starts: [u64; LANES],
    span: u64,
    rooms: &mut [[u8; LANE_ROOM]; LANES],
) -> ([u64; LANES], [usize; LANES]) {
    let (mut positions, mut lens) = (starts, [0; LANES]);
    while (0..LANES).all(|lane| positions[lane] < starts[lane] + span) {
        let [a, b, c, d] = rooms;
        burst(table, bytes, &mut positions[0], a, &mut lens[0]);
        burst(table, bytes, &mut positions[1], b, &mut lens[1]);
        burst(table, bytes, &mut positions[2], c, &mut lens[2]);
        burst(table, bytes, &mut positions[3], d, &mut lens[3]);
    }
    (positions, lens)
}

#[inline(always)]
fn burst(
    table: &Bursts,
    bytes: &[u8],
    position: &mut u64,
    room: &mut [u8; LANE_ROOM],
    len: &mut usize,
) {
    let Some(room) = room[*len..].first_chunk_mut() else {
        unreachable!("a lane has room for its bits")
    };
    let mut bits = BitReader::at(bytes, *position);
    *len += table.burst(&mut bits, room);
    *position = bits.position();
}

/// Moves whichever is behind, the true `bits` or a replay of the `guess`, until they meet before
/// `end`. Returns how many of the guess's symbols came before that.
fn fall_into_step(
    table: &Bursts,
    mut guess: BitReader,
    end: u64,
    bits: &mut BitReader,
    output: &mut Output,
) -> Option<usize> {
    let (end, mut wrong) = (end.min(guess.position() + PATIENCE), 0);
    while bits.position() < end {
        match guess.position().cmp(&bits.position()) {
            core::cmp::Ordering::Equal => return Some(wrong),
            core::cmp::Ordering::Less => wrong += table.symbols.read(&mut guess).map(|_| 1)?,
            core::cmp::Ordering::Greater => output.push(&[table.symbols.read(bits)?]),
        }
    }
    None
}
