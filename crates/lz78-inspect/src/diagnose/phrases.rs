//! Compares the pairs of an LZ78 stream, or the codes of a `.Z` stream, with the original.

use std::collections::HashSet;
use std::io::{self, Read};

use lz78_bitio::FileHeader;
use lz78_core::{Code, Header};

use super::diagnosis::{END_OF_FILE, Fault, FaultBits, Place};
use super::inputs::{Inputs, StreamStart};
use super::notes::{Notes, StreamResult};
use crate::escape;
use crate::input::Scanner;
use crate::parse::lz78::{PairLayout, PairReader};
use crate::parse::lzw::CodeReader;
use crate::parse::phrase::{Meaning, Phrase, PhraseReader};
use crate::parse::stream_end::StreamEnd;

/// Every dictionary word is shorter than this, because each code adds at most one byte to a word.
pub(super) const WORD_LEN_LIMIT: usize = 1 << Code::BITS;

/// The first phrase that does not match the original. In a correct LZ78 stream this is STOP.
pub(super) struct Mismatch {
    /// The phrase's number, counted from 1.
    pub(super) number: u64,
    bit: u64,
    /// `None` if no complete phrase could be read.
    pub(super) phrase: Option<Phrase>,
}

/// Advances through `file` and `original` for as long as each phrase matches the original.
///
/// `on_match` is called with each matching phrase, and with whether that phrase reset the
/// dictionary.
pub(super) fn match_phrases(
    reader: &mut impl PhraseReader,
    file: &mut Scanner<impl Read>,
    original: &mut Scanner<impl Read>,
    mut on_match: impl FnMut(&Phrase, bool),
) -> io::Result<Mismatch> {
    let mut number = 1;
    loop {
        let before = file.bit();
        let Some(phrase) = reader.read(file)? else {
            return Ok(Mismatch { number, bit: before, phrase: None });
        };
        let matches = match &phrase.meaning {
            Meaning::Word(word) => original.skip_if(word)?,
            other => *other == Meaning::Clear,
        };
        if !matches {
            return Ok(Mismatch { number, bit: phrase.bit, phrase: Some(phrase) });
        }
        on_match(&phrase, reader.update_dictionary(&phrase));
        number += 1;
    }
}

impl Mismatch {
    pub(super) fn is_stop(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| phrase.meaning == Meaning::Stop)
    }

    /// Describes this phrase as a fault.
    ///
    /// The expected phrase comes from the dictionary that the file itself has built. An earlier
    /// non-greedy phrase or CLEAR is valid, and so does not get reported instead of the real fault.
    fn to_fault(
        &self,
        place: fn(u64) -> Place,
        reader: &impl PhraseReader,
        file: &mut Scanner<impl Read>,
        original: &mut Scanner<impl Read>,
    ) -> io::Result<Fault> {
        let expected = reader.greedy_phrase(original.peek(WORD_LEN_LIMIT)?);
        let found = match &self.phrase {
            Some(phrase) => phrase.to_string(),
            None if file.peek(4)?.len() < 4 => END_OF_FILE.into(),
            None => {
                format!(
                    "the wrong number of binary digits, before {}",
                    escape::word(file.peek(24)?)
                )
            }
        };
        let bits = FaultBits {
            expected: expected.as_ref().map_or(Vec::new(), Phrase::fields),
            found: self.phrase.as_ref().map_or(Vec::new(), Phrase::fields),
            original: original.peek(FaultBits::MAX_ORIGINAL_LEN)?.to_vec(),
        };
        Ok(Fault {
            place: place(self.number),
            bit: self.bit,
            original: Some(original.offset()),
            expected: expected.as_ref().map_or(END_OF_FILE.into(), Phrase::to_string),
            found,
            bits: bits.into(),
        })
    }
}

/// Returns whether the bytes after the header are mostly binary digits and white space. The header
/// alone does not tell, because a buggy binary stream can also start with a space.
pub(super) fn looks_like_text(file: &mut Scanner<impl Read>) -> io::Result<bool> {
    let start = file.peek(3 * FileHeader::SIZE)?.get(FileHeader::SIZE..).unwrap_or_default();
    let digits = start.iter().filter(|byte| matches!(byte, b'0' | b'1' | b' ' | b'\t'..=b'\r'));
    Ok(2 * digits.count() > start.len())
}

/// Checks the current stream of `inputs`, which starts with the LZ78 `header`.
pub(super) fn check_lz78_stream(
    inputs: &mut Inputs,
    header: Header,
    notes: &mut Notes,
) -> io::Result<StreamResult> {
    let (mut file, mut original) = inputs.scan()?;
    if !file.peek(FileHeader::SIZE)?.ends_with(&[0, 0]) {
        notes.add("header padding that is not zero", file.offset() + FileHeader::SIZE as u64 - 2);
    }
    let text = header.text && looks_like_text(&mut file)?;
    let mut pairs = PairReader::new(&mut file, text, PairLayout::default());

    // A greedy encoder never writes the same pair twice between resets, except as its last pair. So
    // a repeated pair is noted only when another pair follows it.
    let (mut pairs_since_reset, mut first_repeat) = (HashSet::new(), None);
    let mismatch = match_phrases(&mut pairs, &mut file, &mut original, |phrase, was_reset| {
        if let Some(offset) = first_repeat {
            notes.add("a parse that is not greedy", offset);
        } else if !pairs_since_reset.insert((phrase.code, phrase.symbol)) {
            first_repeat = Some(phrase.bit / 8);
        }
        if was_reset {
            pairs_since_reset.clear();
        }
    })?;
    if !mismatch.is_stop() {
        return mismatch
            .to_fault(Place::Pair, &pairs, &mut file, &mut original)
            .map(StreamResult::Wrong);
    }

    if let Some(offset) = pairs.unusual_space {
        notes.add("unusual white space", offset);
    }
    match mismatch.phrase.as_ref().and_then(|stop| stop.symbol) {
        Some(0) => {}
        Some(_) => notes.add("a symbol after STOP that is not zero", mismatch.bit / 8),
        None => notes.add("the symbol after STOP cut short", mismatch.bit / 8),
    }
    let stream_end = StreamEnd::read(&mut file, header.text)?;
    if stream_end.next_header.is_none() && !original.at_end()? {
        return mismatch
            .to_fault(Place::Pair, &pairs, &mut file, &mut original)
            .map(StreamResult::Wrong);
    }
    Ok(StreamResult::Correct(
        stream_end,
        StreamStart { file: file.offset(), original: original.offset() },
    ))
}

/// Checks a `.Z` stream, which always runs to the end of the file.
pub(super) fn check_lzw_stream(
    inputs: &mut Inputs,
    notes: &mut Notes,
) -> io::Result<Option<Fault>> {
    const FLAGS_OFFSET: u64 = 2;
    let (mut file, mut original) = inputs.scan()?;
    let flags = file.peek(3)?.get(FLAGS_OFFSET as usize).copied().unwrap_or_default();
    let Some(mut codes) = CodeReader::new(&mut file)? else {
        let expected = "a width of 9 to 16 in the low five bits";
        let fault = Fault::in_file(Place::Header, FLAGS_OFFSET, expected, escape::hex(&[flags]));
        return Ok(Some(fault.with_number("flags", u8::BITS, None, flags.into())));
    };
    if codes.layout.max_bits() < Code::BITS {
        notes.add("a maximum code width below 16 bits", FLAGS_OFFSET);
    }
    if !codes.layout.block_mode() {
        notes.add("no block mode", FLAGS_OFFSET);
    }
    let mismatch = match_phrases(&mut codes, &mut file, &mut original, |_, _| {})?;
    if mismatch.phrase.is_none() && original.at_end()? {
        return Ok(None);
    }
    mismatch.to_fault(Place::Code, &codes, &mut file, &mut original).map(Some)
}
