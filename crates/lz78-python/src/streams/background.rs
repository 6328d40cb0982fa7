//! Runs a multithreaded codec on a background thread, for `lz78.open(threads=...)`.
//!
//! The parallel functions of `lz78-core` process a whole input in one call, but a file object gets
//! its data over many calls. So the function runs on its own thread, and exchanges chunks with the
//! Python thread through channels. Only the Python thread ever touches the Python file.

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::{process, thread};

use crate::interpreter::error::to_io_error;
use crate::interpreter::gil::internal_error;

/// The usual size of a chunk of input or output.
pub(super) const CHUNK_LEN: usize = 256 << 10;
/// How many chunks of output the codec may produce before it waits for the Python thread.
const MAX_QUEUED_EVENTS: usize = 4;

/// A message from the codec to the Python thread.
pub(super) enum Event<T> {
    /// The codec is waiting for [`BackgroundCodec::send_input`].
    NeedsInput,
    Output(Vec<u8>),
    /// The codec has returned this result. No event follows.
    Finished(io::Result<T>),
}

/// The Python thread's handle to the codec. Dropping it makes the codec fail, and its thread end.
pub(super) struct BackgroundCodec<T> {
    events: Receiver<Event<T>>,
    input: Sender<Vec<u8>>,
    /// Whether the last `NeedsInput` is still unanswered.
    needs_input: bool,
    process_id: u32,
}

impl<T: Send + 'static> BackgroundCodec<T> {
    pub(super) fn spawn(
        codec: impl FnOnce(ChannelReader<T>, ChannelWriter<T>) -> io::Result<T> + Send + 'static,
    ) -> io::Result<Self> {
        let (event_sender, events) = mpsc::sync_channel(MAX_QUEUED_EVENTS);
        let (input, chunks) = mpsc::channel();
        let reader = ChannelReader {
            events: event_sender.clone(),
            chunks,
            chunk: Cursor::default(),
            at_end: false,
        };
        thread::Builder::new().spawn(move || {
            let result = codec(reader, ChannelWriter(event_sender.clone()));
            // Sending fails only if the handle has been dropped. Then nobody wants the result.
            event_sender.send(Event::Finished(result)).ok();
        })?;
        Ok(Self { events, input, needs_input: false, process_id: process::id() })
    }

    /// Waits for the next event. `NeedsInput` is repeated until it has been answered.
    pub(super) fn next_event(&mut self) -> io::Result<Event<T>> {
        // Threads do not survive `fork`, so a child process would wait forever.
        if process::id() != self.process_id {
            return Err(io::Error::other("a file that uses threads cannot be used after fork()"));
        }
        if self.needs_input {
            return Ok(Event::NeedsInput);
        }
        let event = self.events.recv().map_err(|_| to_io_error(internal_error()))?;
        self.needs_input = matches!(event, Event::NeedsInput);
        Ok(event)
    }

    /// Answers `NeedsInput`. An empty chunk means the end of the input.
    pub(super) fn send_input(&mut self, chunk: Vec<u8>) {
        self.needs_input = false;
        // If the thread has panicked, the next call of `next_event` reports it.
        self.input.send(chunk).ok();
    }
}

fn send<T>(events: &SyncSender<Event<T>>, event: Event<T>) -> io::Result<()> {
    events.send(event).map_err(|_| ErrorKind::BrokenPipe.into())
}

/// The codec's input, which asks the Python thread for one chunk at a time.
pub(super) struct ChannelReader<T> {
    events: SyncSender<Event<T>>,
    chunks: Receiver<Vec<u8>>,
    chunk: Cursor<Vec<u8>>,
    at_end: bool,
}

impl<T> BufRead for ChannelReader<T> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.chunk.fill_buf()?.is_empty() && !self.at_end {
            send(&self.events, Event::NeedsInput)?;
            let chunk = self.chunks.recv().map_err(|_| ErrorKind::BrokenPipe)?;
            self.at_end = chunk.is_empty();
            self.chunk = Cursor::new(chunk);
        }
        self.chunk.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.chunk.consume(len);
    }
}

impl<T> Read for ChannelReader<T> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(destination)?;
        self.consume(len);
        Ok(len)
    }
}

/// The codec's output, which is sent to the Python thread in chunks.
pub(super) struct ChannelWriter<T>(SyncSender<Event<T>>);

impl<T> Write for ChannelWriter<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk = &bytes[..bytes.len().min(CHUNK_LEN)];
        send(&self.0, Event::Output(chunk.to_vec()))?;
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
