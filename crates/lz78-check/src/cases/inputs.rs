//! Generators of test inputs. They use fixed seeds, so every run tests the same data.

use fastrand::Rng;
use lz78_bitio::BLOCK;
use lz78_core::lz78::{MAX, START};

/// The number of pairs between two resets of an LZ78 dictionary.
pub(crate) const EPOCH_PAIRS: usize = (MAX - START) as usize;

/// The name of an input in the report, and its bytes.
pub(crate) type NamedInput = (String, Vec<u8>);

/// Builds an input that LZ78 parses into exactly `count` phrases: the first `count` distinct
/// prefixes of `words`. For the words `ab` and `ac`, the phrases are `a`, `ab` and `ac`.
///
/// Words that share a prefix must be adjacent, and the phrases must fit in the dictionary.
pub fn input_with_phrases(words: impl IntoIterator<Item = Vec<u8>>, count: usize) -> Vec<u8> {
    let (mut bytes, mut previous, mut remaining) = (Vec::new(), Vec::new(), count);
    for word in words {
        let shared_len = word.iter().zip(&previous).take_while(|(a, b)| a == b).count();
        for end in (shared_len + 1..=word.len()).take(remaining) {
            bytes.extend_from_slice(&word[..end]);
            remaining -= 1;
        }
        if remaining == 0 {
            break;
        }
        previous = word;
    }
    assert_eq!(remaining, 0, "too few words");
    bytes
}

/// Returns an input of `count` LZ78 phrases of one or two bytes. `count` can be up to
/// [`EPOCH_PAIRS`].
pub(crate) fn phrases(count: usize) -> Vec<u8> {
    input_with_phrases((0..=u16::MAX).map(|word| word.to_be_bytes().to_vec()), count)
}

/// Returns one input for each LZ78 code width, which ends just as the codes grow to that width.
pub fn at_each_width() -> impl Iterator<Item = NamedInput> {
    // After 2^k - 2 phrases, STOP is the first code of k + 1 bits.
    (2..16).map(|k| (1 << k) - 2).map(|count| (format!("{count} phrases"), phrases(count)))
}

/// Returns inputs that end just before, at and just after a reset of the LZ78 dictionary.
pub fn around_a_reset() -> impl Iterator<Item = NamedInput> {
    [EPOCH_PAIRS - 1, EPOCH_PAIRS].into_iter().flat_map(|count| {
        let more = [phrases(count), vec![0]].concat();
        [
            (format!("{count} phrases"), phrases(count)),
            (format!("{count} phrases and a byte"), more),
        ]
    })
}

/// Returns texts that end one byte before, at and one byte after the end of a 4096-byte block.
pub fn around_blocks() -> impl Iterator<Item = NamedInput> {
    let lengths =
        [BLOCK, 2 * BLOCK, 32 * BLOCK].into_iter().flat_map(|boundary| boundary - 1..=boundary + 1);
    lengths.map(|len| (format!("{len} bytes of text"), text(1, len)))
}

/// Returns random bytes, which do not compress.
pub(crate) fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Returns `len` bytes that are chosen at random from `letters`.
pub(crate) fn random_letters(letters: &[u8], seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| letters[rng.u32(..letters.len() as u32) as usize]).collect()
}

/// Returns `len` bytes of random English words.
pub(crate) fn text(seed: u64, len: usize) -> Vec<u8> {
    const WORDS: &str = "the of a and to in is each every code word byte bit block file pair tree \
        leaf symbol width next buffer header reads writes grows follows quickly, \
        zero one, just very.\n";
    let (words, mut rng): (Vec<_>, _) =
        (WORDS.split_inclusive(' ').collect(), Rng::with_seed(seed));
    let word = || words[rng.u32(..words.len() as u32) as usize].bytes();
    std::iter::repeat_with(word).flatten().take(len).collect()
}

/// Returns a nearly minimal input for which every Huffman tree has a code longer than `bits` bits.
///
/// The byte counts grow like the Fibonacci numbers, and the rarest bytes come first. For 32 bits
/// the input is 18 MB, and each further bit multiplies that by 1.6.
pub(crate) fn with_long_code(bits: usize) -> Vec<u8> {
    // With these counts, each step of building the tree adds one leaf on top of the previous
    // subtree. That holds even if the encoder adds up to two extra leaves with a count of 1.
    let counts =
        std::iter::successors(Some((4, 6)), |&(a, b)| Some((b, a + b))).map(|(count, _)| count);
    let counts = [1, 1, 1].into_iter().chain(counts).take(bits + 2);
    let runs: Vec<_> = counts.zip(b'A'..).map(|(count, byte)| vec![byte; count]).collect();
    runs.concat()
}

#[cfg(test)]
mod tests {
    use lz78_core::huffman::{Histogram, Tree};

    use super::*;

    #[test]
    fn inputs_end_at_every_width_and_around_a_reset() {
        let pairs = |(_, bytes): NamedInput| lz78_model::lz78::parse(&bytes).len();
        let counts: Vec<_> = at_each_width().chain(around_a_reset()).map(pairs).collect();
        let wanted = (2..16).map(|k| (1 << k) - 2).chain([65_532, 65_533, 65_533, 65_534]);
        assert_eq!(counts, wanted.collect::<Vec<_>>());
    }

    #[test]
    fn the_long_code_input_has_a_long_code_in_both_huffman_and_hc() {
        let mut histogram = Histogram::new();
        histogram.add(&with_long_code(32));
        for tree in [Tree::build(&histogram), Tree::build_hc(&histogram)] {
            let used = tree.codes().into_iter().filter(|&(symbol, _)| histogram.count(symbol) > 0);
            let longest = used.map(|(_, code)| code.bits().len()).max();
            assert!(longest > Some(32), "{longest:?}");
        }
    }
}
