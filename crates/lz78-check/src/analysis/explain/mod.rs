//! Says what is wrong with a program's output in the terms of the assignment: which field of the
//! header, which part of the tree, which write.
//!
//! This needs no further runs and no known bug. A finding states what is in the output, and does
//! not guess why.

mod decoder;
mod difference;
mod huffman;
mod lz78;
mod part;
mod payload;
mod tree_dump;

use lz78_core::Format;
use lz78_inspect::internal::KnownBug;

pub(crate) use self::part::Part;
use crate::cases::case::Role;
use crate::cases::format_spec::FormatSpec;
use crate::run::sandbox::Failure;
use crate::run::trial::Trial;

/// One thing that is wrong with an output.
#[derive(Clone)]
pub(crate) struct Finding {
    /// The part of the program that produces the wrong bytes.
    pub(crate) part: Part,
    pub(crate) text: String,
    /// Whether the finding accounts for the wrong bytes, instead of only saying where they start.
    pub(crate) is_exact: bool,
    /// The known bug that this is a sign of. It still has to be confirmed on other inputs.
    pub(super) bug: Option<KnownBug>,
}

impl Finding {
    fn exact(part: Part, text: impl Into<String>) -> Self {
        Self { part, text: text.into(), is_exact: true, bug: None }
    }

    fn vague(part: Part, text: impl Into<String>) -> Self {
        Self { is_exact: false, ..Self::exact(part, text) }
    }

    fn sign_of(self, bug: KnownBug) -> Self {
        Self { bug: Some(bug), ..self }
    }

    /// Returns whether both findings say the same, apart from their numbers.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let start = |finding: &Self| {
            finding
                .text
                .split(|c: char| c.is_ascii_digit() || "'\"".contains(c))
                .next()
                .map(str::to_owned)
        };
        self.part == other.part && start(self) == start(other)
    }
}

/// Returns what is wrong in a failed `trial`, in the order of the file.
pub(super) fn explain(spec: FormatSpec, trial: &Trial) -> Vec<Finding> {
    let finding = match (&trial.failure, trial.role) {
        (
            Some(Failure::WrongEncoding | Failure::TrailingBytes(_) | Failure::WrongMagic { .. }),
            _,
        ) => match wrong_start(spec, trial) {
            Some(finding) => finding,
            None if spec.format.is_huffman() => return huffman::explain(spec.format, trial),
            None if spec.format == Format::Lz78 => return lz78::explain(trial),
            None => return Vec::new(),
        },
        (Some(Failure::WrongBytes { .. }), _) => return decoder::explain(spec.format, trial),
        (Some(Failure::WrongMode { .. }), Role::Encoder) => Finding::exact(
            Part::Header,
            "The header's mode (bytes 4 and 5) is not the input file's st_mode.",
        ),
        (Some(Failure::WrongMode { .. }), Role::Decoder) => Finding::exact(
            Part::Header,
            "The output file does not get the mode in the header (bytes 4 and 5).",
        ),
        (Some(Failure::NotCompressed { .. }), _) if spec.format.is_huffman() => Finding::exact(
            Part::Model,
            "The file is valid, but common bytes do not get short codes. Each step \
             must join the two nodes with the lowest counts.",
        ),
        (Some(Failure::NotCompressed { .. }), _) => Finding::exact(
            Part::Model,
            "The file is valid, but its words stay short. Each new word must be \
             added to the dictionary, and found there again.",
        ),
        (Some(Failure::ReadsStandardInput), _) => Finding::exact(
            Part::MainLoop,
            "It reads descriptor 0 instead of the file that -i names.",
        ),
        (Some(Failure::NoOutput), _) => Finding::exact(
            Part::MainLoop,
            "It exits with status 0 without creating the file that -o names.",
        ),
        (
            Some(
                Failure::Crash { .. }
                | Failure::Timeout(_)
                | Failure::Exit { .. }
                | Failure::TooMuchOutput { .. },
            ),
            _,
        ) => progress_before_stopping(spec, trial),
        _ => return Vec::new(),
    };
    vec![finding]
}

/// Explains an encoder's output that does not start with the magic number.
fn wrong_start(spec: FormatSpec, trial: &Trial) -> Option<Finding> {
    let written = trial.written();
    let magic = &trial.encoded[..if spec.stores_mode() { 4 } else { 2 }];
    let position = |bytes: &[u8]| bytes.windows(magic.len()).position(|start| start == magic);
    let hex = |bytes: &[u8]| {
        Vec::from_iter(bytes.iter().take(magic.len()).map(|byte| format!("{byte:02x}"))).join(" ")
    };
    Some(match position(written) {
        Some(0) => return None,
        _ if position(&trial.printed).is_some() && spec.stores_mode() => Finding::exact(
            Part::MainLoop,
            "The header goes to standard output instead of the file that -o names.",
        ),
        _ if written.is_empty() => Finding::exact(
            Part::MainLoop,
            "The output file is empty. Not even the header is written.",
        ),
        Some(offset) => Finding::exact(
            Part::Header,
            format!(
                "The magic number must come first, but is at byte {offset}, after {}.",
                difference::quote(&written[..offset])
            ),
        ),
        None if magic
            .iter()
            .map(|byte| byte.reverse_bits())
            .eq(written.iter().copied().take(magic.len())) =>
        {
            Finding::exact(
                Part::Bits,
                "The bits of each byte are in reverse order. The lowest bit must be written first.",
            )
        }
        None => Finding::exact(
            Part::Header,
            format!(
                "The file must start with the magic number, {}, but starts with {}.",
                hex(magic),
                hex(written)
            ),
        ),
    })
}

/// Says how far a program got before it crashed, hung or gave up.
fn progress_before_stopping(spec: FormatSpec, trial: &Trial) -> Finding {
    let (written, expected) = (trial.written(), trial.expected());
    let is_complete = !written.is_empty()
        && match trial.role {
            Role::Encoder => trial.diagnosis().is_right(),
            Role::Decoder => written == expected,
        };
    let text = match (&trial.failure, trial.role) {
        _ if is_complete => {
            "The output is complete and correct. This happens while it cleans up.".into()
        }
        (Some(Failure::TooMuchOutput { .. }), _) => "A loop that writes never ends.".into(),
        (Some(Failure::Exit { .. }), Role::Decoder) if written.is_empty() => {
            return Finding::vague(
                Part::Header,
                format!("It refuses a correct {spec} file before it writes anything."),
            );
        }
        _ if written.is_empty() => "It gets no output into the file before this happens.".into(),
        _ => format!(
            "It gets {} of about {} bytes into the file before this happens.",
            written.len(),
            expected.len()
        ),
    };
    Finding::vague(Part::MainLoop, text)
}

#[cfg(test)]
mod tests;
