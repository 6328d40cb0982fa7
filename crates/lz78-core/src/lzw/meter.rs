//! When to clear a full table.

/// How many codes a full table is judged on.
const WINDOW: u32 = 2048;

/// Compares how well a full table does now with how well it has done since it was empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Meter {
    cleared: Mark,
    judged: Mark,
    codes: u32,
}

/// A point in the stream, as the bytes read and the bits written before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) bytes: u64,
    pub(super) bits: u64,
}

impl Meter {
    /// Counts a code written with a full table. `true` if the table is to be cleared now.
    #[inline(always)]
    pub(super) fn stale(&mut self, now: impl FnOnce() -> Mark) -> bool {
        self.codes += 1;
        self.codes % WINDOW == 1 && self.judge(now())
    }

    #[cold]
    fn judge(&mut self, now: Mark) -> bool {
        let rate = |since: Mark| (now.bits - since.bits) as f64 / (now.bytes - since.bytes) as f64;
        let stale = self.codes > 1 && rate(self.judged) > rate(self.cleared);
        self.judged = now;
        if stale {
            (self.cleared, self.codes) = (now, 0);
        }
        stale
    }
}
