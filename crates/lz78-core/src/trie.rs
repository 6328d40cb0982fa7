//! The encoders' dictionary: from a word and a byte to the longer word.
//!
//! A word's slot comes from a hash of its bytes, never from a code loaded out of the table. So the
//! loads along a word do not wait for each other; only the branches that check them do.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use core::{array, fmt};

use crate::Code;

/// A quarter full at most, and 1 MiB, which a core's own cache holds.
const SLOT_BITS: u32 = 18;
const SLOTS: usize = 1 << SLOT_BITS;
/// Until it has this many words, the trie keeps to a few pages: page faults would be most of the
/// time spent on a small input.
const FEW_WORDS: usize = 1024;
/// The distance between probes. As a multiple of 256 it keeps the low byte of the index, which
/// stands for the symbol. So a slot need hold only its parent's code and its own.
const STRIDE: usize = 37 * 256;
const MAX_PROBES: usize = 12;

/// A word in a [`Trie`], valid until that trie is reset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TrieNode {
    hash: u64,
    code: Code,
}

impl TrieNode {
    /// The word's code.
    #[inline]
    pub fn code(self) -> Code {
        self.code
    }
}

impl fmt::Debug for TrieNode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("TrieNode").field(&self.code).finish()
    }
}

/// Where a missing child would go: a free slot, or `None` for the overflow map.
#[derive(Clone, Copy)]
pub(crate) struct Gap(Option<usize>);

/// A prefix tree of up to 65,535 words.
///
/// ```
/// use lz78_core::{Trie, lz78::{EMPTY, START}};
///
/// let mut trie = Trie::new();
/// let root = trie.root(EMPTY);
/// trie.insert(root, b'a', START);
/// assert_eq!(trie.step(root, b'a').map(|node| node.code()), Some(START));
/// trie.reset();
/// assert_eq!(trie.step(root, b'a'), None);
/// ```
#[derive(Clone)]
pub struct Trie {
    /// A word's code above its parent's, or 0 where free.
    slots: Box<[u32; SLOTS]>,
    /// One less than the number of slots in use.
    mask: usize,
    /// Every insertion while the table is small, to be repeated when it grows.
    young: Vec<(TrieNode, u8, Code)>,
    /// Words that found no slot. All but empty on real data, it bounds the cost of any other.
    overflow: BTreeMap<(Code, u8), Code>,
    /// The hash is a polynomial in `multiplier`, with these standing for the bytes.
    digits: Box<[u64; 256]>,
    multiplier: u64,
}

impl Trie {
    /// An empty trie. With `std` its hash is seeded at random, which changes no result.
    pub fn new() -> Self {
        #[cfg(feature = "std")]
        let seed = core::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        #[cfg(not(feature = "std"))]
        let seed = 0;
        let random = |index: usize| splitmix(seed, index as u64 + 1);
        Self {
            slots: crate::zeroed(),
            mask: 4 * FEW_WORDS - 1,
            young: Vec::new(),
            overflow: BTreeMap::new(),
            digits: Box::new(array::from_fn(random)),
            // 5 modulo 8 gives the longest period, so a run of one byte does not cycle.
            multiplier: random(256) << 3 | 5,
        }
    }

    /// A word that is there from the start: LZ78's empty word, or one of LZW's 256 bytes.
    #[inline]
    pub fn root(&self, code: Code) -> TrieNode {
        TrieNode { hash: self.digits[usize::from(code) % 256], code }
    }

    /// The word `node` followed by `symbol`, if it is there.
    #[inline]
    pub fn step(&self, node: TrieNode, symbol: u8) -> Option<TrieNode> {
        self.find(node, symbol).ok()
    }

    /// Gives `code` to the word `node` followed by `symbol`, unless that word has one.
    /// No two words may have the same code.
    ///
    /// # Panics
    /// If `code` is 0.
    pub fn insert(&mut self, node: TrieNode, symbol: u8, code: Code) {
        assert!(code != 0);
        if let Err(gap) = self.find(node, symbol) {
            self.fill(gap, node, symbol, code);
        }
    }

    /// Forgets every word that was inserted.
    pub fn reset(&mut self) {
        self.slots[..=self.mask].fill(0);
        self.young.clear();
        self.overflow.clear();
    }

    /// [`step`](Self::step), with the place for an insertion where that fails.
    #[inline(always)]
    pub(crate) fn find(&self, node: TrieNode, symbol: u8) -> Result<TrieNode, Gap> {
        let hash = node.hash.wrapping_mul(self.multiplier);
        let hash = hash.wrapping_add(self.digits[usize::from(symbol)]);
        let mut index = (node.hash >> (64 - SLOT_BITS)) as usize ^ usize::from(symbol);
        for _ in 0..MAX_PROBES {
            index &= self.mask & (SLOTS - 1);
            match self.slots[index] {
                0 => return Err(Gap(Some(index))),
                slot if slot as Code == node.code => {
                    return Ok(TrieNode { hash, code: (slot >> 16) as Code });
                }
                _ => index += STRIDE,
            }
        }
        self.find_overflowed(node.code, symbol).map(|code| TrieNode { hash, code }).ok_or(Gap(None))
    }

    #[cold]
    fn find_overflowed(&self, parent: Code, symbol: u8) -> Option<Code> {
        self.overflow.get(&(parent, symbol)).copied()
    }

    /// [`insert`](Self::insert) into the gap that `find` has just returned.
    #[inline(always)]
    pub(crate) fn fill(&mut self, Gap(index): Gap, node: TrieNode, symbol: u8, code: Code) {
        if let Some(index) = index {
            self.slots[index] = u32::from(code) << 16 | u32::from(node.code);
        }
        if index.is_none() || self.mask < SLOTS - 1 {
            self.fill_rare(index.is_none(), node, symbol, code);
        }
    }

    #[cold]
    fn fill_rare(&mut self, overflowed: bool, node: TrieNode, symbol: u8, code: Code) {
        if overflowed {
            self.overflow.insert((node.code, symbol), code);
        }
        if self.mask < SLOTS - 1 {
            self.young.push((node, symbol, code));
        }
        if self.young.len() == FEW_WORDS {
            let young = core::mem::take(&mut self.young);
            // A write maps a fresh page in one fault; a read and then a write take two.
            self.mask = SLOTS - 1;
            self.reset();
            young.into_iter().for_each(|(node, symbol, code)| self.insert(node, symbol, code));
        }
    }
}

impl Default for Trie {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints each word's code with its parent's.
impl fmt::Debug for Trie {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let slots = self.slots.iter().filter(|&&slot| slot != 0);
        let parents: BTreeMap<Code, Code> = slots
            .map(|&slot| ((slot >> 16) as Code, slot as Code))
            .chain(self.overflow.iter().map(|(&(parent, _), &code)| (code, parent)))
            .collect();
        f.debug_struct("Trie").field("parents", &parents).finish()
    }
}

/// Output number `index` of the SplitMix64 generator.
fn splitmix(seed: u64, index: u64) -> u64 {
    let x = seed.wrapping_add(index.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ x >> 31
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_even_when_every_hash_collides() {
        let mut trie = Trie { digits: Box::new([0; 256]), ..Trie::new() };
        let mut node = trie.root(1);
        for code in 2..5000 {
            trie.insert(node, code as u8 % 3, code);
            node = trie.step(node, code as u8 % 3).unwrap();
        }
        assert_eq!(trie.overflow.len(), 4998 - 3 * MAX_PROBES);

        node = trie.root(1);
        for code in 2..5000 {
            assert_eq!(trie.step(node, (code as u8 % 3 + 1) % 3), None);
            node = trie.step(node, code as u8 % 3).unwrap();
            assert_eq!(node.code(), code);
        }
    }
}
