//! Holds the phrases of an LZ78 or `.Z` stream against the original.

use std::collections::HashSet;
use std::io::{self, Read};

use lz78_bitio::FileHeader;
use lz78_core::{Code, Header};

use super::case::{Case, Start};
use super::diagnosis::{END_OF_FILE, Evidence, Fault, Place};
use super::finding::{Finding, Notes};
use crate::gap::Gap;
use crate::lz78::{Layout, PairReader};
use crate::lzw::CodeReader;
use crate::phrase::{Meaning, Phrase, PhraseReader};
use crate::scanner::Scanner;
use crate::show;

/// No word is as long as this.
pub(super) const BEYOND_ANY_WORD: usize = 1 << Code::BITS;

/// The first phrase that does not continue the original, be it STOP or a wrong one.
pub(super) struct Halt {
    /// Its number, from 1.
    pub(super) number: u64,
    bit: u64,
    /// `None` if no whole phrase is there.
    pub(super) phrase: Option<Phrase>,
}

/// Takes phrases from `file`, and their words from `original`, while they agree. `seen` is told of
/// each such phrase, and whether it emptied the dictionary.
pub(super) fn follow(
    reader: &mut impl PhraseReader,
    file: &mut Scanner<impl Read>,
    original: &mut Scanner<impl Read>,
    mut seen: impl FnMut(&Phrase, bool),
) -> io::Result<Halt> {
    let mut number = 1;
    loop {
        let before = file.bit();
        let Some(phrase) = reader.read(file)? else {
            return Ok(Halt { number, bit: before, phrase: None });
        };
        let agrees = match &phrase.meaning {
            Meaning::Word(word) => original.skip_if(word)?,
            other => *other == Meaning::Clear,
        };
        if !agrees {
            return Ok(Halt { number, bit: phrase.bit, phrase: Some(phrase) });
        }
        seen(&phrase, reader.accept(&phrase));
        number += 1;
    }
}

impl Halt {
    pub(super) fn is_stop(&self) -> bool {
        self.phrase.as_ref().is_some_and(|phrase| phrase.meaning == Meaning::Stop)
    }

    /// What is expected rests on the file's own dictionary, so an earlier parse that is not greedy,
    /// or a CLEAR, does not hide the real fault.
    fn fault(
        &self,
        place: fn(u64) -> Place,
        reader: &impl PhraseReader,
        file: &mut Scanner<impl Read>,
        original: &mut Scanner<impl Read>,
    ) -> io::Result<Fault> {
        let expected = reader.greedy(original.peek(BEYOND_ANY_WORD)?);
        let found = match &self.phrase {
            Some(phrase) => phrase.to_string(),
            None if file.peek(4)?.len() < 4 => END_OF_FILE.into(),
            None => {
                format!("other than that many binary digits, before {}", show::word(file.peek(24)?))
            }
        };
        let evidence = Evidence {
            expected: expected.as_ref().map_or(Vec::new(), Phrase::fields),
            found: self.phrase.as_ref().map_or(Vec::new(), Phrase::fields),
            original: original.peek(Evidence::AHEAD)?.to_vec(),
        };
        Ok(Fault {
            place: place(self.number),
            bit: self.bit,
            original: Some(original.offset()),
            expected: expected.as_ref().map_or(END_OF_FILE.into(), Phrase::to_string),
            found,
            evidence: evidence.into(),
        })
    }
}

/// Whether the stream at `file` is mostly digits. A mistaken binary one may start with a space too.
pub(super) fn looks_like_text(file: &mut Scanner<impl Read>) -> io::Result<bool> {
    let start = file.peek(3 * FileHeader::SIZE)?.get(FileHeader::SIZE..).unwrap_or_default();
    let digits = start.iter().filter(|byte| matches!(byte, b'0' | b'1' | b' ' | b'\t'..=b'\r'));
    Ok(2 * digits.count() > start.len())
}

pub(super) fn examine_lz78(
    case: &mut Case,
    header: Header,
    notes: &mut Notes,
) -> io::Result<Finding> {
    let (mut file, mut original) = case.scan()?;
    if !file.peek(FileHeader::SIZE)?.ends_with(&[0, 0]) {
        notes.add("header padding that is not zero", file.offset() + FileHeader::SIZE as u64 - 2);
    }
    let text = header.text && looks_like_text(&mut file)?;
    let mut pairs = PairReader::new(&mut file, text, Layout::default());

    // A greedy parse repeats a pair of its epoch only as its very last.
    let (mut epoch, mut repeat) = (HashSet::new(), None);
    let halt = follow(&mut pairs, &mut file, &mut original, |phrase, emptied| {
        if let Some(offset) = repeat {
            notes.add("a parse that is not greedy", offset);
        } else if !epoch.insert((phrase.code, phrase.symbol)) {
            repeat = Some(phrase.bit / 8);
        }
        if emptied {
            epoch.clear();
        }
    })?;
    if !halt.is_stop() {
        return halt.fault(Place::Pair, &pairs, &mut file, &mut original).map(Finding::Wrong);
    }

    if let Some(offset) = pairs.odd_space {
        notes.add("other white space", offset);
    }
    match halt.phrase.as_ref().and_then(|stop| stop.symbol) {
        Some(0) => {}
        Some(_) => notes.add("a symbol after STOP that is not zero", halt.bit / 8),
        None => notes.add("the symbol after STOP cut short", halt.bit / 8),
    }
    let gap = Gap::read(&mut file, header.text)?;
    if gap.next.is_none() && !original.at_end()? {
        return halt.fault(Place::Pair, &pairs, &mut file, &mut original).map(Finding::Wrong);
    }
    Ok(Finding::Ended(gap, Start { file: file.offset(), original: original.offset() }))
}

pub(super) fn examine_lzw(case: &mut Case, notes: &mut Notes) -> io::Result<Option<Fault>> {
    const FLAGS_AT: u64 = 2;
    let (mut file, mut original) = case.scan()?;
    let flags = file.peek(3)?.get(FLAGS_AT as usize).copied().unwrap_or_default();
    let Some(mut codes) = CodeReader::new(&mut file)? else {
        let expected = "a width of 9 to 16 in the low five bits";
        let fault = Fault::in_file(Place::Header, FLAGS_AT, expected, show::hex(&[flags]));
        return Ok(Some(fault.with_number("flags", u8::BITS, None, flags.into())));
    };
    if codes.layout.max_bits() < Code::BITS {
        notes.add("a widest code of under 16 bits", FLAGS_AT);
    }
    if !codes.layout.block_mode() {
        notes.add("no block mode", FLAGS_AT);
    }
    let halt = follow(&mut codes, &mut file, &mut original, |_, _| {})?;
    if halt.phrase.is_none() && original.at_end()? {
        return Ok(None);
    }
    halt.fault(Place::Code, &codes, &mut file, &mut original).map(Some)
}
