//! Deciding when the `.Z` encoder should throw away a full table and build a new one.
//!
//! The format leaves this to the encoder. This policy looks at *windows* of 512 codes, and clears
//! the table on either of two signs:
//!
//! 1. Recent input takes more bits per byte than the average since the last CLEAR, by too much to
//!    be chance. That average includes the time spent filling the table, so it estimates what a new
//!    table would achieve.
//! 2. The same missing words keep coming up. This catches a table that was built on random data and
//!    is now used on text: the bits per byte improve, but a new table would do far better.

use alloc::boxed::Box;
use core::mem::{replace, take};

use crate::buffers::zeroed_array;
use crate::code::Code;
use crate::dictionary::Phrase;

/// The number of codes in a window.
const WINDOW_LEN: Code = 512;
/// The number of slots in the hash table of missing words.
const MISSING_WORD_SLOTS: usize = 1 << 10;

#[derive(Clone)]
pub(super) struct ClearPolicy {
    since_clear: Cost,
    window: Cost,
    pub(super) codes_left_in_window: Code,
    /// How many bits more than the average the recent windows have taken. A cheap window reduces
    /// this, but never below zero.
    excess_bits: f64,
    max_excess_bits: f64,
    /// Recent phrases that the full table could not add, as `prefix << 8 | symbol`.
    missing_words: Box<[u32; MISSING_WORD_SLOTS]>,
    /// How many phrases of this window were already in `missing_words`.
    repeated_misses: Code,
}

/// A number of input bytes, and the number of bits that they were encoded in.
#[derive(Clone, Copy, Default)]
struct Cost {
    input_bytes: u64,
    output_bits: u64,
}

impl Cost {
    fn add(&mut self, input_bytes: usize, phrases: &[Phrase], width: u32) {
        self.input_bytes += input_bytes as u64;
        self.output_bits += phrases.len() as u64 * u64::from(width);
    }
}

impl ClearPolicy {
    pub(super) fn new(max_bits: u32) -> Self {
        Self {
            since_clear: Cost::default(),
            window: Cost::default(),
            codes_left_in_window: WINDOW_LEN,
            excess_bits: 0.0,
            // A larger table takes longer to rebuild, so it needs stronger evidence.
            max_excess_bits: f64::from(1 << max_bits) / 10.0,
            missing_words: zeroed_array(),
            repeated_misses: 0,
        }
    }

    /// Records that `input_bytes` bytes were encoded as `phrases`, with codes of `width` bits,
    /// while the table was still growing.
    pub(super) fn record_growth(&mut self, input_bytes: usize, phrases: &[Phrase], width: u32) {
        self.since_clear.add(input_bytes, phrases, width);
    }

    /// Records the same for a full table, and returns `true` if the table should be cleared now.
    /// `phrases` must not reach past the end of the window.
    pub(super) fn should_clear(
        &mut self,
        input_bytes: usize,
        phrases: &[Phrase],
        width: u32,
    ) -> bool {
        self.since_clear.add(input_bytes, phrases, width);
        self.window.add(input_bytes, phrases, width);
        for phrase in phrases {
            let word = u32::from(phrase.prefix) << 8 | u32::from(phrase.symbol);
            // Fibonacci hashing: multiply by 2^32 divided by the golden ratio, keep the top bits.
            let hash = word.wrapping_mul(0x9E37_79B1) >> (u32::BITS - MISSING_WORD_SLOTS.ilog2());
            let previous = replace(&mut self.missing_words[hash as usize], word);
            self.repeated_misses += Code::from(previous == word);
        }
        self.codes_left_in_window -= phrases.len() as Code;
        if self.codes_left_in_window > 0 {
            return false;
        }

        self.codes_left_in_window = WINDOW_LEN;
        let (window, repeated_misses) = (take(&mut self.window), take(&mut self.repeated_misses));
        let average_bits_per_byte =
            self.since_clear.output_bits as f64 / self.since_clear.input_bytes as f64;
        let expected_bits = average_bits_per_byte * window.input_bytes as f64;
        self.excess_bits = (self.excess_bits + window.output_bits as f64 - expected_bits).max(0.0);
        self.excess_bits > self.max_excess_bits || repeated_misses > WINDOW_LEN / 4 * 3
    }
}
