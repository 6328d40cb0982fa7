//! Greedy parsing into pairs.

#[cfg(feature = "std")]
mod cut;

use alloc::vec::Vec;

use super::{EMPTY, NextCode, Pair, text};
use crate::bits::buffer::BitBuffer;
use crate::dictionary::trie::PHRASES;
use crate::{Code, Trie, TrieNode};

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
        let (mut pairs, mut at) = ([Pair::STOP; PHRASES], 0);
        while at < input.len() {
            let (first, pairs) =
                (self.next.get(), &mut pairs[..PHRASES.min(self.next.steady().into())]);
            let (len, count) =
                self.trie.parse(&mut self.node, &input[at..], Some(first), pairs, |_| EMPTY);
            at += len;
            self.last = input[at - 1];
            if self.put(&pairs[..count], out) {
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
        let ended = self.put(self.spelling().as_slice(), out);
        self.put(&[Pair::STOP], out);
        ended
    }

    /// The pair for the word that the input has reached, unless that is empty. This takes a
    /// search of the whole trie, which once a stream is cheaper than noting each byte's parent.
    fn spelling(&self) -> Option<Pair> {
        let (_, code) = self.trie.parents().find(|&(code, _)| code == self.node.code())?;
        Some(Pair { code, symbol: self.last })
    }

    /// Writes and counts pairs of one width. `true` if they end the epoch.
    fn put(&mut self, pairs: &[Pair], out: &mut BitBuffer) -> bool {
        let width = self.next.width();
        if self.text {
            let room = pairs.len() * text::MAX_PAIR;
            out.write(room, |bits| pairs.iter().for_each(|&pair| text::write(pair, bits, width)));
        } else {
            out.pack::<_, 2>(pairs, width + 8, |pair| pair.to_bits(width));
        }
        self.next.advance_by(pairs.len() as Code)
    }
}
