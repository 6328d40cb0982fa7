//! How the [`Trie`](super::Trie) finds a word's slot in its hash table.
//!
//! The table is divided into *buckets* of 16 slots, each the size of one cache line. The word
//! "parent followed by symbol" lives in the bucket that is chosen by
//!
//! ```text
//! hash(parent's bytes) ^ (symbol * 16)
//! ```
//!
//! Two children of one parent therefore never share a bucket. So a slot does not need to store the
//! symbol: within a bucket, the parent's code is enough to recognise a word.
//!
//! The hash is computed from the parent's *bytes*, not from its code. A code has to be loaded from
//! the table, so hashing codes would make each lookup wait for the cache miss of the one before.
//! The bytes are in the input, so the processor can run the lookups for a whole word at once.

use core::fmt;

use crate::code::Code;

/// The table has four slots for each possible word, so it is at most a quarter full.
pub(super) const SLOTS_PER_WORD: usize = 4;
/// The number of slots in a bucket.
pub(super) const BUCKET_LEN: usize = 16;

/// `code << 16 | parent_code`; 0 marks an empty slot.
pub(super) type Slot = u32;

pub(super) fn pack_slot(code: Code, parent_code: Code) -> Slot {
    Slot::from(code) << Code::BITS | Slot::from(parent_code)
}

/// Returns a slot's code and its parent's code.
pub(super) fn unpack_slot(slot: Slot) -> (Code, Code) {
    ((slot >> Code::BITS) as Code, slot as Code)
}

/// A word in a [`Trie`](super::Trie). It is valid until that trie is reset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TrieNode {
    /// The hash of the word's bytes.
    hash: u64,
    pub(super) code: Code,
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

/// A rolling hash: a word's hash is computed from its parent's hash and its last symbol.
#[derive(Clone, Copy)]
pub(super) struct WordHasher {
    /// An odd number, so that multiplying by it loses no information.
    pub(super) multiplier: u64,
}

impl WordHasher {
    /// With `std` the multiplier is random, so that nobody can craft an input whose words collide.
    pub(super) fn new() -> Self {
        #[cfg(feature = "std")]
        let seed = core::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ());
        #[cfg(not(feature = "std"))]
        let seed = 0x9E37_79B9_7F4A_7C15_u64;
        Self { multiplier: seed | 1 }
    }

    /// The node for a word that has no parent.
    #[inline(always)]
    pub(super) fn root(self, code: Code) -> TrieNode {
        self.child(TrieNode { hash: self.multiplier, code }, code as u8, code)
    }

    /// The node for the word `parent` followed by `symbol`, which has this `code`.
    #[inline(always)]
    pub(super) fn child(self, parent: TrieNode, symbol: u8, code: Code) -> TrieNode {
        let product = parent.hash.wrapping_add(symbol.into()).wrapping_mul(self.multiplier);
        // The high bits of a product are the best mixed, so rotate them down to where `probe` takes
        // its index. Without this, Thue-Morse strings would collide under every multiplier.
        TrieNode { hash: product.rotate_left(Code::BITS + SLOTS_PER_WORD.ilog2()), code }
    }
}

/// The result of looking for a word in the table.
pub(super) enum Probe {
    Found(Code),
    /// The word is not in the table. It can be inserted into the slot with this index.
    Vacant(usize),
    /// The word is not in the table, and its bucket is full.
    BucketFull,
}

/// Looks for the word `parent` followed by `symbol`. The length of `slots` is a power of two.
#[inline(always)]
pub(super) fn probe(slots: &[Slot], parent: TrieNode, symbol: u8) -> Probe {
    // The table is never empty. Saying so here lets the compiler drop the bounds check below.
    let Some(mask) = slots.len().checked_sub(1) else { return Probe::BucketFull };
    let first_index = parent.hash as usize ^ (usize::from(symbol) * BUCKET_LEN);
    for attempt in 0..BUCKET_LEN {
        // XOR changes only the low four bits of the index, so the search stays in the bucket.
        let index = (first_index ^ attempt) & mask;
        let slot = slots[index];
        if slot == 0 {
            return Probe::Vacant(index);
        }
        let (code, parent_code) = unpack_slot(slot);
        if parent_code == parent.code {
            return Probe::Found(code);
        }
        core::hint::cold_path();
    }
    Probe::BucketFull
}
