//! The `collisions` section: encoding speed on inputs that are built to cause hash collisions.
//!
//! The encoder's hash has a random seed, so an input cannot target that exact hash. These inputs
//! instead fill the dictionary with words that collide in common kinds of string hash, whatever
//! the seed.

use anyhow::Result;
use lz78_check::internal::input_with_phrases;
use lz78_model::lz78::EPOCH_PAIRS;

use crate::bench::cells::{MB, mb_per_second, ratio};
use crate::bench::codecs::{LZ78, Z};
use crate::bench::context::Bench;
use crate::support::table::{self, row};

pub(super) fn encode_speed(bench: &Bench) -> Result<()> {
    let mut inputs = vec![("random", bench.noise(80 * MB)?)];
    for (name, epoch) in colliding_inputs() {
        inputs.push((name, bench.repeating(&epoch, 80 * MB)?));
    }
    let mut rows: Vec<_> = inputs.iter().map(|(name, _)| row![name]).collect();
    for format in [LZ78, Z] {
        let programs = bench.ours(format, 1);
        let trips = inputs.iter().map(|(_, input)| bench.round_trip(&programs, input));
        let trips = trips.collect::<Result<Vec<_>>>()?;
        let encodes: Vec<_> = trips.iter().map(|trip| &trip.encode).collect();
        let times = bench.measurer.time_all(&encodes, bench.runs)?;
        let (input_len, random_time) = (inputs[0].1.len(), times[0]);
        for (row, seconds) in rows.iter_mut().zip(times) {
            row.extend([mb_per_second(input_len, seconds), ratio(seconds, random_time)]);
        }
    }
    table::print(
        "Input | LZ78 encode MB/s | Time × random | .Z encode MB/s | Time × random",
        &rows,
    );
    Ok(())
}

/// Each input fills exactly one LZ78 epoch, so when it is repeated, every copy starts with an empty
/// dictionary and produces the same words.
fn colliding_inputs() -> [(&'static str, Vec<u8>); 4] {
    let thue_morse = |letters: [u8; 2]| -> Vec<u8> {
        (0..1024u32).map(|i| letters[i.count_ones() as usize % 2]).collect()
    };
    let shared_suffix = (0..=u16::MAX).map(|i| [&i.to_be_bytes()[..], &[b's'; 32]].concat());
    [
        // These collide in a polynomial hash modulo 2^64 whose base is 1 modulo 4.
        ("Thue-Morse words", block_sequences(&thue_morse(*b"ab"), &thue_morse(*b"ba"))),
        // These collide in a hash that shifts old bytes out.
        ("shared suffixes", input_with_phrases(shared_suffix, EPOCH_PAIRS)),
        // These collide in a hash that adds or XORs the bytes.
        ("anagrams", block_sequences(b"ab", b"ba")),
        // These collide in the polynomial hash with base 31.
        ("base-31 collisions", block_sequences(b"Aa", b"BB")),
    ]
}

/// An input whose words are all the fixed-length sequences of the blocks `zero` and `one`. If the
/// two blocks have the same hash, so do all of the sequences.
fn block_sequences(zero: &[u8], one: &[u8]) -> Vec<u8> {
    let blocks = (EPOCH_PAIRS / zero.len()).ilog2() + 1;
    let word = |bits: u32| {
        let block = |i: u32| if bits >> i & 1 == 0 { zero } else { one };
        (0..blocks).rev().map(block).collect::<Vec<_>>().concat()
    };
    input_with_phrases((0..1 << blocks).map(word), EPOCH_PAIRS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_collide_and_fill_one_epoch() {
        let input = block_sequences(b"Aa", b"BB");
        let pairs = lz78_model::lz78::parse(&input);
        assert_eq!(pairs.len(), EPOCH_PAIRS);

        // `hashes[code]` is the hash of that word. Code 0 is STOP and code 1 is the empty word.
        let mut hashes = vec![0u32; 2];
        for (code, byte) in pairs {
            hashes.push(hashes[code].wrapping_mul(31).wrapping_add(byte.into()));
        }
        hashes.sort_unstable();
        hashes.dedup();
        assert!(hashes.len() < 50, "{} different hashes", hashes.len());
    }
}
