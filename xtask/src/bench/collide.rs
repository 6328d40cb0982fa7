//! Inputs that fill an LZ78 dictionary with words on which the usual string hashes agree.
//!
//! The encoder seeds its hash at random, so no input can aim at that hash itself. These aim at the
//! weaknesses that whole families of hashes keep under every seed.

use lz78_check::internal::spell;
use lz78_model::lz78::EPOCH_PAIRS;

/// Named inputs of one epoch each, so that copies of one are parsed alike.
pub(super) fn inputs() -> [(&'static str, Vec<u8>); 4] {
    let thue_morse = |letters: [u8; 2]| -> Vec<u8> {
        (0..1024u32).map(|i| letters[i.count_ones() as usize % 2]).collect()
    };
    let shared_suffix = (0..=u16::MAX).map(|i| [&i.to_be_bytes()[..], &[b's'; 32]].concat());
    [
        // Equal modulo 2^64 under a polynomial hash whose base is 1 modulo 4.
        ("Thue-Morse words", mixes_of(&thue_morse(*b"ab"), &thue_morse(*b"ba"))),
        // Equal under a hash that shifts old bytes out.
        ("shared suffixes", spell(shared_suffix, EPOCH_PAIRS)),
        // Equal under a sum or an exclusive or.
        ("anagrams", mixes_of(b"ab", b"ba")),
        // Equal under the polynomial hash with base 31.
        ("base-31 twins", mixes_of(b"Aa", b"BB")),
    ]
}

/// Every word of a fixed number of blocks. If the two blocks collide, all these words do.
fn mixes_of(zero: &[u8], one: &[u8]) -> Vec<u8> {
    let blocks = (EPOCH_PAIRS / zero.len()).ilog2() + 1;
    let word = |bits: u32| {
        let block = |i: u32| if bits >> i & 1 == 0 { zero } else { one };
        (0..blocks).rev().map(block).collect::<Vec<_>>().concat()
    };
    spell((0..1 << blocks).map(word), EPOCH_PAIRS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_collide_and_fill_one_epoch() {
        let input = mixes_of(b"Aa", b"BB");
        let pairs = lz78_model::lz78::parse(&input);
        assert_eq!(pairs.len(), EPOCH_PAIRS);

        // Codes 0 and 1 stand for no word and the empty word.
        let mut hashes = vec![0u32; 2];
        for (code, byte) in pairs {
            hashes.push(hashes[code].wrapping_mul(31).wrapping_add(byte.into()));
        }
        hashes.sort_unstable();
        hashes.dedup();
        assert!(hashes.len() < 50, "{} different hashes", hashes.len());
    }
}
