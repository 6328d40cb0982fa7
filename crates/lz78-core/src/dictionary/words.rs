//! How words are stored, and written out.
//!
//! A word is stored as its last piece of up to 16 bytes and the code of all that comes before.
//! So memory is fixed however long words grow, and most words take one 16-byte copy.

use alloc::boxed::Box;
use core::hint::select_unpredictable;

use crate::Code;
use crate::bits::cursor::Output;

pub(crate) const CODES: usize = 1 << Code::BITS;
const PIECE: usize = 16;
/// The most words that are written at once. A byte counts them, which needs no bounds check.
pub(crate) const BATCH: Code = 252;

/// The storage of a [`WordTable`](crate::WordTable). The decoders count codes anyway, so they use
/// it directly.
#[derive(Clone)]
pub(crate) struct Words {
    /// The bytes of each word from the last multiple of `PIECE` below its length.
    tails: Box<[[u8; PIECE]; CODES]>,
    /// Each word's [`Link`]. Only plain numbers get zeroed memory for free.
    links: Box<[u32; CODES]>,
}

impl Default for Words {
    /// Every code stands for the empty word.
    fn default() -> Self {
        Self { tails: crate::zeroed(), links: crate::zeroed() }
    }
}

impl Words {
    pub(crate) fn with_bytes() -> Self {
        let mut words = Self::default();
        (0..=u8::MAX).for_each(|byte| words.define(byte.into(), 256, byte));
        words
    }

    #[inline(always)]
    pub(crate) fn define(&mut self, code: Code, prefix: Code, symbol: u8) {
        let (code, link) = (usize::from(code), Link(self.links[usize::from(prefix)]));
        self.links[code] = link.extended(prefix).0;
        self.tails[code] = self.tails[usize::from(prefix)];
        self.tails[code][link.len() % PIECE] = symbol;
    }

    /// The room that is enough to write this word, or it and one more symbol.
    pub(crate) fn room(&self, code: Code) -> usize {
        Link(self.links[usize::from(code)]).len() + PIECE
    }

    /// Appends the words of up to [`BATCH`] `codes`, and returns how many had room.
    ///
    /// No branch depends on a word's length, which nothing could predict. Every word's tail is
    /// written first, and then in rounds the pieces before them. So the loads that miss overlap.
    #[inline(never)]
    pub(crate) fn write(
        &self,
        codes: impl Iterator<Item = Code>,
        output: &mut Output,
        debts: &mut Debts,
    ) -> Code {
        let (tails, links) = (&*self.tails, &*self.links);
        let (bytes, mut start) = (&mut *output.bytes, output.len);
        let (mut count, mut owed) = (0, 0_u8);
        for code in codes.map(usize::from) {
            let link = Link(links[code]);
            // Only `WordTable::get` asks for the empty word, and it gives no room for this.
            let at = start + link.len().wrapping_sub(1) % CODES / PIECE * PIECE;
            let Some(room) = bytes.get_mut(at..at + PIECE) else { break };
            room.copy_from_slice(&tails[code]);
            debts.0[usize::from(owed)] = (at, link.before());
            owed += u8::from(link.len() > PIECE);
            (start, count) = (start + link.len(), count + 1);
        }
        while owed > 0 {
            for index in 0..core::mem::take(&mut owed) {
                let (end, code) = debts.0[usize::from(index)];
                let link = Link(links[usize::from(code)]);
                bytes[end - PIECE..end].copy_from_slice(&tails[usize::from(code)]);
                debts.0[usize::from(owed)] = (end - PIECE, link.before());
                owed += u8::from(link.len() > PIECE);
            }
        }
        output.len = start;
        count
    }
}

/// A word's length, and above it the code of the word that its tail follows.
#[derive(Clone, Copy)]
struct Link(u32);

impl Link {
    fn len(self) -> usize {
        usize::from(self.0 as u16)
    }

    fn before(self) -> Code {
        (self.0 >> Code::BITS) as Code
    }

    /// The link of a word that is one byte longer than `prefix`, whose link this is.
    fn extended(self, prefix: Code) -> Self {
        let new_tail = u32::from(prefix) << Code::BITS | self.len() as u32;
        Self(select_unpredictable(self.len().is_multiple_of(PIECE), new_tail, self.0) + 1)
    }
}

/// For each word of a batch that is not whole yet, where its missing start ends, and the code of
/// that.
pub(crate) struct Debts([(usize, Code); 256]);

impl Debts {
    pub(crate) fn new() -> Self {
        Self([(0, 0); _])
    }
}
