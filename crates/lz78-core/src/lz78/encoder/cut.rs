//! Ending an epoch on a chosen byte, so that pieces of the input can be encoded apart.

use alloc::vec::Vec;

use super::{Encoder, EpochEnd};
use crate::bits::BitBuffer;
use crate::dictionary::Phrase;
use crate::lz78::{EMPTY, EPOCH_BYTES, MAX, NextCode, START};

const EPOCH_PAIRS: usize = (MAX - START) as usize;
/// A cut wastes up to one epoch, so a piece must have this many to be worth one.
const MIN_EPOCHS: usize = 8;

impl Encoder {
    /// Rewrites the end of what `encode` has just made of `piece`, so that its last epoch is
    /// whole and the next piece can start with an empty dictionary. `false` if that is not worth
    /// it.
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

        // The slack is the bytes left, counting an open word as one, less the pairs still to write.
        // Each byte lessens it by one at most, so taking that many never overshoots.
        while let slack @ 1.. = piece.len() - at + usize::from(self.node.code() != EMPTY) - pairs {
            let (before, known) = (usize::from(self.next.get()), ends.len());
            self.encode(&piece[at..at + slack], out, ends);
            ends[known..].iter_mut().for_each(|end| end.input += at);
            pairs -= (ends.len() - known) * EPOCH_PAIRS + usize::from(self.next.get()) - before;
            at += slack;
        }
        let word = self.open_phrase().map(|phrase| (at, phrase));
        let bytes =
            (at..piece.len()).map(|at| (at + 1, Phrase { prefix: EMPTY, symbol: piece[at] }));
        for (input, phrase) in word.into_iter().chain(bytes) {
            if self.put(&[phrase], out) {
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
