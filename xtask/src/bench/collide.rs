//! Inputs that fill an LZ78 dictionary with words on which the usual string hashes agree.
//!
//! The encoder seeds its hash at random, so no input can aim at that hash itself. These aim at the
//! weaknesses that whole families of hashes keep under every seed.

use crate::data::{EPOCH, spell};

/// Named inputs of one epoch each, so that copies of one are parsed alike.
pub(super) fn inputs() -> [(&'static str, Vec<u8>); 4] {
    let thue_morse = |letters: [u8; 2]| -> Vec<u8> {
        (0..64u32).map(|i| letters[i.count_ones() as usize % 2]).collect()
    };
    let shared_suffix = (0..=u16::MAX).map(|i| [&i.to_be_bytes()[..], &[b's'; 32]].concat());
    [
        // Equal modulo 2^21 under a polynomial hash with any odd base.
        ("Thue-Morse words", mixes_of(&thue_morse(*b"ab"), &thue_morse(*b"ba"))),
        // Equal under a hash that shifts old bytes out.
        ("shared suffixes", spell(shared_suffix, EPOCH)),
        // Equal under a sum or an exclusive or.
        ("anagrams", mixes_of(b"ab", b"ba")),
        // Equal under the polynomial hash with base 31.
        ("base-31 twins", mixes_of(b"Aa", b"BB")),
    ]
}

/// Every word of a fixed number of blocks. If the two blocks collide, all these words do.
fn mixes_of(zero: &[u8], one: &[u8]) -> Vec<u8> {
    let blocks = (EPOCH / zero.len()).ilog2() + 1;
    let word = |bits: u32| {
        let block = |i: u32| if bits >> i & 1 == 0 { zero } else { one };
        (0..blocks).rev().map(block).collect::<Vec<_>>().concat()
    };
    spell((0..1 << blocks).map(word), EPOCH)
}
