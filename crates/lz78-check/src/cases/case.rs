//! A single test case: the data, and anything unusual about how the program is run.

use lz78_inspect::internal::KnownBug;

/// Whether the program under test encodes or decodes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Encoder,
    Decoder,
}

impl Role {
    /// Returns how to fix `bug` in this kind of program.
    pub(crate) fn fix_for(self, bug: KnownBug) -> &'static str {
        match self {
            Self::Encoder => bug.fix(),
            Self::Decoder => bug.decoder_fix(),
        }
    }
}

/// A test case. An encoder must encode `original`, and a decoder must restore `original` from our
/// encoding of it.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) original: Vec<u8>,
    /// `None` for an ordinary run with `-i input -o output`.
    pub(crate) variant: Option<CaseVariant>,
}

/// How a case differs from an ordinary run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CaseVariant {
    /// The decoder's input uses the deepest possible Huffman tree, with one leaf on each level.
    DeepTree,
    /// The original has this file mode. The stored or restored mode is checked instead of the data.
    Mode(u32),
    /// The output file does not exist, even if the program is known to need an existing one. The
    /// case passes if the program creates the file, whatever it writes.
    NewOutput,
    /// The input file is read-only, and the program runs without root's right to ignore that.
    ReadOnlyInput,
    /// The control for [`Self::ReadOnlyInput`]: the same reduced rights, but a writable input.
    Unprivileged,
    /// The output file already exists, and is longer than the correct output.
    LongerOutput,
    /// The program reads standard input and writes standard output.
    Redirected,
    /// The same, but standard input is a pipe, which cannot be read twice.
    Piped,
    /// The program gets `-v`.
    Verbose,
    /// The program gets `-v`, and uses standard input and output.
    VerboseRedirected,
}

/// The file mode that is used unless a case tests modes.
pub(crate) const DEFAULT_MODE: u32 = 0o644;

impl Case {
    pub(crate) fn new(original: impl Into<Vec<u8>>) -> Self {
        Self { original: original.into(), variant: None }
    }

    pub(crate) fn with(self, variant: CaseVariant) -> Self {
        Self { variant: Some(variant), ..self }
    }

    /// Returns whether this case tests only the data, and not how the program handles files or
    /// flags.
    pub(crate) fn tests_only_data(&self) -> bool {
        matches!(self.variant, None | Some(CaseVariant::DeepTree))
    }

    /// Returns the mode of the original file.
    pub(crate) fn mode(&self) -> u32 {
        match self.variant {
            Some(CaseVariant::Mode(mode)) => mode,
            _ => DEFAULT_MODE,
        }
    }

    /// Returns the mode of the file that the program reads.
    pub(crate) fn input_mode(&self, role: Role) -> u32 {
        match (self.variant, role) {
            (Some(CaseVariant::ReadOnlyInput), _) => 0o444,
            (_, Role::Encoder) => self.mode(),
            // The encoded file must not have the original's mode, or a decoder could pass by
            // copying the mode instead of reading it from the header.
            (_, Role::Decoder) => DEFAULT_MODE,
        }
    }
}
