//! Greedy parsing into pairs.

use alloc::vec::Vec;

use super::{EMPTY, NextCode, Pair, text};
use crate::bit_buffer::BitBuffer;
use crate::trie::PHRASES;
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

#[cfg(feature = "std")]
mod cut {
    use super::super::{EPOCH_BYTES, MAX, START};
    use super::*;

    const EPOCH_PAIRS: usize = (MAX - START) as usize;
    /// A cut wastes up to one epoch, so a piece must have this many to be worth one.
    const MIN_EPOCHS: usize = 8;

    impl Encoder {
        /// Rewrites the end of what `encode` has just made of `piece`, so that its last epoch is
        /// whole and the next piece can start with an empty dictionary. `false` if that is not worth it.
        ///
        /// The last epoch is parsed again, greedily only while there are more bytes left than pairs
        /// to write. If it has fewer bytes than an epoch has pairs, the one before it is too.
        pub(crate) fn cut(
            &mut self,
            piece: &[u8],
            out: &mut BitBuffer,
            ends: &mut Vec<EpochEnd>,
        ) -> bool {
            let epochs = ends.len();
            let pairs_after = |index: usize| (epochs - index) * EPOCH_PAIRS;
            let from = ends
                .iter()
                .enumerate()
                .rposition(|(index, end)| piece.len() - end.input >= pairs_after(index));
            let Some(from) = from.filter(|_| epochs >= MIN_EPOCHS) else { return false };
            let (mut at, mut pairs) = (ends[from].input, pairs_after(from));
            out.truncate(ends[from].output);
            ends.truncate(from + 1);
            self.restart();

            // Each byte lessens the slack by one at most, so taking that many never overshoots.
            while let slack @ 1.. =
                piece.len() - at + usize::from(self.node.code() != EMPTY) - pairs
            {
                let (before, known) = (usize::from(self.next.get()), ends.len());
                self.encode(&piece[at..at + slack], out, ends);
                ends[known..].iter_mut().for_each(|end| end.input += at);
                pairs -= (ends.len() - known) * EPOCH_PAIRS + usize::from(self.next.get()) - before;
                at += slack;
            }
            let word = self.spelling().map(|pair| (at, pair));
            let bytes =
                (at..piece.len()).map(|at| (at + 1, Pair { code: EMPTY, symbol: piece[at] }));
            for (input, pair) in word.into_iter().chain(bytes) {
                if self.put(&[pair], out) {
                    ends.push(EpochEnd { input, output: out.position() });
                }
            }
            debug_assert_eq!(ends[epochs].output - ends[epochs - 1].output, 8 * EPOCH_BYTES as u64);
            self.restart();
            true
        }

        fn restart(&mut self) {
            self.trie.reset();
            (self.node, self.next) = (self.trie.root(EMPTY), NextCode::new());
        }
    }
}
