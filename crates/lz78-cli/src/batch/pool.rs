//! A thread pool that processes items in parallel and consumes the results in order.
//!
//! `lz78-core` has an ordered pool too, for the pieces of one file. There, only the calling thread
//! submits jobs and collects results, because the caller's reader and writer need not be `Send`.
//! That needs jobs of a known size: the caller takes a share of short jobs, and leaves long ones to
//! the workers. Whole files are a mix of both. If the caller took a large file, no output would be
//! committed and the workers would run out of files. If it took none, every tiny file would pass
//! between threads twice. So in this pool, every thread takes items and consumes results.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use lz78_core::internal::WORKER_STACK_SIZE;

/// How many items can be started but not yet consumed, for each thread. With more than one, the
/// other threads can carry on past a slow item.
pub(super) const ITEMS_PER_THREAD: usize = 4;

struct PoolState<I, T> {
    /// The items that have not been started.
    items: I,
    /// One slot for each started item, oldest first. A slot is `None` while its item is being
    /// processed, and again while its result is being consumed.
    results: VecDeque<Option<T>>,
    /// The number of results consumed, which is also the index of the item in the first slot.
    consumed: usize,
}

/// Calls `map` on each item on up to `threads` threads, including the calling one. Calls `consume`
/// on the results, one at a time and in order.
pub(super) fn map_in_order<I: Iterator + Send, T: Send>(
    threads: usize,
    items: I,
    map: impl Fn(I::Item) -> T + Sync,
    consume: impl FnMut(T) + Send,
) {
    let shared =
        Mutex::new(PoolState { items: items.fuse(), results: VecDeque::new(), consumed: 0 });
    let slot_freed = Condvar::new();
    let consume = Mutex::new(consume);
    let max_slots = threads * ITEMS_PER_THREAD;
    let work = || loop {
        // Wait for a free slot, and take the next item.
        let waited = slot_freed.wait_while(lock(&shared), |state| state.results.len() >= max_slots);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        let Some(item) = state.items.next() else { return };
        let index = state.consumed + state.results.len();
        state.results.push_back(None);
        drop(state);

        let result = map(item);
        state = lock(&shared);
        let slot = index - state.consumed;
        state.results[slot] = Some(result);

        // Consume the oldest results while they are ready. The first slot stays in the queue, as
        // `None`, until `consume` returns, so no other thread can consume a later result meanwhile.
        while let Some(oldest) = state.results.front_mut().and_then(Option::take) {
            drop(state);
            lock(&consume)(oldest);
            state = lock(&shared);
            state.results.pop_front();
            state.consumed += 1;
            slot_freed.notify_all();
        }
    };
    // After a panic, the other threads would wait forever for the missing result.
    let worker = || catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| std::process::abort());
    thread::scope(|scope| {
        for _ in 1..threads {
            // If a thread cannot be started, the others do its share.
            let _ =
                thread::Builder::new().stack_size(WORKER_STACK_SIZE).spawn_scoped(scope, worker);
        }
        worker();
    });
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::SeqCst;

    use super::*;

    #[test]
    fn threads_run_ahead_of_a_slow_item_up_to_the_limit() {
        const LIMIT: usize = 3 * ITEMS_PER_THREAD;
        let (started, mut consumed) = (AtomicUsize::new(0), Vec::new());
        let map = |item| {
            started.fetch_add(1, SeqCst);
            // Every 50th item waits until the other threads have reached the limit.
            while item % 50 == 0 && started.load(SeqCst) < item + LIMIT {
                thread::yield_now();
            }
            item
        };
        map_in_order(3, 0..500, map, |item| {
            assert!(started.load(SeqCst) <= item + LIMIT);
            consumed.push(item);
        });
        assert_eq!(consumed, Vec::from_iter(0..500));
    }
}
