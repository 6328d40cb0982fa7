//! A *trial* is the result of running a program on one case. The analysis and the report work on
//! trials.

use std::cell::OnceCell;
use std::io::Cursor;

use lz78_inspect::Diagnosis;

use crate::cases::case::{Case, Role};
use crate::cases::stats::InputStats;
use crate::run::sandbox::{Failure, FileData};

pub(crate) struct Trial {
    pub(crate) role: Role,
    pub(crate) case: Case,
    /// Our encoding of the original: a decoder's input, or what an encoder is compared with.
    pub(crate) encoded: Vec<u8>,
    pub(crate) output: Option<FileData>,
    /// `None` if the case passed.
    pub(crate) failure: Option<Failure>,
    /// Whether the program exited with status 0 and left an output file, whether correct or not.
    pub(crate) exited_cleanly: bool,
    /// The start of the program's messages.
    pub(crate) printed: Vec<u8>,
    /// Computed on first use, like `diagnosis`.
    pub(crate) stats: OnceCell<InputStats>,
    pub(crate) diagnosis: OnceCell<Diagnosis>,
}

impl Trial {
    pub(super) fn without_output(&self) -> Self {
        Self {
            case: self.case.clone(),
            encoded: self.encoded.clone(),
            output: None,
            failure: self.failure.clone(),
            printed: Vec::new(),
            stats: OnceCell::new(),
            diagnosis: OnceCell::new(),
            ..*self
        }
    }

    pub(crate) fn passed(&self) -> bool {
        self.failure.is_none()
    }

    /// Returns whether both trials failed with the same kind of failure.
    pub(crate) fn fails_like(&self, other: &Self) -> bool {
        self.failure.as_ref().zip(other.failure.as_ref()).is_some_and(|(a, b)| a.is_same_kind(b))
    }

    pub(crate) fn original(&self) -> &[u8] {
        &self.case.original
    }

    /// Returns the file that the program was given.
    pub(crate) fn input(&self) -> FileData {
        input_file(self.role, &self.case, &self.encoded)
    }

    /// Returns what our own encoder or decoder writes for this case.
    pub(crate) fn expected(&self) -> &[u8] {
        match self.role {
            Role::Encoder => &self.encoded,
            Role::Decoder => self.original(),
        }
    }

    /// Returns what the program under test wrote, even if it then crashed.
    pub(crate) fn written(&self) -> &[u8] {
        self.output.as_ref().map_or(&[], |file| &file.bytes)
    }

    pub(crate) fn stats(&self) -> &InputStats {
        self.stats.get_or_init(|| InputStats::new(self.original(), &self.encoded))
    }

    /// Returns the diagnosis of an encoder's output.
    pub(crate) fn diagnosis(&self) -> &Diagnosis {
        self.diagnosis.get_or_init(|| {
            lz78_inspect::diagnose(Cursor::new(self.original()), Cursor::new(self.written()))
                .expect("reading from memory cannot fail")
        })
    }
}

/// Returns the file that a program is given for `case`, whose encoding is `encoded`.
pub(super) fn input_file(role: Role, case: &Case, encoded: &[u8]) -> FileData {
    let bytes = if role == Role::Encoder { &case.original } else { encoded };
    FileData { bytes: bytes.to_vec(), mode: case.input_mode(role) }
}
