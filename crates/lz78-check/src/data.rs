//! Made-up originals, the same on every run.

use fastrand::Rng;
use lz78_bitio::BLOCK;
use lz78_core::lz78::{MAX, START};

/// The pairs between two resets of an LZ78 dictionary.
pub(crate) const EPOCH_PAIRS: usize = (MAX - START) as usize;

/// An original, and what to call it.
pub type Named = (String, Vec<u8>);

/// The input whose LZ78 parse is the first `phrases` distinct prefixes of `words`.
///
/// Words that share a prefix must be neighbours, and the phrases must fit in one epoch.
pub fn spell(words: impl IntoIterator<Item = Vec<u8>>, phrases: usize) -> Vec<u8> {
    let (mut bytes, mut previous, mut left) = (Vec::new(), Vec::new(), phrases);
    for word in words {
        let known = word.iter().zip(&previous).take_while(|(a, b)| a == b).count();
        for end in (known + 1..=word.len()).take(left) {
            bytes.extend_from_slice(&word[..end]);
            left -= 1;
        }
        if left == 0 {
            break;
        }
        previous = word;
    }
    assert_eq!(left, 0, "too few words");
    bytes
}

/// An input of `count` LZ78 phrases, up to an epoch of them, none longer than two bytes.
pub(crate) fn phrases(count: usize) -> Vec<u8> {
    spell((0..=u16::MAX).map(|word| word.to_be_bytes().to_vec()), count)
}

/// Inputs whose LZ78 parse ends as the codes get wider, for each width.
pub fn at_each_width() -> impl Iterator<Item = Named> {
    // After 2^k - 2 phrases, STOP is the first code of k + 1 bits.
    (2..16).map(|k| (1 << k) - 2).map(|count| (format!("{count} phrases"), phrases(count)))
}

/// Inputs whose LZ78 parse ends on each side of a reset.
pub fn around_a_reset() -> impl Iterator<Item = Named> {
    [EPOCH_PAIRS - 1, EPOCH_PAIRS].into_iter().flat_map(|count| {
        let more = [phrases(count), vec![0]].concat();
        [
            (format!("{count} phrases"), phrases(count)),
            (format!("{count} phrases and a byte"), more),
        ]
    })
}

/// Text that ends on each side of the edge of a block.
pub fn around_blocks() -> impl Iterator<Item = Named> {
    let lengths = [BLOCK, 2 * BLOCK, 32 * BLOCK].into_iter().flat_map(|edge| edge - 1..=edge + 1);
    lengths.map(|len| (format!("{len} bytes of text"), text(1, len)))
}

/// Bytes that do not compress.
pub(crate) fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(..)).collect()
}

/// A random choice of `letters`.
pub(crate) fn drawn_from(letters: &[u8], seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| letters[rng.u32(..letters.len() as u32) as usize]).collect()
}

/// Words and spaces.
pub(crate) fn text(seed: u64, len: usize) -> Vec<u8> {
    const WORDS: &str = "the of a and to in is each every code word byte bit block file pair tree \
        leaf symbol width next buffer header reads writes grows follows quickly, zero one, just very.\n";
    let (words, mut rng): (Vec<_>, _) =
        (WORDS.split_inclusive(' ').collect(), Rng::with_seed(seed));
    let word = || words[rng.u32(..words.len() as u32) as usize].bytes();
    std::iter::repeat_with(word).flatten().take(len).collect()
}

/// About the shortest input for which every Huffman tree has a code of over `bits` bits. The rare
/// bytes come first. For 32 bits it has 18 MB, and each bit more takes 1.6 times as much.
pub(crate) fn lopsided(bits: usize) -> Vec<u8> {
    // Each join takes one new leaf, whether or not the encoder adds up to two leaves of weight 1.
    let counts = std::iter::successors(Some((4, 6)), |&(a, b)| Some((b, a + b))).map(|it| it.0);
    let counts = [1, 1, 1].into_iter().chain(counts).take(bits + 2);
    let runs: Vec<_> = counts.zip(b'A'..).map(|(count, byte)| vec![byte; count]).collect();
    runs.concat()
}

#[cfg(test)]
mod tests {
    use lz78_core::huffman::{Histogram, Tree};

    use super::*;

    #[test]
    fn the_edges_end_at_every_width_and_around_a_reset() {
        let pairs = |(_, bytes): Named| lz78_model::lz78::parse(&bytes).len();
        let counts: Vec<_> = at_each_width().chain(around_a_reset()).map(pairs).collect();
        let wanted = (2..16).map(|k| (1 << k) - 2).chain([65_532, 65_533, 65_533, 65_534]);
        assert_eq!(counts, wanted.collect::<Vec<_>>());
    }

    #[test]
    fn a_lopsided_input_uses_a_long_code_in_both_of_the_courses_trees() {
        let mut histogram = Histogram::new();
        histogram.add(&lopsided(32));
        for tree in [Tree::build(&histogram), Tree::build_hc(&histogram)] {
            let used = tree.codes().into_iter().filter(|code| histogram.count(code.0) > 0);
            let longest = used.map(|code| code.1.bits().len()).max();
            assert!(longest > Some(32), "{longest:?}");
        }
    }
}
