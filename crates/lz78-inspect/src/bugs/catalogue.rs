//! The list of known bugs, each with its name, description and fix.
//!
//! Users' scripts match on the names, so a name must never change. `fix` is written for an encoder
//! if encoders can have the bug. Add `decoder_fix` where a decoder needs different advice.

/// Defines the enum [`KnownBug`] and its methods, so that each bug is written in a single place.
macro_rules! known_bugs {
    ($($variant:ident {
        name: $name:literal,
        description: $description:literal,
        fix: $fix:literal,
        $(decoder_fix: $decoder_fix:literal,)?
    })*) => {
        /// A bug that `decode --diagnose` or `lz78-check` can identify.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum KnownBug {
            $(#[doc = $description] $variant,)*
        }

        impl KnownBug {
            /// Every known bug.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Returns the name that is printed after `likely cause:`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Returns what a program with this bug does, and which programs can have it.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }

            /// Returns how to fix an encoder, or a decoder if only decoders can have this bug.
            pub fn fix(self) -> &'static str {
                match self {
                    $(Self::$variant => $fix,)*
                }
            }

            /// Returns how to fix a decoder.
            pub fn decoder_fix(self) -> &'static str {
                match self {
                    $($(Self::$variant => $decoder_fix,)?)*
                    _ => self.fix(),
                }
            }
        }
    };
}

known_bugs! {
    // The layout of the header and of LZ78's pairs.
    BigEndianHeader {
        name: "big-endian-header",
        description: "Stores the header's fields most significant byte first.",
        fix: "Write each field of the header least significant byte first, on every machine.",
        decoder_fix: "Read each field of the header least significant byte first, on every \
            machine.",
    }
    SixByteHeader {
        name: "six-byte-header",
        description: "Leaves out the header's two bytes of padding (LZ78).",
        fix: "Write two zero bytes after the magic number and the mode, so that the header is 8 \
            bytes long.",
        decoder_fix: "Skip two bytes after the magic number and the mode, because the header is 8 \
            bytes long.",
    }
    SymbolFirst {
        name: "symbol-first",
        description: "Puts each pair's symbol before its code (LZ78).",
        fix: "Write each pair's code first, and then its symbol.",
        decoder_fix: "Read each pair's code first, and then its symbol.",
    }
    MsbFirst {
        name: "msb-first",
        description: "Stores codes and symbols most significant bit first (LZ78).",
        fix: "Write each code and symbol least significant bit first.",
        decoder_fix: "Read each code and symbol least significant bit first.",
    }
    BytesFilledFromTop {
        name: "bytes-filled-from-top",
        description: "Fills each byte of pairs or codes from its most significant bit (LZ78, \
            Huffman).",
        fix: "Bit i of the stream is bit i % 8 of its byte, counted from the lowest: its mask is \
            1 << (i % 8).",
    }
    Fixed16BitCodes {
        name: "fixed-16-bit-codes",
        description: "Uses 16 bits for every code (LZ78).",
        fix: "Write each code in bit_length(next_code) bits, where next_code is the code that the \
            next new word will get.",
        decoder_fix: "Read bit_length(next_code) bits for each code, where next_code is the code \
            that the next new word will get.",
    }
    WidthGrowsLate {
        name: "width-grows-late",
        description: "Widens the codes one pair too late, which shows from the third pair on \
            (LZ78).",
        fix: "Use bit_length(next_code) bits, not bit_length(next_code - 1): codes get wider as \
            soon as next_code is 4, 8, 16 and so on.",
    }
    WidthFromOneByte {
        name: "width-from-one-byte",
        description: "Computes the code width from the low 8 bits of next_code, which shows from \
            code 256 on (LZ78).",
        fix: "Pass next_code to bit_length as a uint16_t. In a uint8_t, 256 becomes 0.",
    }

    // LZ78's dictionary.
    LastPhraseLost {
        name: "last-phrase-lost",
        description: "Loses the end of an input that stops inside a known word, such as \"aba\" \
            (LZ78).",
        fix: "If the input ends inside a known word, write one more pair before STOP: the code of \
            that word without its last byte, and then the last byte.",
        decoder_fix: "Output the word of every pair before STOP, even if the word is already in \
            the dictionary.",
    }
    ResetAt65536 {
        name: "reset-at-65536",
        description: "Resets the dictionary one pair too late (LZ78).",
        fix: "Reset the dictionary as soon as next_code reaches 65535. No word gets that code.",
    }
    TrieNotReset {
        name: "trie-not-reset",
        description: "Restarts next_code after 65,533 pairs, but keeps the old words (LZ78).",
        fix: "When next_code goes back to 2, remove every node except the root from the trie.",
        decoder_fix: "When next_code goes back to 2, remove every word except the empty word from \
            the table.",
    }

    // Huffman trees and codes.
    LeftRightSwapped {
        name: "left-right-swapped",
        description: "Uses 1 for the left child and 0 for the right (Huffman, HC).",
        fix: "Write 0 for left and 1 for right, and dump each left child before the right child.",
        decoder_fix: "Go left on 0 and right on 1. When you rebuild the tree, the first node that \
            you pop is the right child.",
    }
    WrongTreeSize {
        name: "wrong-tree-size",
        description: "Dumps a valid tree, but gives another size for it in the header (Huffman and \
            HC encoders).",
        fix: "Count the leaves after you add 1 to the counts of 0 and 255, so that those two count \
            exactly once. There can be 256. Huffman stores 3 * leaves - 1, and HC stores leaves.",
    }
    TreeInPreOrder {
        name: "tree-in-pre-order",
        description: "Puts each inner node of the tree dump before its children (Huffman, HC).",
        fix: "Dump the left subtree, then the right subtree, and only then the node itself.",
        decoder_fix: "The dump is in post-order. Push each leaf on a stack, and for each inner \
            node pop the right child and then the left.",
    }
    TreeAfterPayload {
        name: "tree-after-payload",
        description: "Puts the tree dump after the codes (Huffman).",
        fix: "Write the header, then the tree dump, then the codes. If the dump goes through its \
            own buffer or a FILE, flush that before you write the first code.",
        decoder_fix: "Read the tree dump right after the header. The codes come last.",
    }
    SymbolReadAsTag {
        name: "symbol-read-as-tag",
        description: "Takes a leaf's symbol for a node if it is 'L' or 'I' (Huffman decoders).",
        fix: "When you rebuild the tree, skip the byte after each 'L'. It is the leaf's symbol, \
            even if it is 'L' or 'I'.",
    }
    LastSymbolLost {
        name: "last-symbol-lost",
        description: "Loses or changes the last symbol if its code ends with the last bit of the \
            file (Huffman and HC decoders).",
        fix: "Use the file's last bit like any other, and write a symbol as soon as you reach its \
            leaf. Report the end of the file only when a bit is asked for and none is left.",
    }
    TooFewSymbols {
        name: "too-few-symbols",
        description: "Fails on an input that is empty or has only one distinct byte (Huffman, \
            HC).",
        fix: "Add 1 to the counts of bytes 0 and 255, so that the tree of every input has at least \
            two leaves.",
        decoder_fix: "The tree may have only two leaves, and the original may be empty. Compare \
            the number of decoded symbols with the size in the header before you read each code.",
    }
    CodeOver32Bits {
        name: "code-over-32-bits",
        description: "Has room for only 32 bits of a code (Huffman, HC).",
        fix: "A code can be 255 bits long. An array of 32 bytes is full at 256 bits, not at 32. In C, \
            1 << n is only 32 bits wide: write (uint64_t) 1 << n.",
        decoder_fix: "A code can be 255 bits long. Walk the tree one bit at a time instead of \
            storing the code in a 32-bit integer.",
    }
    CodeOver64Bits {
        name: "code-over-64-bits",
        description: "Keeps a code in a 64-bit integer (Huffman, HC). Only decoders are tested, \
            because an encoder needs terabytes of input to show it.",
        fix: "A code can be 255 bits long, so store it in an array, not in a 64-bit integer.",
        decoder_fix: "A code can be 255 bits long. Walk the tree one bit at a time instead of \
            storing the code in a 64-bit integer.",
    }

    // Byte values.
    SignedCharIndex {
        name: "signed-char-index",
        description: "Indexes an array with a char, which is negative from 0x80 on (all but LZ78 \
            decoders).",
        fix: "Index arrays with a uint8_t, and give them 256 entries. A char of 0x80 or more is \
            negative.",
    }

    // The 4096-byte input and output buffers.
    ExtraByteAt4095 {
        name: "extra-byte-at-4095",
        description: "Reads one byte too many when the input's length is 4095 modulo 4096 \
            (encoders).",
        fix: "Stop reading when the buffer index reaches the count that read() returned, and make \
            that comparison before the index wraps around to 0.",
    }
    BlockNotCleared {
        name: "block-not-cleared",
        description: "ORs each 4096-byte block of output onto the previous block.",
        fix: "Zero the 4096-byte buffer after each write, or write 0 bits as well as 1 bits.",
        decoder_fix: "Store each byte in the output buffer with =, not |=, or zero the buffer \
            after each write.",
    }
    LastBlockLost {
        name: "last-block-lost",
        description: "Never writes its last, partial block.",
        fix: "Write the bytes that are left in the buffer before the program exits.",
    }
    LastBlockWrongLength {
        name: "last-block-wrong-length",
        description: "Passes the wrong length to its last write: a number of bits, the total so \
            far, or a whole block.",
        fix: "In the last write, write (bits in the buffer + 7) / 8 bytes, not the number of bits \
            or the total so far. Write nothing if the buffer is empty.",
        decoder_fix: "In the last write, write only the bytes that are in the buffer, not the \
            number of bits or the total so far. Write nothing if the buffer is empty.",
    }
    FullBlockWrongLength {
        name: "full-block-wrong-length",
        description: "Passes the wrong length when it writes a full block: a number of bits, or \
            the total so far.",
        fix: "When the buffer is full, write exactly 4096 bytes, not the number of bits or the \
            total so far.",
    }
    SystemCallPerByte {
        name: "system-call-per-byte",
        description: "Calls read() or write() for every byte or two, which is correct but slow. \
            Only Linux counts the calls.",
        fix: "Read and write 4096 bytes at a time, through a buffer.",
    }
    OutputBlockBoundary {
        name: "output-block-boundary",
        description: "Is correct only for the first 4096 bytes that it writes.",
        fix: "Check whether the buffer is full after every bit or byte that you add, even in the \
            middle of a pair or word. If it is, write it and set the index back to 0.",
    }
    InputBlockBoundary {
        name: "input-block-boundary",
        description: "Fails when a pair or code crosses a 4096-byte boundary of the file \
            (decoders).",
        fix: "Check whether the buffer is used up before every bit that you read, even in the \
            middle of a pair or code. Refill it only after its last bit has been used.",
    }

    // Opening files, and their permissions.
    ModeNotStored {
        name: "mode-not-stored",
        description: "Does not store the input file's mode in the header (LZ78 and Huffman \
            encoders).",
        fix: "Call fstat() on the input, and copy st_mode into the header before you write the \
            header.",
    }
    ModeNotRestored {
        name: "mode-not-restored",
        description: "Does not give the output file the mode from the header (LZ78 and Huffman \
            decoders).",
        fix: "Call fchmod() on the output with the mode from the header. Passing the mode to \
            open() is not enough, because the umask removes bits from it.",
    }
    OutputNotCreated {
        name: "output-not-created",
        description: "Can write only to a file that already exists.",
        fix: "Open the output with O_WRONLY | O_CREAT | O_TRUNC, and pass a mode as the third \
            argument.",
    }
    InputOpenedForWriting {
        name: "input-opened-for-writing",
        description: "Fails on a read-only input file.",
        fix: "Open the input with O_RDONLY, not O_RDWR.",
    }
}
