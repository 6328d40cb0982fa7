//! Jobs done on several threads and handed back in order: the one pipeline of every format.

use std::cell::Cell;
use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::vec::Vec;

/// A job, and where to send it when it is done.
type Task<J> = (J, Sender<J>);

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
    tasks: Sender<Task<J>>,
    pending: VecDeque<Receiver<J>>,
    /// Starts another thread if more are allowed.
    spawn: &'a mut dyn FnMut(),
    /// Does a job on this thread if it should, and says whether it did.
    help: &'a mut dyn FnMut() -> bool,
    /// Finished jobs, kept for their buffers: fresh pages cost as much as the work on them.
    spare: Vec<J>,
}

/// Lets `drive` have `work` done on up to `threads` threads, which start as jobs arrive. Each has
/// scratch space of its own, which stays in its core's cache.
pub(super) fn with_pipeline<Scratch: Default, J: Send, T>(
    threads: NonZeroUsize,
    jobs: Jobs,
    work: impl Fn(&mut J, &mut Scratch) + Sync,
    drive: impl FnOnce(&mut Pipeline<J>) -> T,
) -> T {
    let (tasks, queue) = mpsc::channel::<Task<J>>();
    let queue = Mutex::new(queue);
    let run = |(mut job, done): Task<J>, scratch: &mut Option<Scratch>| {
        work(&mut job, scratch.get_or_insert_default());
        // Nobody waits for a job once the caller has failed.
        done.send(job).ok();
    };
    let worker = || {
        let (mut scratch, next) =
            (None, || queue.lock().unwrap_or_else(PoisonError::into_inner).recv());
        while let Ok(task) = next() {
            run(task, &mut scratch);
        }
    };
    let (spawned, mut scratch) = (Cell::new(0), None);
    // A worker that holds the queue is about to take the next job itself.
    let help = &mut || {
        let waiting = || queue.try_lock().ok()?.try_recv().ok();
        let task = (jobs == Jobs::Short || spawned.get() == 0).then(waiting).flatten();
        task.map(|task| run(task, &mut scratch)).is_some()
    };
    thread::scope(|scope| {
        let spawn = &mut || {
            let wanted = spawned.get() + usize::from(jobs == Jobs::Short) < threads.get();
            if wanted && thread::Builder::new().spawn_scoped(scope, worker).is_ok() {
                spawned.update(|count| count + 1);
            }
        };
        drive(&mut Pipeline { tasks, pending: VecDeque::new(), spawn, help, spare: Vec::new() })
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
        self.tasks.send((job, done)).ok();
        (self.spawn)();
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
