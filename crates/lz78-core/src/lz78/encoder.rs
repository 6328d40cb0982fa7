//! Greedy parsing into pairs.

#[cfg(feature = "std")]
mod cut;

use alloc::vec::Vec;

use super::{EMPTY, NextCode, STOP, text};
use crate::bits::BitBuffer;
use crate::code::Code;
use crate::dictionary::{PHRASES, Phrase, Trie, TrieNode};

/// Where an epoch ended: after this many bytes of the input, and at this bit of the output.
#[derive(Clone, Copy)]
pub(crate) struct EpochEnd {
    pub(crate) input: usize,
    #[cfg(feature = "std")]
    output: u64,
}

#[derive(Clone)]
pub(crate) struct Encoder {
    trie: Trie,
    next: NextCode,
    /// The known word that the input has reached, and the last byte of the input.
    node: TrieNode,
    last: u8,
    text: bool,
}

impl Encoder {
    pub(crate) fn new(text: bool) -> Self {
        let trie = Trie::new();
        Self { node: trie.root(EMPTY), trie, next: NextCode::new(), last: 0, text }
    }

    /// Takes all of `input`, and notes in `ends` each epoch that it completes.
    pub(crate) fn encode(&mut self, input: &[u8], out: &mut BitBuffer, ends: &mut Vec<EpochEnd>) {
        let (mut phrases, mut at) = ([Phrase::default(); PHRASES], 0);
        while at < input.len() {
            let (first, phrases) =
                (self.next.get(), &mut phrases[..PHRASES.min(self.next.steady().into())]);
            let (len, count) =
                self.trie.parse(&mut self.node, &input[at..], Some(first), phrases, |_| EMPTY);
            at += len;
            self.last = input[at - 1];
            if self.put(&phrases[..count], out) {
                self.trie.reset();
                ends.push(EpochEnd {
                    input: at,
                    #[cfg(feature = "std")]
                    output: out.position(),
                });
            }
        }
    }

    /// Ends the stream. `true` if an epoch ended before STOP.
    pub(crate) fn finish(&mut self, out: &mut BitBuffer) -> bool {
        let ended = self.put(self.open_phrase().as_slice(), out);
        self.put(&[Phrase { prefix: STOP, symbol: 0 }], out);
        ended
    }

    /// The phrase for the word that the input has reached, unless that is empty. This takes a
    /// search of the whole trie, which once a stream is cheaper than noting each byte's parent.
    fn open_phrase(&self) -> Option<Phrase> {
        let (_, prefix) = self.trie.parents().find(|&(code, _)| code == self.node.code())?;
        Some(Phrase { prefix, symbol: self.last })
    }

    /// Writes and counts pairs of one width. `true` if they end the epoch.
    fn put(&mut self, phrases: &[Phrase], out: &mut BitBuffer) -> bool {
        let width = self.next.width();
        if self.text {
            let room = phrases.len() * text::MAX_PAIR;
            out.write(room, |bits| {
                phrases.iter().for_each(|phrase| text::write(phrase.pair(), bits, width))
            });
        } else {
            out.pack::<_, 2>(phrases, width + 8, |phrase| phrase.pair().to_bits(width));
        }
        self.next.advance_by(phrases.len() as Code)
    }
}
