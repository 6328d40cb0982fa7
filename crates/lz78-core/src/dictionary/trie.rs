//! The encoder's dictionary. It answers one question: is this word, followed by this byte, also a
//! word?
//!
//! Logically it is the textbook trie (see `examples/textbook.rs`). After `abab` it holds:
//!
//! ```text
//! 1 (empty) ─a─ 2 ─b─ 4
//!     └──────b─ 3
//! ```
//!
//! Physically it is one hash table with an entry for each edge. 256 child pointers for each of
//! 65,535 nodes would take 128 MiB and miss the cache at every step; the table takes 1 MiB.
//! `trie_hash.rs` describes its layout.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::fmt;

use super::phrase::Phrase;
use super::trie_hash::{Probe, SLOTS_PER_WORD, Slot, TrieNode, WordHasher};
use super::trie_hash::{pack_slot, probe, unpack_slot};
use crate::code::Code;

/// The table starts with space for this many words, and then grows once, to its full size. On a
/// small input, clearing the full table would take longer than encoding.
const INITIAL_WORDS: usize = 4096;
/// How many [`Phrase`]s (a word and the byte after it) the encoders parse before they write them.
pub(crate) const PARSE_BATCH_LEN: usize = 512;

/// A prefix tree of up to 65,535 words, in which each word has a [`Code`].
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
    slots: Vec<Slot>,
    /// The length that `slots` has after it has grown.
    full_len: usize,
    /// Every insertion made before the table has grown. Growing repeats them in the large table.
    insertions: Vec<(Phrase, Code)>,
    /// The words that found none of their 16 slots free, by parent code and symbol. Nearly empty on
    /// real data. Keeps crafted collisions at O(log n).
    overflow: BTreeMap<(Code, u8), Code>,
    hasher: WordHasher,
}

impl Trie {
    /// An empty trie. With `std` its hash is seeded at random, which does not affect any result.
    pub fn new() -> Self {
        Self::with_code_bits(Code::BITS)
    }

    /// A trie for codes of at most this many `bits`. A smaller trie is faster to reset. `bits` must
    /// be at least 10, so that there is a separate bucket for each of the 256 symbols.
    pub(crate) fn with_code_bits(bits: u32) -> Self {
        let full_len = SLOTS_PER_WORD << bits;
        Self {
            slots: vec![0; full_len.min(SLOTS_PER_WORD * INITIAL_WORDS)],
            full_len,
            insertions: Vec::new(),
            overflow: BTreeMap::new(),
            hasher: WordHasher::new(),
        }
    }

    /// The node for a word that needs no insertion: LZ78's empty word, or one of LZW's 256 bytes.
    #[inline]
    pub fn root(&self, code: Code) -> TrieNode {
        self.hasher.root(code)
    }

    /// Follows the edge from `node` that is labelled `symbol`. Returns `None` if there is none.
    #[inline]
    pub fn step(&self, node: TrieNode, symbol: u8) -> Option<TrieNode> {
        let code = match probe(&self.slots, node, symbol) {
            Probe::Found(code) => code,
            Probe::Vacant(_) => return None,
            Probe::BucketFull => *self.overflow.get(&(node.code, symbol))?,
        };
        Some(self.hasher.child(node, symbol, code))
    }

    /// Adds the word `node` followed by `symbol`, with this `code`. Does nothing if that word is
    /// already in the trie. No two words may be given the same code.
    ///
    /// # Panics
    /// If `code` is 0.
    pub fn insert(&mut self, node: TrieNode, symbol: u8, code: Code) {
        assert!(code != 0);
        match probe(&self.slots, node, symbol) {
            Probe::Found(_) => return,
            Probe::Vacant(index) => self.slots[index] = pack_slot(code, node.code),
            Probe::BucketFull => _ = self.overflow.entry((node.code, symbol)).or_insert(code),
        }
        self.record_insertions(&[Phrase { prefix: node.code, symbol }], code);
    }

    /// Removes every word that was inserted.
    pub fn reset(&mut self) {
        self.slots.fill(0);
        self.insertions.clear();
        self.overflow.clear();
    }

    /// Splits `input` into phrases until it ends or `phrases` is full. Each phrase is the longest
    /// word that matches the input, and the byte after that word. Returns the number of bytes
    /// consumed and the number of phrases.
    ///
    /// - `node` is the word matched so far. It carries an unfinished match from call to call.
    /// - The phrases are inserted with consecutive codes from `first_code`. With `None` nothing is
    ///   inserted, which is what `.Z` does when its table is full.
    /// - `next_root` maps a phrase's symbol to the root at which the next match starts.
    pub(crate) fn parse(
        &mut self,
        node: &mut TrieNode,
        input: &[u8],
        first_code: Option<Code>,
        phrases: &mut [Phrase],
        next_root: impl Fn(u8) -> Code + Copy,
    ) -> (usize, usize) {
        let (mut consumed, mut count) = (0, 0);
        let code_of = |index: usize| first_code.map(|first| first.wrapping_add(index as Code));
        loop {
            let unfilled = &mut phrases[count..];
            let (new_bytes, new_phrases) =
                self.parse_fast(node, &input[consumed..], code_of(count), unfilled, next_root);
            if let Some(code) = code_of(count) {
                self.record_insertions(&unfilled[..new_phrases], code);
            }
            consumed += new_bytes;
            count += new_phrases;

            let (Some(&symbol), Some(phrase)) = (input.get(consumed), phrases.get_mut(count))
            else {
                return (consumed, count);
            };
            // The fast loop stopped at a full bucket. `step` and `insert` handle this one byte,
            // because they also look in `overflow`.
            consumed += 1;
            *node = self.step(*node, symbol).unwrap_or_else(|| {
                if let Some(code) = code_of(count) {
                    self.insert(*node, symbol, code);
                }
                *phrase = Phrase { prefix: node.code, symbol };
                count += 1;
                self.root(next_root(symbol))
            });
        }
    }

    /// The encoders' hot loop. It does the same as [`parse`](Self::parse), but stops at a full
    /// bucket. That leaves it with no function calls, so all its state stays in registers, which
    /// makes encoding a third faster.
    #[inline(never)]
    fn parse_fast(
        &mut self,
        saved_node: &mut TrieNode,
        input: &[u8],
        first_code: Option<Code>,
        phrases: &mut [Phrase],
        next_root: impl Fn(u8) -> Code,
    ) -> (usize, usize) {
        let (slots, hasher) = (&mut self.slots[..], self.hasher);
        let (mut node, mut consumed, mut count) = (*saved_node, 0, 0);
        'phrases: while count < phrases.len() {
            // 1. Walk down the trie until it has no edge for the next byte.
            let (vacant_index, symbol) = loop {
                let Some(&symbol) = input.get(consumed) else { break 'phrases };
                match probe(slots, node, symbol) {
                    Probe::Found(code) => node = hasher.child(node, symbol, code),
                    Probe::Vacant(index) => break (index, symbol),
                    Probe::BucketFull => break 'phrases,
                }
                consumed += 1;
            };
            // 2. Add that edge. The failed lookup has already found its slot.
            if let Some(first_code) = first_code {
                slots[vacant_index] = pack_slot(first_code + count as Code, node.code);
            }
            // 3. Output the phrase, and start the next match at a root.
            phrases[count] = Phrase { prefix: node.code, symbol };
            node = hasher.root(next_root(symbol));
            consumed += 1;
            count += 1;
        }
        *saved_node = node;
        (consumed, count)
    }

    /// While the table is small, remembers that `phrases` were inserted with consecutive codes from
    /// `first_code`, and grows the table when there are enough of them.
    fn record_insertions(&mut self, phrases: &[Phrase], first_code: Code) {
        if self.slots.len() == self.full_len {
            return;
        }
        self.insertions.extend(phrases.iter().copied().zip(first_code..=Code::MAX));
        if self.insertions.len() >= INITIAL_WORDS {
            self.grow();
        }
    }

    /// Replaces the small table with the full one. Slots do not store their hashes, so this inserts
    /// every word again, in the original order.
    fn grow(&mut self) {
        let insertions = core::mem::take(&mut self.insertions);
        self.overflow.clear();
        self.slots.clear();
        // `resize` writes to each new page, which costs one page fault. A page from `calloc` would
        // be read first and written later, which costs two.
        self.slots.resize(self.full_len, 0);
        let codes = insertions.iter().map(|&(phrase, code)| phrase.prefix.max(code));
        let highest_code = codes.max().unwrap_or(0);
        // The node of each code. These are placeholders, which the loop replaces.
        let mut nodes: Vec<_> = (0..=highest_code).map(|code| self.root(code)).collect();
        for (Phrase { prefix, symbol }, code) in insertions {
            let parent = nodes[usize::from(prefix)];
            self.insert(parent, symbol, code);
            nodes[usize::from(code)] = self.hasher.child(parent, symbol, code);
        }
    }

    /// Yields the code of each inserted word with the code of its parent, in no particular order.
    pub(crate) fn parents(&self) -> impl Iterator<Item = (Code, Code)> {
        let in_table = self.slots.iter().filter(|&&slot| slot != 0).map(|&slot| unpack_slot(slot));
        in_table.chain(self.overflow.iter().map(|(&(parent, _), &code)| (code, parent)))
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
        let mut unvisited_parents = BTreeSet::from_iter(parents.values().copied());
        let roots = unvisited_parents.extract_if(.., |code| !parents.contains_key(code));
        let mut stack: Vec<TrieNode> = roots.map(|code| self.root(code)).collect();
        let mut words = BTreeMap::new();
        while let Some(parent) = stack.pop() {
            for symbol in 0..=u8::MAX {
                let Some(child) = self.step(parent, symbol) else { continue };
                words.insert(child.code, Phrase { prefix: parent.code, symbol });
                if unvisited_parents.remove(&child.code) {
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
    use crate::dictionary::trie_hash::BUCKET_LEN;

    #[test]
    fn words_are_found_even_when_every_hash_collides() {
        let mut trie = Trie { hasher: WordHasher { multiplier: 0 }, ..Trie::new() };
        let mut node = trie.root(1);
        for code in 2..5000 {
            trie.insert(node, code as u8 % 3, code);
            node = trie.step(node, code as u8 % 3).unwrap();
        }
        assert_eq!(trie.overflow.len(), 4998 - 3 * BUCKET_LEN);

        node = trie.root(1);
        for code in 2..5000 {
            assert_eq!(trie.step(node, (code as u8 % 3 + 1) % 3), None);
            node = trie.step(node, code as u8 % 3).unwrap();
            assert_eq!(node.code(), code);
        }
    }
}
