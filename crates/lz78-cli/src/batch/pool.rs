//! Work that is prepared on several threads and concluded in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use lz78_core::internal::WORKER_STACK_SIZE;

/// How many items may be begun and not concluded, for each thread. It evens out their sizes.
pub(crate) const AHEAD: usize = 4;

struct Queue<I, T> {
    items: I,
    /// A slot for each item that is begun. It is empty while the item is prepared or concluded.
    slots: VecDeque<Option<T>>,
    concluded: usize,
}

/// Calls `prepare` on each item, on up to `threads` threads with the calling one, and `conclude` on
/// the results, one at a time and in order. That falls to whichever thread finds the oldest result
/// ready, so no thread waits for its turn.
pub(crate) fn in_order<I: Iterator + Send, T: Send>(
    threads: usize,
    items: I,
    prepare: impl Fn(I::Item) -> T + Sync,
    conclude: impl FnMut(T) + Send,
) {
    let queue = Mutex::new(Queue { items: items.fuse(), slots: VecDeque::new(), concluded: 0 });
    let (room, conclude) = (Condvar::new(), Mutex::new(conclude));
    let work = || loop {
        let waited = room.wait_while(lock(&queue), |queue| queue.slots.len() >= threads * AHEAD);
        let mut held = waited.unwrap_or_else(PoisonError::into_inner);
        let Some(item) = held.items.next() else { return };
        let number = held.concluded + held.slots.len();
        held.slots.push_back(None);
        drop(held);

        let result = prepare(item);
        held = lock(&queue);
        let slot = number - held.concluded;
        held.slots[slot] = Some(result);
        while let Some(oldest) = held.slots.front_mut().and_then(Option::take) {
            drop(held);
            lock(&conclude)(oldest);
            held = lock(&queue);
            held.slots.pop_front();
            held.concluded += 1;
            room.notify_all();
        }
    };
    // After a panic the others would wait for ever.
    let worker = || catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| std::process::abort());
    thread::scope(|scope| {
        for _ in 1..threads {
            // Fewer threads do the same work.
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
    fn others_go_on_past_a_slow_item_but_only_so_far() {
        let (begun, mut concluded) = (AtomicUsize::new(0), Vec::new());
        let prepare = |item| {
            begun.fetch_add(1, SeqCst);
            while item % 50 == 0 && begun.load(SeqCst) < item + 3 * AHEAD {
                thread::yield_now();
            }
            item
        };
        in_order(3, 0..500, prepare, |item| {
            assert!(begun.load(SeqCst) <= item + 3 * AHEAD);
            concluded.push(item);
        });
        assert_eq!(concluded, Vec::from_iter(0..500));
    }
}
