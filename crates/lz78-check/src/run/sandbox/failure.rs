//! The ways in which a program can fail a case, and the words that the report uses for them.

use std::fmt;
use std::mem::discriminant;
use std::time::Duration;

use nix::sys::signal::Signal;

/// How a program failed. Its `Display` output is printable ASCII.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The program was killed by a signal.
    Crash { signal: i32 },
    /// The program was still running at this time limit.
    Timeout(Duration),
    /// The output file or the messages reached `limit` bytes.
    TooMuchOutput { limit: u64 },
    /// The exit status was unexpected. `message` is the first line that the program printed.
    Exit { code: i32, message: String },
    /// The program left no regular file as its output.
    NoOutput,
    /// The output first differs at offset `at`. It has `len` bytes, and should have `expected`.
    WrongBytes { at: usize, len: usize, expected: usize },
    /// A decoder's output file, or the header that an encoder wrote, has the wrong mode.
    WrongMode { mode: u32, expected: u32 },
    /// An encoder's output does not decode to its input.
    WrongEncoding,
    /// An encoder's output is valid, but is not in the `expected` format or has another magic.
    WrongMagic { expected: String },
    /// An encoder wrote this many bytes after a correct stream.
    TrailingBytes(usize),
    /// An encoder's output is valid, but has `len` bytes where the course's has only `expected`.
    NotCompressed { len: usize, expected: usize },
    /// The program read standard input although it was given `-i`.
    ReadsStandardInput,
    /// The program changed the contents or the mode of its input file.
    ChangesInput,
    /// A process that the program started was still running after the program exited.
    LeavesProcess,
}

impl Failure {
    pub(crate) fn check_mode(mode: u32, expected: u32) -> Result<(), Self> {
        if mode == expected { Ok(()) } else { Err(Self::WrongMode { mode, expected }) }
    }

    pub(crate) fn is_same_kind(&self, other: &Self) -> bool {
        discriminant(self) == discriminant(other)
    }

    /// Describes the kind of failure, without details such as offsets.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Crash { .. } => "crashed",
            Self::Timeout(_) => "timed out",
            Self::TooMuchOutput { .. } => "wrote too much output",
            Self::Exit { .. } => "wrong exit status",
            Self::NoOutput => "created no output file",
            Self::WrongBytes { .. } => "output differs",
            Self::WrongMode { .. } => "wrong file mode",
            Self::WrongEncoding => "output does not decode to the input",
            Self::WrongMagic { .. } => "wrong magic number",
            Self::TrailingBytes(_) => "extra bytes after the end of the stream",
            Self::NotCompressed { .. } => "output is far too large",
            Self::ReadsStandardInput => "read standard input although -i was given",
            Self::ChangesInput => "changed its input file",
            Self::LeavesProcess => "left a process running",
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = self.kind();
        match self {
            Self::Crash { signal } => match Signal::try_from(*signal) {
                Ok(name) => write!(f, "{kind} with {name}"),
                Err(_) => write!(f, "{kind} with signal {signal}"),
            },
            Self::Timeout(limit) if limit.as_secs() == 0 => {
                write!(f, "{kind} after {:.1} s", limit.as_secs_f32())
            }
            Self::Timeout(limit) => write!(f, "{kind} after {:.0} s", limit.as_secs_f32()),
            Self::TooMuchOutput { limit } => write!(f, "{kind} (stopped at {} MiB)", limit >> 20),
            Self::Exit { code, message } if message.is_empty() => {
                write!(f, "exited with status {code}")
            }
            Self::Exit { code, message } => {
                write!(f, "exited with status {code} and printed \"{message}\"")
            }
            Self::WrongBytes { at, len, expected } => {
                write!(f, "{kind} at byte {at} ({len} bytes written, {expected} expected)")
            }
            Self::WrongMode { mode, expected } => {
                write!(f, "{kind} ({mode:04o} instead of {expected:04o})")
            }
            Self::WrongMagic { expected } => write!(f, "{kind}, expected {expected}"),
            Self::TrailingBytes(count) => write!(f, "{count} {kind}"),
            Self::NotCompressed { len, expected } => {
                write!(f, "{kind} ({len} bytes, where the course's encoder writes {expected})")
            }
            _ => f.write_str(kind),
        }
    }
}
