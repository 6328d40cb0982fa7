//! Greedy parsing into pairs.

use alloc::vec::Vec;

use lz78_bitio::BitWriter;

use super::{EMPTY, NextCode, Pair, STOP, text};
use crate::bit_buffer::{BitBuffer, STEP};
use crate::{Trie, TrieNode};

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
    /// The known word that the input has reached, and the pair that spells it unless it is empty.
    node: TrieNode,
    spelling: Pair,
    text: bool,
}

impl Encoder {
    pub(crate) fn new(text: bool) -> Self {
        let trie = Trie::new();
        let (node, spelling) = (trie.root(EMPTY), Pair { code: EMPTY, symbol: 0 });
        Self { trie, next: NextCode::new(), node, spelling, text }
    }

    /// Takes all of `input`, and notes in `ends` each epoch that it completes.
    pub(crate) fn encode(&mut self, input: &[u8], out: &mut BitBuffer, ends: &mut Vec<EpochEnd>) {
        let mut at = 0;
        while at < input.len() {
            let step = &input[at..input.len().min(at + STEP)];
            let (len, ended) = if self.text {
                self.parse(step, out, text::MAX_PAIR, text::write)
            } else {
                self.parse(step, out, 3, Pair::write)
            };
            at += len;
            if ended {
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
        let ended = self.inside_word() && self.put(self.spelling, out);
        self.put(Pair { code: STOP, symbol: 0 }, out);
        ended
    }

    /// Parses while the width stays the same. Returns the bytes taken, and whether the epoch ended.
    #[inline(never)]
    fn parse(
        &mut self,
        input: &[u8],
        out: &mut BitBuffer,
        max_pair: usize,
        write: impl Fn(Pair, &mut BitWriter, u32),
    ) -> (usize, bool) {
        let root = self.trie.root(EMPTY);
        let (mut node, mut parent) = (self.node, self.spelling.code);
        let (width, first) = (self.next.width(), self.next.get());
        let (mut next, end) = (first, first + self.next.steady());
        let mut rest = input.iter();
        out.write(input.len() * max_pair, |bits| {
            for &symbol in &mut rest {
                match self.trie.find(node, symbol) {
                    Ok(child) => (parent, node) = (node.code(), child),
                    Err(gap) => {
                        self.trie.fill(gap, node, symbol, next);
                        write(Pair { code: node.code(), symbol }, bits, width);
                        (node, next) = (root, next + 1);
                        if next == end {
                            break;
                        }
                    }
                }
            }
        });
        let len = input.len() - rest.len();
        (self.node, self.spelling) = (node, Pair { code: parent, symbol: input[len - 1] });
        (len, self.next.advance_by(next - first))
    }

    fn inside_word(&self) -> bool {
        self.node.code() != EMPTY
    }

    /// Writes a pair whose word the trie will not need. `true` if that ends the epoch.
    fn put(&mut self, pair: Pair, out: &mut BitBuffer) -> bool {
        let write = if self.text { text::write } else { Pair::write };
        out.write(text::MAX_PAIR, |bits| write(pair, bits, self.next.width()));
        self.next.advance()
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
            while let slack @ 1.. = piece.len() - at + usize::from(self.inside_word()) - pairs {
                let (before, known) = (usize::from(self.next.get()), ends.len());
                self.encode(&piece[at..at + slack], out, ends);
                ends[known..].iter_mut().for_each(|end| end.input += at);
                pairs -= (ends.len() - known) * EPOCH_PAIRS + usize::from(self.next.get()) - before;
                at += slack;
            }
            let word = self.inside_word().then_some((at, self.spelling));
            let bytes =
                (at..piece.len()).map(|at| (at + 1, Pair { code: EMPTY, symbol: piece[at] }));
            for (input, pair) in word.into_iter().chain(bytes) {
                if self.put(pair, out) {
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
