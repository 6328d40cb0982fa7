//! What a program is asked to do.

/// Which of a pair a program is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Encoder,
    Decoder,
}

/// An original to encode, or to restore from its encoding.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) original: Vec<u8>,
    pub(crate) twist: Option<Twist>,
}

/// The one thing that is unusual about a case.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Twist {
    /// The encoding has as deep a Huffman tree as its bytes allow.
    DeepTree,
    /// The original has this mode. It is judged, and the bytes are not.
    Mode(u32),
    /// The output does not exist, even for a program that is known to need it. Any bytes will do.
    NewOutput,
    /// The input file cannot be written.
    ReadOnlyInput,
    /// The input file can be written, and the program has the rights of [`Self::ReadOnlyInput`].
    Unprivileged,
    /// The output exists, and is longer than what belongs there.
    LongerOutput,
    /// The files are standard input and output.
    Redirected,
    /// With `-v`.
    Verbose,
    /// With `-v`, and the files are standard input and output.
    VerboseRedirected,
}

/// The mode of every file that has no reason for another.
pub(crate) const USUAL_MODE: u32 = 0o644;

impl Case {
    pub(crate) fn new(original: impl Into<Vec<u8>>) -> Self {
        Self { original: original.into(), twist: None }
    }

    pub(crate) fn with(self, twist: Twist) -> Self {
        Self { twist: Some(twist), ..self }
    }

    /// Whether all that can be wrong depends on the bytes of the input.
    pub(crate) fn is_about_bytes(&self) -> bool {
        matches!(self.twist, None | Some(Twist::DeepTree))
    }

    /// The mode of the original.
    pub(crate) fn mode(&self) -> u32 {
        match self.twist {
            Some(Twist::Mode(mode)) => mode,
            _ => USUAL_MODE,
        }
    }

    /// The mode of the file that the program reads.
    pub(crate) fn input_mode(&self, role: Role) -> u32 {
        match (self.twist, role) {
            (Some(Twist::ReadOnlyInput), _) => 0o444,
            (_, Role::Encoder) => self.mode(),
            // So a decoder can have the original's mode only from the header.
            (_, Role::Decoder) => USUAL_MODE,
        }
    }
}
