//! The first pass.

use core::fmt;

use super::Node;
use crate::bits::Digest;

/// How often each byte occurs in an input.
///
/// It also keeps a checksum, by which the encoder notices an input that has since changed.
#[derive(Clone)]
pub struct Histogram {
    pub(crate) counts: [u64; 256],
    pub(crate) digest: Digest,
}

impl Histogram {
    /// The histogram of no bytes.
    pub fn new() -> Self {
        Self { counts: [0; 256], digest: Digest::default() }
    }

    /// Counts the next bytes of the input.
    pub fn add(&mut self, bytes: &[u8]) {
        for bytes in bytes.chunks(1 << 18) {
            Self::tally(&mut self.counts, bytes);
            self.digest.update(bytes);
        }
    }

    /// How often `symbol` has occurred.
    pub fn count(&self, symbol: u8) -> u64 {
        self.counts[usize::from(symbol)]
    }

    /// Goes on with the bytes that `other` has counted.
    #[cfg(feature = "std")]
    pub(crate) fn append(&mut self, other: &Self) {
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
        self.digest.append(&other.digest);
    }

    /// Adds fewer than 2^32 bytes to `counts`.
    fn tally(counts: &mut [u64; 256], bytes: &[u8]) {
        // Neighbours go to different tables, or a run of one byte would wait on one counter.
        const TABLES: usize = 8;
        let (groups, rest) =
            if bytes.len() < 1024 { (&[][..], bytes) } else { bytes.as_chunks::<TABLES>() };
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
}

impl Default for Histogram {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints the symbols that occur, with their counts.
impl fmt::Debug for Histogram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let counts = (0..=u8::MAX).map(Node::Leaf).zip(self.counts);
        f.debug_map().entries(counts.filter(|&(_, count)| count > 0)).finish()
    }
}
