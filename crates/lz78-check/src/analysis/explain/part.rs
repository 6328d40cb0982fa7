//! The parts of a program, and the functions that the course's assignments have for each.

use lz78_core::Format;
use lz78_inspect::internal::KnownBug;

use crate::cases::case::Role;

/// A job that a program has to do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    /// The order of the steps, and the loop over the whole input.
    MainLoop,
    Header,
    /// Counting the bytes and leaves for the header.
    Counts,
    /// Building the Huffman tree or the dictionary.
    Model,
    /// Dumping or rebuilding the Huffman tree.
    TreeDump,
    /// Giving each symbol its Huffman code, and writing that code.
    CodeBits,
    /// Packing or unpacking the bits of pairs and codes.
    Bits,
    /// Emptying the dictionary.
    Reset,
    InputBuffer,
    OutputBuffer,
    LastWrite,
}

impl Part {
    /// Returns the part that has `bug`.
    pub(crate) fn with_bug(bug: KnownBug) -> Self {
        use KnownBug::*;
        match bug {
            BigEndianHeader | SixByteHeader | ModeNotStored | ModeNotRestored => Self::Header,
            SymbolFirst | MsbFirst | BytesFilledFromTop | Fixed16BitCodes | WidthGrowsLate
            | WidthFromOneByte | LastSymbolLost => Self::Bits,
            ResetAt65536 | TrieNotReset => Self::Reset,
            WrongTreeSize | TooFewSymbols => Self::Counts,
            TreeInPreOrder | TreeAfterPayload | SymbolReadAsTag => Self::TreeDump,
            LeftRightSwapped | CodeOver32Bits | CodeOver64Bits => Self::CodeBits,
            ExtraByteAt4095 | InputBlockBoundary => Self::InputBuffer,
            BlockNotCleared | FullBlockWrongLength | OutputBlockBoundary => Self::OutputBuffer,
            LastBlockLost | LastBlockWrongLength => Self::LastWrite,
            LastPhraseLost
            | SignedCharIndex
            | SystemCallPerByte
            | OutputNotCreated
            | InputOpenedForWriting => Self::MainLoop,
        }
    }

    /// Returns the functions that usually do this job. `a|b` are the names in different years.
    pub(crate) fn functions(self, format: Format, role: Role) -> &'static [&'static str] {
        use Part::*;
        match (format, role) {
            (Format::Lz78, Role::Encoder) => match self {
                MainLoop | Counts => &["main"],
                Header => &["write_header", "main"],
                Model => &["main", "trie_step", "write_pair|buffer_pair"],
                TreeDump | CodeBits | Bits => &["write_pair|buffer_pair", "bit_length|bit_len"],
                Reset => &["trie_reset", "main"],
                InputBuffer => &["read_sym", "read_bytes", "main"],
                OutputBuffer => &["write_pair|buffer_pair", "write_bytes"],
                LastWrite => &["flush_pairs", "write_bytes"],
            },
            (Format::Lz78, Role::Decoder) => match self {
                MainLoop | Counts => &["main"],
                Header => &["read_header", "main"],
                Model => &["word_append_sym", "write_word|buffer_word"],
                TreeDump | CodeBits | Bits => &["read_pair", "bit_length|bit_len"],
                Reset => &["wt_reset", "main"],
                InputBuffer => &["read_pair", "read_bytes"],
                OutputBuffer => &["write_word|buffer_word", "write_bytes"],
                LastWrite => &["flush_words", "write_bytes"],
            },
            (Format::Huffman, Role::Encoder) => match self {
                MainLoop | Header | Counts | Reset => &["main"],
                Model => &["build_tree", "enqueue", "dequeue"],
                TreeDump => &["dump_tree"],
                CodeBits => &["build_codes", "code_push_bit", "write_code", "flush_codes"],
                Bits => &["write_code"],
                InputBuffer => &["read_bytes", "main"],
                OutputBuffer => &["write_code", "write_bytes"],
                LastWrite => &["flush_codes", "write_bytes"],
            },
            (Format::Huffman, Role::Decoder) => match self {
                MainLoop | Header | Counts | Reset => &["main"],
                Model | TreeDump | CodeBits => &["rebuild_tree", "stack_pop"],
                Bits => &["read_bit", "rebuild_tree", "main"],
                InputBuffer => &["read_bit", "read_bytes"],
                OutputBuffer | LastWrite => &["main", "write_bytes"],
            },
            (Format::Hc, Role::Encoder) => match self {
                MainLoop | Reset | InputBuffer => &["huff_compress_file", "main"],
                Header => &["huff_compress_file", "bit_write_uint32", "bit_write_uint16"],
                Counts => &["fill_histogram", "create_tree", "main"],
                Model => &["fill_histogram", "create_tree", "enqueue"],
                TreeDump => &["huff_write_tree", "bit_write_uint8"],
                CodeBits => &["fill_code_table", "huff_compress_file"],
                Bits | OutputBuffer => &["huff_compress_file", "bit_write_bit"],
                LastWrite => &["bit_write_close"],
            },
            (Format::Hc, Role::Decoder) => match self {
                Header => &["dehuff_decompress_file", "bit_read_uint32", "bit_read_uint16"],
                Bits | InputBuffer => &["dehuff_decompress_file", "bit_read_bit"],
                _ => &["dehuff_decompress_file", "main"],
            },
            _ => &[],
        }
    }
}
