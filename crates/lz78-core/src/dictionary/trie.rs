//! The encoders' dictionary: from a word and a byte to the longer word.
//!
//! A word's slot comes from a hash of its bytes, never from a code loaded out of the table. So the
//! loads along a word do not wait for each other; only the branches that check them do.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::fmt;

use super::phrase::Phrase;
use crate::code::Code;

/// The table is a quarter full at most. That makes 1 MiB for codes of 16 bits.
const SLOTS_PER_WORD: usize = 4;
/// Until it has about this many words, the trie keeps to a few pages: clearing the whole table
/// would be most of the time spent on a small input.
const FEW_WORDS: usize = 4096;
/// A word may take any slot of one cache line. The parent and the symbol choose the line, and no
/// two symbols the same one. So a slot need hold only its parent's code and its own.
const WAYS: usize = 16;
/// How many phrases the encoders parse before they write them.
pub(crate) const PHRASES: usize = 512;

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
    slots: Vec<u32>,
    /// How many slots there are once the table has grown.
    full_len: usize,
    /// Every insertion while the table is small, to be repeated when it grows.
    insertions: Vec<(Phrase, Code)>,
    /// Words that found no slot. All but empty on real data, it bounds the cost of any other.
    overflow: BTreeMap<(Code, u8), Code>,
    hasher: Hasher,
}

impl Trie {
    /// An empty trie. With `std` its hash is seeded at random, which changes no result.
    pub fn new() -> Self {
        Self::for_codes_of(Code::BITS)
    }

    /// A trie whose codes have 10 to 16 `bits`: fewer would not give each symbol a line.
    /// A smaller one is quicker to reset.
    pub(crate) fn for_codes_of(bits: u32) -> Self {
        #[cfg(feature = "std")]
        let seed = core::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        #[cfg(not(feature = "std"))]
        let seed = 0x9E37_79B9_7F4A_7C15_u64;
        let full_len = SLOTS_PER_WORD << bits;
        Self {
            slots: vec![0; full_len.min(SLOTS_PER_WORD * FEW_WORDS)],
            full_len,
            insertions: Vec::new(),
            overflow: BTreeMap::new(),
            hasher: Hasher(seed | 1),
        }
    }

    /// A word that is there from the start: LZ78's empty word, or one of LZW's 256 bytes.
    #[inline]
    pub fn root(&self, code: Code) -> TrieNode {
        self.hasher.root(code)
    }

    /// The word `node` followed by `symbol`, if it is there.
    #[inline]
    pub fn step(&self, node: TrieNode, symbol: u8) -> Option<TrieNode> {
        let code = match probe(&self.slots, node, symbol) {
            Probe::Found(code) => code,
            Probe::Free(_) => return None,
            Probe::Crowded => *self.overflow.get(&(node.code, symbol))?,
        };
        Some(self.hasher.child(node, symbol, code))
    }

    /// Gives `code` to the word `node` followed by `symbol`, unless that word has one.
    /// No two words may have the same code.
    ///
    /// # Panics
    /// If `code` is 0.
    pub fn insert(&mut self, node: TrieNode, symbol: u8, code: Code) {
        assert!(code != 0);
        match probe(&self.slots, node, symbol) {
            Probe::Found(_) => return,
            Probe::Free(index) => self.slots[index] = slot(node, code),
            Probe::Crowded => _ = self.overflow.entry((node.code, symbol)).or_insert(code),
        }
        self.note(&[Phrase { prefix: node.code, symbol }], code);
    }

    /// Takes note of `phrases` that were inserted from the code `first` on, and grows in time.
    fn note(&mut self, phrases: &[Phrase], first: Code) {
        if self.slots.len() == self.full_len {
            return;
        }
        self.insertions.extend(phrases.iter().copied().zip(first..=Code::MAX));
        if self.insertions.len() >= FEW_WORDS {
            self.grow();
        }
    }

    fn grow(&mut self) {
        let insertions = core::mem::take(&mut self.insertions);
        self.overflow.clear();
        self.slots.clear();
        // A write maps a fresh page in one fault; a read and then a write take two.
        self.slots.resize(self.full_len, 0);
        let last = insertions
            .iter()
            .fold(0, |last, &(Phrase { prefix, .. }, code)| last.max(prefix).max(code));
        let mut nodes: Vec<_> = (0..=last).map(|code| self.root(code)).collect();
        for (Phrase { prefix, symbol }, code) in insertions {
            let parent = nodes[usize::from(prefix)];
            self.insert(parent, symbol, code);
            nodes[usize::from(code)] = self.hasher.child(parent, symbol, code);
        }
    }

    /// Forgets every word that was inserted.
    pub fn reset(&mut self) {
        self.slots.fill(0);
        self.insertions.clear();
        self.overflow.clear();
    }

    /// Cuts `input` greedily into phrases, each a known word and the symbol that it lacks, until
    /// `phrases` is full. Returns how many bytes it took and how many phrases it made.
    ///
    /// The first goes on from `node`, and each later one from the root that `restart` gives for
    /// the symbol before it. They are inserted from the code `first` on, if there is one.
    pub(crate) fn parse(
        &mut self,
        node: &mut TrieNode,
        input: &[u8],
        first: Option<Code>,
        phrases: &mut [Phrase],
        restart: impl Fn(u8) -> Code + Copy,
    ) -> (usize, usize) {
        let (mut len, mut count) = (0, 0);
        let code = |count: usize| first.map(|first| first.wrapping_add(count as Code));
        loop {
            let (first, room) = (code(count), &mut phrases[count..]);
            let (taken, made) = self.parse_in_slots(node, &input[len..], first, room, restart);
            first.into_iter().for_each(|first| self.note(&room[..made], first));
            (len, count) = (len + taken, count + made);
            let (Some(&symbol), Some(phrase)) = (input.get(len), phrases.get_mut(count)) else {
                return (len, count);
            };
            len += 1;
            *node = self.step(*node, symbol).unwrap_or_else(|| {
                if let Some(code) = code(count) {
                    self.insert(*node, symbol, code);
                }
                (*phrase, count) = (Phrase { prefix: node.code, symbol }, count + 1);
                self.root(restart(symbol))
            });
        }
    }

    /// [`parse`](Self::parse) up to a word that has no slot. With no calls in it, this loop keeps
    /// all its state in registers, which makes encoding a third faster.
    #[inline(never)]
    fn parse_in_slots(
        &mut self,
        from: &mut TrieNode,
        input: &[u8],
        first: Option<Code>,
        phrases: &mut [Phrase],
        restart: impl Fn(u8) -> Code,
    ) -> (usize, usize) {
        let (slots, hasher) = (&mut self.slots[..], self.hasher);
        let (mut node, mut len, mut count) = (*from, 0, 0);
        'input: while count < phrases.len() {
            let (index, symbol) = loop {
                let Some(&symbol) = input.get(len) else { break 'input };
                match probe(slots, node, symbol) {
                    Probe::Found(code) => (node, len) = (hasher.child(node, symbol, code), len + 1),
                    Probe::Free(index) => break (index, symbol),
                    Probe::Crowded => break 'input,
                }
            };
            if let Some(first) = first {
                slots[index] = slot(node, first + count as Code);
            }
            phrases[count] = Phrase { prefix: node.code, symbol };
            (node, len, count) = (hasher.root(restart(symbol)), len + 1, count + 1);
        }
        *from = node;
        (len, count)
    }

    /// Each word's code with its parent's.
    pub(crate) fn parents(&self) -> impl Iterator<Item = (Code, Code)> {
        let slots = self.slots.iter().filter(|&&slot| slot != 0);
        let overflow = self.overflow.iter().map(|(&(parent, _), &code)| (code, parent));
        slots.map(|&slot| ((slot >> Code::BITS) as Code, slot as Code)).chain(overflow)
    }
}

fn slot(parent: TrieNode, code: Code) -> u32 {
    u32::from(code) << Code::BITS | u32::from(parent.code)
}

enum Probe {
    Found(Code),
    /// The word is not there, and would go into this slot.
    Free(usize),
    /// Other words have all its slots.
    Crowded,
}

#[inline(always)]
fn probe(slots: &[u32], node: TrieNode, symbol: u8) -> Probe {
    let Some(mask) = slots.len().checked_sub(1) else { return Probe::Crowded };
    let home = node.hash as usize ^ (usize::from(symbol) * WAYS);
    for way in 0..WAYS {
        let index = (home ^ way) & mask;
        match slots[index] {
            0 => return Probe::Free(index),
            slot if slot as Code == node.code => return Probe::Found((slot >> Code::BITS) as Code),
            _ => core::hint::cold_path(),
        }
    }
    Probe::Crowded
}

/// Hashes a word by multiplying with this odd number after each byte. The rotation brings the best
/// bits to where the index is taken. Without it, Thue-Morse words would collide under every seed.
#[derive(Clone, Copy)]
struct Hasher(u64);

impl Hasher {
    #[inline(always)]
    fn root(self, code: Code) -> TrieNode {
        self.child(TrieNode { hash: self.0, code }, code as u8, code)
    }

    #[inline(always)]
    fn child(self, parent: TrieNode, symbol: u8, code: Code) -> TrieNode {
        let product = parent.hash.wrapping_add(symbol.into()).wrapping_mul(self.0);
        TrieNode { hash: product.rotate_left(Code::BITS + SLOTS_PER_WORD.ilog2()), code }
    }
}

impl Default for Trie {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints each word as its code, its parent's code and its last symbol: `{2: (1, 'a')}`.
impl fmt::Debug for Trie {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A slot does not store its symbol, so try every symbol, from the roots downwards.
        let parents = BTreeMap::from_iter(self.parents());
        let mut unvisited = BTreeSet::from_iter(parents.values().copied());
        let roots = unvisited.extract_if(.., |code| !parents.contains_key(code));
        let mut stack: Vec<TrieNode> = roots.map(|code| self.root(code)).collect();
        let mut words = BTreeMap::new();
        while let Some(parent) = stack.pop() {
            for symbol in 0..=u8::MAX {
                let Some(child) = self.step(parent, symbol) else { continue };
                words.insert(child.code, Phrase { prefix: parent.code, symbol });
                if unvisited.remove(&child.code) {
                    stack.push(child);
                }
            }
        }
        f.debug_map().entries(words).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_found_even_when_every_hash_collides() {
        let mut trie = Trie { hasher: Hasher(0), ..Trie::new() };
        let mut node = trie.root(1);
        for code in 2..5000 {
            trie.insert(node, code as u8 % 3, code);
            node = trie.step(node, code as u8 % 3).unwrap();
        }
        assert_eq!(trie.overflow.len(), 4998 - 3 * WAYS);

        node = trie.root(1);
        for code in 2..5000 {
            assert_eq!(trie.step(node, (code as u8 % 3 + 1) % 3), None);
            node = trie.step(node, code as u8 % 3).unwrap();
            assert_eq!(node.code(), code);
        }
    }
}
