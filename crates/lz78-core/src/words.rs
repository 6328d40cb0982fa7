//! How words are stored, and written out.
//!
//! A word is stored as its last piece of up to 16 bytes and the code of all that comes before.
//! So memory is fixed however long words grow, and most words take one 16-byte copy.

use alloc::boxed::Box;

use crate::Code;
use crate::cursor::Output;

pub(crate) const CODES: usize = 1 << Code::BITS;
const PIECE: usize = 16;
/// Masks of the first bytes of a piece, by their number.
const KEEP: [u128; PIECE] = {
    let (mut masks, mut len) = ([0; PIECE], 0);
    while len < PIECE {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};
/// The most words that are written at once.
pub(crate) const BATCH: Code = u8::MAX as Code;

/// The storage of a [`WordTable`](crate::WordTable). The decoders count codes anyway, so they use it directly.
#[derive(Clone)]
pub(crate) struct Words {
    /// The bytes of each word from the last multiple of `PIECE` below its length.
    tails: Box<[[u8; PIECE]; CODES]>,
    /// Each word's length, and the code of the word that its tail follows.
    links: Box<[[u16; 2]; CODES]>,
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
        let [len, before] = self.links[usize::from(prefix)];
        let (code, used) = (usize::from(code), usize::from(len) % PIECE);
        self.links[code] = [len + 1, core::hint::select_unpredictable(used == 0, prefix, before)];
        // Storing the symbol alone would hold up every later load until `len` has arrived.
        let tail = u128::from_le_bytes(self.tails[usize::from(prefix)]);
        let symbols = u128::from_le_bytes([symbol; PIECE]);
        self.tails[code] = (symbols ^ (symbols ^ tail) & KEEP[used]).to_le_bytes();
    }

    /// The room that is enough to write this word, or it and one more symbol.
    pub(crate) fn room(&self, code: Code) -> usize {
        usize::from(self.links[usize::from(code)][0]) + PIECE
    }

    /// Appends the words of up to [`BATCH`] `codes`, and returns how many had room.
    ///
    /// No branch depends on a word's length, which nothing could predict. Every word's tail is
    /// written first, and then in rounds the pieces before them. So the loads that miss overlap.
    #[inline(always)]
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
            let [len, before] = links[code];
            let at = start + usize::from(len.wrapping_sub(1)) / PIECE * PIECE;
            let Some(room) = bytes.get_mut(at..at + PIECE) else { break };
            room.copy_from_slice(&tails[code]);
            debts.0[usize::from(owed)] = (at, before);
            owed += u8::from(usize::from(len) > PIECE);
            (start, count) = (start + usize::from(len), count + 1);
        }
        while owed > 0 {
            for index in 0..core::mem::take(&mut owed) {
                let (end, code) = debts.0[usize::from(index)];
                let [len, before] = links[usize::from(code)];
                bytes[end - PIECE..end].copy_from_slice(&tails[usize::from(code)]);
                debts.0[usize::from(owed)] = (end - PIECE, before);
                owed += u8::from(usize::from(len) > PIECE);
            }
        }
        output.len = start;
        count
    }
}

/// For each word of a batch that is not whole yet, where its missing start ends, and the code of that.
pub(crate) struct Debts([(usize, Code); BATCH as usize + 1]);

impl Debts {
    pub(crate) fn new() -> Self {
        Self([(0, 0); _])
    }
}
