//! A case that has been run and judged.

use std::cell::OnceCell;
use std::io::Cursor;

use lz78_inspect::Diagnosis;

use crate::case::{Case, Role};
use crate::facts::Facts;
use crate::harness::{Fault, File};

pub(crate) struct Trial {
    pub(crate) role: Role,
    pub(crate) case: Case,
    /// Our encoding of the original.
    pub(crate) encoded: Vec<u8>,
    pub(crate) output: Option<File>,
    /// `None` if it passed.
    pub(crate) fault: Option<Fault>,
    /// Whether it ended by itself, with exit status 0 and an output file.
    pub(crate) ended_well: bool,
    /// The start of what the program printed.
    pub(crate) printed: Vec<u8>,
    pub(crate) facts: OnceCell<Facts>,
    pub(crate) diagnosis: OnceCell<Diagnosis>,
}

impl Trial {
    pub(crate) fn passed(&self) -> bool {
        self.fault.is_none()
    }

    pub(crate) fn fails_like(&self, other: &Self) -> bool {
        self.fault.as_ref().zip(other.fault.as_ref()).is_some_and(|(a, b)| a.is_like(b))
    }

    pub(crate) fn original(&self) -> &[u8] {
        &self.case.original
    }

    /// What our program writes.
    pub(crate) fn expected(&self) -> &[u8] {
        match self.role {
            Role::Encoder => &self.encoded,
            Role::Decoder => self.original(),
        }
    }

    /// What their program wrote, however it ended.
    pub(crate) fn written(&self) -> &[u8] {
        self.output.as_ref().map_or(&[], |file| &file.bytes)
    }

    pub(crate) fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| Facts::new(self.original(), &self.encoded))
    }

    /// Of what an encoder wrote.
    pub(crate) fn diagnosis(&self) -> &Diagnosis {
        self.diagnosis.get_or_init(|| {
            lz78_inspect::diagnose(Cursor::new(self.original()), Cursor::new(self.written()))
                .expect("memory can be read")
        })
    }
}
