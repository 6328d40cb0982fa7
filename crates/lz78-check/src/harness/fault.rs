//! The ways in which a run goes wrong.

use std::fmt;
use std::mem::discriminant;
use std::time::Duration;

use nix::sys::signal::Signal;

/// How a program went wrong. It prints as printable ASCII.
#[derive(Clone, Debug)]
pub enum Fault {
    Crash { signal: i32 },
    TimeOut(Duration),
    Flood { limit: u64 },
    Exit { code: i32, message: String },
    NoOutput,
    OtherBytes { at: usize, len: usize, expected: usize },
    OtherMode { mode: u32, expected: u32 },
    WrongEncoding,
    WrongMagic { expected: String },
    TrailingBytes(usize),
    ReadsStandardInput,
    ChangesInput,
    LeavesProcess,
}

impl Fault {
    pub(crate) fn unless_mode(mode: u32, expected: u32) -> Result<(), Self> {
        if mode == expected { Ok(()) } else { Err(Self::OtherMode { mode, expected }) }
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        discriminant(self) == discriminant(other)
    }

    /// What all faults that are alike have in common.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Crash { .. } => "crash",
            Self::TimeOut(_) => "time-out",
            Self::Flood { .. } => "endless output",
            Self::Exit { .. } => "exit status",
            Self::NoOutput => "no output file",
            Self::OtherBytes { .. } => "other bytes",
            Self::OtherMode { .. } => "other mode",
            Self::WrongEncoding => "a file that does not decode to the input",
            Self::WrongMagic { .. } => "another magic number",
            Self::TrailingBytes(_) => "bytes after the end of the stream",
            Self::ReadsStandardInput => "reads standard input despite -i",
            Self::ChangesInput => "changes its input file",
            Self::LeavesProcess => "leaves a process running",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = self.kind();
        match self {
            Self::Crash { signal } => match Signal::try_from(*signal) {
                Ok(name) => write!(f, "{kind} by {name}"),
                Err(_) => write!(f, "{kind} by signal {signal}"),
            },
            Self::TimeOut(limit) => write!(f, "{kind} after {:.0} s", limit.as_secs_f32()),
            Self::Flood { limit } => write!(f, "{kind}, stopped at {} MiB", limit >> 20),
            Self::Exit { code, message } if message.is_empty() => write!(f, "{kind} {code}"),
            Self::Exit { code, message } => write!(f, "{kind} {code}, saying \"{message}\""),
            Self::OtherBytes { at, len, expected } => {
                write!(f, "{kind} from offset {at} ({len} bytes, {expected} expected)")
            }
            Self::OtherMode { mode, expected } => {
                write!(f, "{kind} ({mode:04o}, {expected:04o} expected)")
            }
            Self::WrongMagic { expected } => write!(f, "{kind} than that of {expected}"),
            Self::TrailingBytes(count) => write!(f, "{count} {kind}"),
            _ => f.write_str(kind),
        }
    }
}
