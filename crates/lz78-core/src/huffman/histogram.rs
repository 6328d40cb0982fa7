//! The encoder's first pass, which counts the bytes of the input.

use core::fmt;

use super::Node;
use crate::buffers::Digest;

/// How often each byte occurs in an input.
///
/// It also keeps a checksum of the input, so that the encoder can detect an input that changes
/// between the two passes.
#[derive(Clone)]
pub struct Histogram {
    pub(crate) counts: [u64; 256],
    pub(crate) digest: Digest,
}

impl Histogram {
    /// An empty histogram.
    pub fn new() -> Self {
        Self { counts: [0; 256], digest: Digest::default() }
    }

    /// Counts the next bytes of the input.
    pub fn add(&mut self, bytes: &[u8]) {
        // Each chunk is still in the cache when the checksum reads it.
        for bytes in bytes.chunks(256 << 10) {
            add_counts(&mut self.counts, bytes);
            self.digest.update(bytes);
        }
    }

    /// How often `symbol` has occurred.
    pub fn count(&self, symbol: u8) -> u64 {
        self.counts[usize::from(symbol)]
    }

    /// Has the same effect as calling [`add`](Self::add) with the bytes that `other` counted.
    #[cfg(feature = "std")]
    pub(crate) fn append(&mut self, other: &Self) {
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
        self.digest.append(&other.digest);
    }
}

/// Counts `bytes`, of which there must be fewer than 2^32.
fn add_counts(counts: &mut [u64; 256], bytes: &[u8]) {
    // With one table, a run of equal bytes would make each increment wait for the one before. So
    // consecutive bytes go to different tables, which are summed at the end.
    const TABLES: usize = 8;
    /// For fewer bytes, clearing and summing the tables takes longer than it saves.
    const MIN_LEN_FOR_TABLES: usize = 1024;
    let (groups, rest) = if bytes.len() < MIN_LEN_FOR_TABLES {
        (&[][..], bytes)
    } else {
        bytes.as_chunks::<TABLES>()
    };
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    if groups.is_empty() {
        return;
    }
    let mut tables = [[0_u32; 256]; TABLES];
    for group in groups {
        for (table, &byte) in tables.iter_mut().zip(group) {
            table[usize::from(byte)] += 1;
        }
    }
    for table in tables {
        counts.iter_mut().zip(table).for_each(|(count, more)| *count += u64::from(more));
    }
}

impl Default for Histogram {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints the symbols that occur, with their counts.
impl fmt::Debug for Histogram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A leaf prints its symbol as an escaped character.
        let counts = (0..=u8::MAX).map(Node::Leaf).zip(self.counts);
        f.debug_map().entries(counts.filter(|&(_, count)| count > 0)).finish()
    }
}
