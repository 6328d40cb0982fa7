//! One sentence on what a step does, and why it has the bits that it has.

use lz78_core::huffman::Code;
use lz78_core::lz78::{EMPTY, MAX, START};
use lz78_core::{Error, Format, Summary};

use super::window::Stream;
use crate::phrase::{Meaning, Phrase};
use crate::show;
use crate::steps::Parameters;

/// `next_code` is the lowest that no word has yet, and `skipped` bits come before the phrase.
pub(super) fn phrase(phrase: &Phrase, next_code: u32, stream: Stream, skipped: u64) -> String {
    let width = phrase.width;
    let why = match stream.parameters {
        Some(Parameters::Lzw { max_bits, .. }) if next_code == 1 << max_bits => {
            let slip = if width > max_bits { ", one more than the header says" } else { "" };
            format!("the dictionary is full, so codes stay at {width} bits{slip}")
        }
        _ => format!(
            "the code has {width} bits because the next free one, {next_code}, is {next_code:b} in \
             binary"
        ),
    };
    let aside = match skipped {
        _ if stream.header.text => ", and each bit is spelled as a character".into(),
        0 => String::new(),
        _ => format!(", and {skipped} bits before it only fill a group of eight codes"),
    };
    format!("{}; {why}{aside}.", effect(phrase, next_code, stream.header.format))
}

fn effect(phrase: &Phrase, next_code: u32, format: Format) -> String {
    let Phrase { code, meaning, .. } = phrase;
    let (word, new) = match (meaning, phrase.defines) {
        (Meaning::Stop, _) => return "Code 0 is STOP, which ends the stream".into(),
        (Meaning::Clear, _) => return "Code 256 is CLEAR, an order to forget all words".into(),
        (Meaning::Undefined, _) if format == Format::Lz78 => {
            return format!("Code {code} names no word, as the last is {}", next_code - 1);
        }
        (Meaning::Undefined, _) => return format!("Code {code} names no word yet"),
        (Meaning::Word(_), None) => return format!("Code {code} is {meaning}, and adds no word"),
        (Meaning::Word(word), Some(new)) => (word, new),
    };
    let symbol = show::symbol(new.symbol);
    match format {
        Format::Lz78 if *code == EMPTY => {
            format!(
                "Code 1 is the empty word, so the symbol {symbol} alone becomes word {}",
                new.code
            )
        }
        Format::Lz78 => format!(
            "Code {code} is {}, and with the symbol {symbol} that becomes word {}",
            show::word(&word[..word.len().saturating_sub(1)]),
            new.code
        ),
        _ if *code == new.code => format!(
            "Code {code} names the very word that it adds, {meaning}: the previous word, {}, with \
             its own first byte",
            new.parent
        ),
        _ => format!(
            "Code {code} is {meaning}, and the previous word, {}, with this one's first byte \
             {symbol} becomes word {}",
            new.parent, new.code
        ),
    }
}

pub(super) fn reset(format: Format) -> String {
    match format {
        Format::Lz78 => format!(
            "The next free code has reached {MAX}, so all words are forgotten: it is {START} \
             again, and codes have 2 bits."
        ),
        _ => "Only the 256 single bytes are left, so codes have 9 bits again.".into(),
    }
}

/// A node of a tree's dump, which has this `code` if the tree is whole.
pub(super) fn node(format: Format, symbol: Option<u8>, code: Option<Code>) -> String {
    let (leaf, inner) = if format == Format::Hc { ("A 1 bit", "A 0 bit") } else { ("L", "I") };
    let Some(symbol) = symbol.map(show::symbol) else {
        return format!(
            "{inner} takes two nodes off the stack, first the right and then the left, and puts \
             their parent on it."
        );
    };
    let place =
        code.map_or(String::new(), |code| format!(", and in the finished tree its code is {code}"));
    format!("{leaf} and the next 8 bits put a leaf for {symbol} on the stack{place}.")
}

/// A code of `width` bits, for a symbol that is `count` of the payload's `total`.
pub(super) fn symbol(symbol: u8, width: u32, count: u64, total: u64) -> String {
    let bits = if width == 1 { "bit" } else { "bits" };
    format!(
        "From the root, left on 0 and right on 1, the bits lead to {}; the code has {width} {bits} \
         because that is the depth of this leaf, whose count is {count} out of {total}.",
        show::symbol(symbol)
    )
}

pub(super) fn trailer(len: u64) -> String {
    format!(
        "This mark starts {len} bytes with the lengths and checksums of the stream, after the \
         place where other decoders stop reading."
    )
}

pub(super) fn end(verdict: &Result<Summary, Error>) -> String {
    match verdict {
        Err(error) => format!("No further step can be read, and decoding fails: {error}."),
        Ok(Summary { warning: Some(warning), .. }) => {
            format!("No step is left, and decoding ends with a warning: {warning}.")
        }
        Ok(_) => "No step is left, and any further bits are padding.".into(),
    }
}
