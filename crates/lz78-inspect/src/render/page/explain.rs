//! The sentence that the page shows for each step: what the step does, and why its code has the
//! width that it has.

use lz78_core::huffman::Code;
use lz78_core::lz78::{EMPTY, MAX, START};
use lz78_core::{Error, Format, Summary};

use super::window::StreamInfo;
use crate::escape;
use crate::parse::phrase::{Meaning, Phrase};
use crate::parse::steps::Parameters;

/// Explains a pair or code. `next_code` is the code that the next new word gets, and `padding_bits`
/// is the number of bits that were skipped before the phrase.
pub(super) fn phrase(
    phrase: &Phrase,
    next_code: u32,
    stream: StreamInfo,
    padding_bits: u64,
) -> String {
    let width = phrase.width;
    let width_reason = match stream.parameters {
        Some(Parameters::Lzw { max_bits, .. }) if next_code == 1 << max_bits => {
            let remark = if width > max_bits { ", one more than the header says" } else { "" };
            format!("The dictionary is full, so codes stay at {width} bits{remark}.")
        }
        _ => format!(
            "The code has {width} bits because the next free code, {next_code}, is {next_code:b} \
             in binary."
        ),
    };
    let remark = match padding_bits {
        _ if stream.header.text => " Each bit is written as the character 0 or 1.".into(),
        0 => String::new(),
        _ => format!(
            " The {padding_bits} bits before it are padding, to fill a group of eight codes."
        ),
    };
    format!("{}. {width_reason}{remark}", effect(phrase, next_code, stream.header.format))
}

/// Says what `phrase` decodes to and which word it adds, without a final full stop.
fn effect(phrase: &Phrase, next_code: u32, format: Format) -> String {
    let Phrase { code, meaning, .. } = phrase;
    let (word, new) = match (meaning, phrase.defines) {
        (Meaning::Stop, _) => return "Code 0 is STOP, which ends the stream".into(),
        (Meaning::Clear, _) => return "Code 256 is CLEAR, which resets the dictionary".into(),
        (Meaning::Undefined, _) if format == Format::Lz78 => {
            return format!("Code {code} is not defined: the highest code is {}", next_code - 1);
        }
        (Meaning::Undefined, _) => return format!("Code {code} is not defined yet"),
        (Meaning::Word(_), None) => return format!("Code {code} is {meaning}, and adds no word"),
        (Meaning::Word(word), Some(new)) => (word, new),
    };
    let symbol = escape::symbol(new.symbol);
    match format {
        Format::Lz78 if *code == EMPTY => {
            format!(
                "Code 1 is the empty word, so the symbol {symbol} by itself becomes word {}",
                new.code
            )
        }
        Format::Lz78 => format!(
            "Code {code} is {}, and adding the symbol {symbol} makes word {}",
            escape::word(&word[..word.len().saturating_sub(1)]),
            new.code
        ),
        _ if *code == new.code => format!(
            "Code {code} is the word that this step adds, {meaning}: the previous word (code {}) \
             plus its own first byte",
            new.parent
        ),
        _ => format!(
            "Code {code} is {meaning}. The previous word (code {}) plus this word's first byte, \
             {symbol}, becomes word {}",
            new.parent, new.code
        ),
    }
}

pub(super) fn reset(format: Format) -> String {
    match format {
        Format::Lz78 => format!(
            "The next free code has reached {MAX}, so the dictionary is reset. The next free code \
             is {START} again, and codes have 2 bits."
        ),
        _ => "Only the 256 single-byte words remain, so codes have 9 bits again.".into(),
    }
}

/// Explains one node of a tree dump. `symbol` is `None` for an inner node, and `code` is `None` if
/// the tree is damaged.
pub(super) fn node(format: Format, symbol: Option<u8>, code: Option<Code>) -> String {
    let (leaf, inner) = if format == Format::Hc { ("A 1 bit", "A 0 bit") } else { ("L", "I") };
    let Some(symbol) = symbol.map(escape::symbol) else {
        return format!(
            "{inner} is an inner node: the decoder pops the right child and then the left child \
             from its stack, and pushes their parent."
        );
    };
    let final_code =
        code.map_or(String::new(), |code| format!(" In the finished tree, its code is {code}."));
    format!("{leaf} and the next 8 bits push a leaf for {symbol} onto the stack.{final_code}")
}

/// Explains a Huffman code of `width` bits, whose symbol occurs `count` times among `total`.
pub(super) fn symbol(symbol: u8, width: u32, count: u64, total: u64) -> String {
    let bits = if width == 1 { "bit" } else { "bits" };
    format!(
        "Going left on 0 and right on 1 leads from the root to {}. The code has {width} {bits} \
         because that is the depth of this leaf, whose count is {count} out of {total}.",
        escape::symbol(symbol)
    )
}

pub(super) fn trailer(len: u64) -> String {
    format!(
        "This mark starts a trailer of {len} bytes with the stream's lengths and checksums. Other \
         decoders stop reading before the trailer."
    )
}

pub(super) fn end(decode_result: &Result<Summary, Error>) -> String {
    match decode_result {
        Err(error) => format!("Nothing more can be read, and decoding fails: {error}."),
        Ok(Summary { warning: Some(warning), .. }) => {
            format!("This is the end, and decoding gives a warning: {warning}.")
        }
        Ok(_) => "This is the end. Any remaining bits are padding.".into(),
    }
}
