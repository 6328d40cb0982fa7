//! Jobs done on several threads and handed back in order: the one pipeline of every format.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::vec::Vec;

/// A job, and where to send it when it is done.
type Order<J> = (J, Sender<J>);

/// The calling thread's end of the pipeline. It bounds memory by how many jobs it lets out.
pub(super) struct Pipeline<'a, J> {
    orders: Sender<Order<J>>,
    pending: VecDeque<Receiver<J>>,
    /// Starts another worker if more are allowed, and says whether there is any.
    hire: &'a mut dyn FnMut() -> bool,
    work: &'a (dyn Fn(&mut J) + Sync),
    /// Finished jobs, kept for their buffers: fresh pages cost as much as the work on them.
    spare: Vec<J>,
}

/// Lets `drive` have `work` done on up to `threads` threads, which start as jobs arrive.
pub(super) fn with_pipeline<J: Send, T>(
    threads: NonZeroUsize,
    work: impl Fn(&mut J) + Sync,
    drive: impl FnOnce(&mut Pipeline<J>) -> T,
) -> T {
    let (orders, queue) = mpsc::channel::<Order<J>>();
    let queue = Mutex::new(queue);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv();
    let worker = || {
        while let Ok((mut job, done)) = next() {
            work(&mut job);
            // Nobody waits for a job once the caller has failed.
            done.send(job).ok();
        }
    };
    thread::scope(|scope| {
        let mut workers = 0;
        let hire = &mut || {
            let hired = workers < threads.get()
                && thread::Builder::new().spawn_scoped(scope, worker).is_ok();
            workers += usize::from(hired);
            workers > 0
        };
        drive(&mut Pipeline {
            orders,
            pending: VecDeque::new(),
            hire,
            work: &work,
            spare: Vec::new(),
        })
    })
}

impl<J> Pipeline<'_, J> {
    /// How many jobs are out.
    pub(super) fn len(&self) -> usize {
        self.pending.len()
    }

    pub(super) fn submit(&mut self, mut job: J) {
        let (done, result) = mpsc::channel();
        self.pending.push_back(result);
        if (self.hire)() {
            self.orders.send((job, done)).ok();
        } else {
            (self.work)(&mut job);
            done.send(job).ok();
        }
    }

    /// Waits for the oldest job that is out.
    pub(super) fn next(&mut self) -> Option<J> {
        Some(self.pending.pop_front()?.recv().expect("a worker panicked"))
    }

    pub(super) fn recycle(&mut self, job: J) {
        self.spare.push(job);
    }

    pub(super) fn reuse(&mut self) -> Option<J> {
        self.spare.pop()
    }
}
