//! When to clear a full table.

use crate::Code;

/// Compares what a full table costs now with what it has cost since it was empty. The second
/// includes learning the table, so it is the price of starting again.
#[derive(Clone, Copy)]
pub(super) struct Meter {
    since_clear: Cost,
    recent: Cost,
    /// How many codes a full table is judged on, and how many of them are still to come.
    window: Code,
    pub(super) left: Code,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    bytes: u64,
    bits: u64,
}

impl Cost {
    fn rate(self) -> f64 {
        self.bits as f64 / self.bytes as f64
    }
}

impl Meter {
    pub(super) fn new(max_bits: u32) -> Self {
        let window = (1_u32 << max_bits >> 5).max(256) as Code;
        Self { since_clear: Cost::default(), recent: Cost::default(), window, left: window }
    }

    /// Counts input that became `codes` of `width` bits. `true` if the table is to be cleared now.
    pub(super) fn stale(&mut self, bytes: usize, codes: Code, width: u32, full: bool) -> bool {
        for cost in
            [&mut self.since_clear, &mut self.recent].into_iter().take(1 + usize::from(full))
        {
            cost.bytes += bytes as u64;
            cost.bits += u64::from(codes) * u64::from(width);
        }
        self.left -= if full { codes } else { 0 };
        if self.left > 0 {
            return false;
        }
        self.left = self.window;
        core::mem::take(&mut self.recent).rate() > self.since_clear.rate()
    }
}
