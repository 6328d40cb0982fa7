//! Runs jobs on worker threads and returns them in the order in which they were submitted.
//!
//! Every format uses this pipeline. Only the calling thread reads and writes, so the reader and the
//! writer need not be `Send`:
//!
//! ```text
//! read ─▶ submit ─▶ queue ─▶ workers ─▶ next (oldest first) ─▶ write
//!   ▲                                      │
//!   └─────────── reuse ◀─ recycle ◀────────┘
//! ```

use std::cell::Cell;
use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::vec::Vec;

use super::memory::{WORKER_STACK_SIZE, threads_that_fit};

/// A job, and the channel that returns it when it is done.
type QueuedJob<J> = (J, Sender<J>);

/// The number of threads and jobs in a pipeline.
#[derive(Clone, Copy)]
pub(super) struct PipelineSize {
    /// The most threads to start.
    workers: usize,
    /// The most jobs in flight. This is what bounds memory.
    max_jobs: usize,
    /// Whether the calling thread runs queued jobs while it waits for the oldest one.
    caller_runs_jobs: bool,
}

impl PipelineSize {
    /// The size for jobs that take about a millisecond and at most `job_memory` bytes each.
    ///
    /// The calling thread counts as one of `threads`, so its reads and writes never wait for a
    /// core. Returns `None` if only one thread is wanted, or fits within the memory limits.
    pub(super) fn for_short_jobs(threads: NonZeroUsize, job_memory: usize) -> Option<Self> {
        const JOBS_PER_THREAD: usize = 2;
        if threads.get() == 1 {
            return None;
        }
        let threads = threads_that_fit(threads.get(), JOBS_PER_THREAD * job_memory);
        (threads > 1).then(|| Self {
            workers: threads - 1,
            max_jobs: threads.saturating_mul(JOBS_PER_THREAD),
            caller_runs_jobs: true,
        })
    }

    /// The size for jobs that take much longer, and at most `job_memory` bytes each.
    ///
    /// The calling thread only reads and writes: if it ran a job, the workers would empty the
    /// queue in the meantime. Under a memory limit there may be no workers, and then it does run
    /// the jobs. Returns `None` if only one thread is wanted, or if not even one job fits.
    pub(super) fn for_long_jobs(threads: NonZeroUsize, job_memory: usize) -> Option<Self> {
        if threads.get() == 1 {
            return None;
        }
        // One job for each worker, and one that the calling thread is reading or writing.
        let max_jobs = threads_that_fit(threads.get().saturating_add(1), job_memory);
        Some(Self { workers: max_jobs.checked_sub(1)?, max_jobs, caller_runs_jobs: false })
    }
}

/// The calling thread's handle for submitting jobs and collecting them.
pub(super) struct Pipeline<'a, J> {
    queue: Sender<QueuedJob<J>>,
    /// One receiver for each job in flight, oldest first.
    in_flight: VecDeque<Receiver<J>>,
    max_jobs: usize,
    /// Starts another worker, unless there are enough.
    spawn_worker: &'a mut dyn FnMut(),
    /// Runs a queued job on the calling thread, if that is allowed. Returns whether it ran one.
    run_queued_job: &'a mut dyn FnMut() -> bool,
    /// Finished jobs, kept for their buffers: faulting in new pages costs as much as the work.
    recycled: Vec<J>,
}

/// Calls `drive` with a pipeline whose workers call `work` on each job.
///
/// Workers start as jobs arrive. Each has its own `Scratch`, which stays in its core's cache.
pub(super) fn with_pipeline<Scratch: Default, J: Send, T>(
    size: PipelineSize,
    work: impl Fn(&mut J, &mut Scratch) + Sync,
    drive: impl FnOnce(&mut Pipeline<J>) -> T,
) -> T {
    let (queue, receiver) = mpsc::channel::<QueuedJob<J>>();
    let receiver = Mutex::new(receiver);
    let run = |(mut job, done): QueuedJob<J>, scratch: &mut Option<Scratch>| {
        work(&mut job, scratch.get_or_insert_default());
        // Sending fails only if `drive` has returned early, and then the result is not needed.
        done.send(job).ok();
    };
    let worker = || {
        let next_job = || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv();
        let mut scratch = None;
        while let Ok(job) = next_job() {
            run(job, &mut scratch);
        }
    };
    let workers = Cell::new(0);
    let mut scratch = None;
    let run_queued_job = &mut || {
        // If the lock is taken, an idle worker holds it and is about to take the job.
        let next_job = || receiver.try_lock().ok()?.try_recv().ok();
        let job = (size.caller_runs_jobs || workers.get() == 0).then(next_job).flatten();
        job.map(|job| run(job, &mut scratch)).is_some()
    };
    thread::scope(|scope| {
        let spawn_worker = &mut || {
            let builder = thread::Builder::new().stack_size(WORKER_STACK_SIZE);
            if workers.get() < size.workers && builder.spawn_scoped(scope, worker).is_ok() {
                workers.update(|count| count + 1);
            }
        };
        drive(&mut Pipeline {
            queue,
            in_flight: VecDeque::new(),
            max_jobs: size.max_jobs,
            spawn_worker,
            run_queued_job,
            recycled: Vec::new(),
        })
    })
}

impl<J> Pipeline<'_, J> {
    /// Whether no job is in flight.
    pub(super) fn is_empty(&self) -> bool {
        self.in_flight.is_empty()
    }

    /// Whether a job must be collected with [`next`](Self::next) before another is submitted.
    pub(super) fn is_full(&self) -> bool {
        self.in_flight.len() >= self.max_jobs
    }

    pub(super) fn submit(&mut self, job: J) {
        let (done, result) = mpsc::channel();
        self.in_flight.push_back(result);
        self.queue.send((job, done)).ok();
        (self.spawn_worker)();
    }

    /// Waits for the oldest job in flight. Returns `None` if there is none.
    pub(super) fn next(&mut self) -> Option<J> {
        let oldest = self.in_flight.pop_front()?;
        loop {
            match oldest.try_recv() {
                Ok(job) => return Some(job),
                Err(_) if (self.run_queued_job)() => {}
                Err(_) => return Some(oldest.recv().expect("a worker panicked")),
            }
        }
    }

    /// Keeps a finished job, so that its buffers can be reused.
    pub(super) fn recycle(&mut self, job: J) {
        self.recycled.push(job);
    }

    /// Returns a recycled job, if there is one.
    pub(super) fn reuse(&mut self) -> Option<J> {
        self.recycled.pop()
    }
}
