//! An in-memory file that fails according to a plan, and a caller that retries after each failure.

use std::cell::Cell;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use crate::compare::assert_same_bytes;
use crate::support::INJECTED_ERROR;

/// When and how a [`FaultyDevice`] fails.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FaultPlan {
    /// No read or write crosses `offset`. If there is an `error`, the first call that starts at
    /// `offset` returns it.
    Once { offset: u64, error: Option<ErrorKind> },
    /// Every second call returns `error`, including seeks and flushes. The other calls transfer at
    /// most `max_len` bytes.
    Repeated { max_len: usize, error: ErrorKind },
}

/// A plan for each kind of error at each of `offsets`, and plans that repeat each kind of error.
pub(crate) fn fault_plans(offsets: impl Iterator<Item = usize>) -> impl Iterator<Item = FaultPlan> {
    let errors = [None, Some(Interrupted), Some(WouldBlock), Some(INJECTED_ERROR)];
    let once = offsets.flat_map(move |offset| {
        errors.map(|error| FaultPlan::Once { offset: offset as u64, error })
    });
    let repeated = errors.into_iter().flatten().flat_map(|error| {
        [1, 1000, usize::MAX].map(|max_len| FaultPlan::Repeated { max_len, error })
    });
    once.chain(repeated)
}

/// Carries out one plan. It counts errors at both ends of the code under test, to check that none
/// is dropped or reported twice.
pub(crate) struct FaultInjector {
    pub(crate) plan: FaultPlan,
    /// While this is false, the device works normally.
    pub(crate) enabled: Cell<bool>,
    calls: Cell<usize>,
    /// The number of errors that the device has returned.
    pub(crate) injected: Cell<usize>,
    /// The number of errors that have reached the caller.
    pub(crate) reported: Cell<usize>,
}

impl FaultInjector {
    pub(crate) fn new(plan: FaultPlan) -> Self {
        let [calls, injected, reported] = [0; 3].map(Cell::new);
        Self { plan, enabled: true.into(), calls, injected, reported }
    }

    /// A device that initially contains `bytes`.
    pub(crate) fn device(&self, bytes: &[u8]) -> FaultyDevice<'_> {
        FaultyDevice { injector: self, bytes: Cursor::new(bytes.to_vec()) }
    }

    pub(crate) fn error_kind(&self) -> Option<ErrorKind> {
        match self.plan {
            FaultPlan::Once { error, .. } => error,
            FaultPlan::Repeated { error, .. } => Some(error),
        }
    }

    /// Decides the result of a call to the device: an error, or how many of `len` bytes to
    /// transfer. `position` is `None` for a seek or a flush.
    fn next_result(&self, position: Option<u64>, len: usize) -> io::Result<usize> {
        self.calls.update(|calls| calls + 1);
        assert!(self.calls.get() < 10_000_000, "{:?}: no progress", self.plan);
        let (fails, max_len) = match (self.plan, position) {
            _ if !self.enabled.get() => (false, len),
            (FaultPlan::Once { offset, .. }, Some(position)) if position < offset => {
                (false, (offset - position) as usize)
            }
            (FaultPlan::Once { offset, .. }, _) => {
                (position == Some(offset) && self.injected.get() == 0, len)
            }
            (FaultPlan::Repeated { max_len, .. }, _) => (self.calls.get() % 2 == 1, max_len),
        };
        let Some(kind) = self.error_kind().filter(|_| fails) else { return Ok(len.min(max_len)) };
        self.injected.update(|injected| injected + 1);
        Err(kind.into())
    }

    /// Repeats `call` until it succeeds. Every error must be one that the device returned.
    pub(crate) fn retry<T>(&self, mut call: impl FnMut() -> io::Result<T>) -> T {
        loop {
            match call() {
                Ok(value) => return value,
                Err(error) => assert_eq!(Some(error.kind()), self.error_kind(), "{:?}", self.plan),
            }
            self.reported.update(|reported| reported + 1);
            assert!(self.reported <= self.injected, "{:?}: an error came twice", self.plan);
        }
    }

    /// Reads up to `limit` bytes from `reader`, retrying after each error.
    pub(crate) fn read_all(&self, mut reader: impl Read, limit: usize) -> Vec<u8> {
        let (mut bytes, mut buffer) = (Vec::new(), [0; 1500]);
        loop {
            let buffer = &mut buffer[..(limit - bytes.len()).min(1500)];
            match self.retry(|| reader.read(buffer)) {
                0 => return bytes,
                len => bytes.extend(&buffer[..len]),
            }
        }
    }

    /// Writes `bytes` in chunks of `chunk_size`, retrying after each error.
    pub(crate) fn write_all(&self, mut writer: impl Write, bytes: &[u8], chunk_size: usize) {
        for mut chunk in bytes.chunks(chunk_size) {
            while !chunk.is_empty() {
                chunk = &chunk[self.retry(|| writer.write(chunk))..];
            }
        }
    }

    /// Asserts that the data is right, and that no error was dropped on the way.
    #[track_caller]
    pub(crate) fn assert_output(&self, found: &[u8], expected: &[u8]) {
        assert_same_bytes(found, expected, &format!("{:?}", self.plan));
        self.assert_errors_were_reported();
    }

    /// Asserts that every [`INJECTED_ERROR`] reached the caller. The code under test is allowed to
    /// handle the other kinds itself.
    #[track_caller]
    pub(crate) fn assert_errors_were_reported(&self) {
        if self.error_kind() == Some(INJECTED_ERROR) {
            assert_eq!(self.reported, self.injected, "{:?}: an error was dropped", self.plan);
        }
    }
}

/// An in-memory file whose calls fail as its [`FaultInjector`] decides.
pub(crate) struct FaultyDevice<'a> {
    injector: &'a FaultInjector,
    pub(crate) bytes: Cursor<Vec<u8>>,
}

impl Read for FaultyDevice<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.injector.next_result(Some(self.bytes.position()), buffer.len())?;
        self.bytes.read(&mut buffer[..len])
    }
}

impl Write for FaultyDevice<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.injector.next_result(Some(self.bytes.position()), bytes.len())?;
        self.bytes.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.injector.next_result(None, 0).map(drop)
    }
}

impl Seek for FaultyDevice<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.injector.next_result(None, 0).and_then(|_| self.bytes.seek(to))
    }
}
