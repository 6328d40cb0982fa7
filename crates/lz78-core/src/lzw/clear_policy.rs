//! When to clear a full table.

use alloc::boxed::Box;
use core::mem::{replace, take};

use crate::bits::zeroed;
use crate::code::Code;
use crate::dictionary::Phrase;

/// How many codes of a full table lie between two verdicts.
const WINDOW: Code = 512;
const REMEMBERED: usize = 1 << 10;

/// Looks for two signs that a new table would do better.
///
/// The cost since the table was empty includes learning it, so it is the price of starting again.
/// One sign is that recent input costs more than that, by too much to be chance. The other is that
/// the table keeps lacking the same words: a table of noise costs less on text, yet far too much.
#[derive(Clone)]
pub(super) struct ClearPolicy {
    since_clear: Cost,
    window: Cost,
    /// How many codes of the window are still to come.
    pub(super) left: Code,
    /// The bits that the latest windows have cost beyond that price, and how many are let pass.
    excess: f64,
    tolerance: f64,
    /// Words that the full table lacked, by a hash, and how many in this window were there already.
    lacked: Box<[u32; REMEMBERED]>,
    repeats: Code,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    bytes: u64,
    bits: u64,
}

impl Cost {
    fn add(&mut self, bytes: usize, phrases: &[Phrase], width: u32) {
        self.bytes += bytes as u64;
        self.bits += phrases.len() as u64 * u64::from(width);
    }
}

impl ClearPolicy {
    pub(super) fn new(max_bits: u32) -> Self {
        Self {
            since_clear: Cost::default(),
            window: Cost::default(),
            left: WINDOW,
            excess: 0.0,
            tolerance: f64::from(1 << max_bits) / 10.0,
            lacked: zeroed(),
            repeats: 0,
        }
    }

    /// Counts `bytes` that became `phrases`, with codes of `width` bits, while the table grew.
    pub(super) fn learn(&mut self, bytes: usize, phrases: &[Phrase], width: u32) {
        self.since_clear.add(bytes, phrases, width);
    }

    /// The same with a full table. `true` if it is to be cleared now.
    pub(super) fn judge(&mut self, bytes: usize, phrases: &[Phrase], width: u32) -> bool {
        self.since_clear.add(bytes, phrases, width);
        self.window.add(bytes, phrases, width);
        for word in
            phrases.iter().map(|phrase| u32::from(phrase.prefix) << 8 | u32::from(phrase.symbol))
        {
            let hash = word.wrapping_mul(0x9E37_79B1) >> (u32::BITS - REMEMBERED.ilog2());
            self.repeats += Code::from(replace(&mut self.lacked[hash as usize], word) == word);
        }
        self.left -= phrases.len() as Code;
        if self.left > 0 {
            return false;
        }
        self.left = WINDOW;
        let (window, repeats) = (take(&mut self.window), take(&mut self.repeats));
        let price = self.since_clear.bits as f64 / self.since_clear.bytes as f64;
        self.excess = (self.excess + window.bits as f64 - price * window.bytes as f64).max(0.0);
        self.excess > self.tolerance || repeats > WINDOW / 4 * 3
    }
}
