//! Jobs done on several threads and handed back in order: the one pipeline of every format.

use std::cell::Cell;
use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::vec::Vec;

/// A job, and where to send it when it is done.
type Order<J> = (J, Sender<J>);

/// How long a job takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Jobs {
    /// The calling thread is one of the workers, so its reads and writes never wait for a core.
    Short,
    /// It is not, as the others would run out of jobs before it had finished one.
    Long,
}

impl Jobs {
    /// How many may be out, which is what bounds memory.
    pub(super) fn depth(self, threads: NonZeroUsize) -> usize {
        threads.get().saturating_add(if self == Self::Short { threads.get() } else { 1 })
    }
}

/// The calling thread's end of the pipeline.
pub(super) struct Pipeline<'a, J> {
    orders: Sender<Order<J>>,
    pending: VecDeque<Receiver<J>>,
    /// Starts another thread if more are allowed.
    hire: &'a mut dyn FnMut(),
    /// Does a job on this thread if it should, and says whether it did.
    help: &'a mut dyn FnMut() -> bool,
    /// Finished jobs, kept for their buffers: fresh pages cost as much as the work on them.
    spare: Vec<J>,
}

/// Lets `drive` have `work` done on up to `threads` threads, which start as jobs arrive. Each has
/// tools of its own, which stay in its core's cache.
pub(super) fn with_pipeline<Tools: Default, J: Send, T>(
    threads: NonZeroUsize,
    jobs: Jobs,
    work: impl Fn(&mut J, &mut Tools) + Sync,
    drive: impl FnOnce(&mut Pipeline<J>) -> T,
) -> T {
    let (orders, queue) = mpsc::channel::<Order<J>>();
    let queue = Mutex::new(queue);
    let fulfil = |(mut job, done): Order<J>, tools: &mut Option<Tools>| {
        work(&mut job, tools.get_or_insert_default());
        // Nobody waits for a job once the caller has failed.
        done.send(job).ok();
    };
    let worker = || {
        let (mut tools, next) =
            (None, || queue.lock().unwrap_or_else(PoisonError::into_inner).recv());
        while let Ok(order) = next() {
            fulfil(order, &mut tools);
        }
    };
    let (hired, mut tools) = (Cell::new(0), None);
    // A worker that holds the queue is about to take the next job itself.
    let help = &mut || {
        let waiting = || queue.try_lock().ok()?.try_recv().ok();
        let order = (jobs == Jobs::Short || hired.get() == 0).then(waiting).flatten();
        order.map(|order| fulfil(order, &mut tools)).is_some()
    };
    thread::scope(|scope| {
        let hire = &mut || {
            let wanted = hired.get() + usize::from(jobs == Jobs::Short) < threads.get();
            if wanted && thread::Builder::new().spawn_scoped(scope, worker).is_ok() {
                hired.update(|count| count + 1);
            }
        };
        drive(&mut Pipeline { orders, pending: VecDeque::new(), hire, help, spare: Vec::new() })
    })
}

impl<J> Pipeline<'_, J> {
    /// How many jobs are out.
    pub(super) fn len(&self) -> usize {
        self.pending.len()
    }

    pub(super) fn submit(&mut self, job: J) {
        let (done, result) = mpsc::channel();
        self.pending.push_back(result);
        self.orders.send((job, done)).ok();
        (self.hire)();
    }

    /// Waits for the oldest job that is out.
    pub(super) fn next(&mut self) -> Option<J> {
        let oldest = self.pending.pop_front()?;
        loop {
            match oldest.try_recv() {
                Ok(job) => return Some(job),
                Err(_) if (self.help)() => {}
                Err(_) => return Some(oldest.recv().expect("a worker panicked")),
            }
        }
    }

    pub(super) fn recycle(&mut self, job: J) {
        self.spare.push(job);
    }

    pub(super) fn reuse(&mut self) -> Option<J> {
        self.spare.pop()
    }
}
