//! Making an epoch end exactly where a piece of the input ends.
//!
//! Threads encode pieces of the input independently, each starting with an empty dictionary. But
//! LZ78 has no CLEAR code: the dictionary is reset only after exactly 65,533 pairs. So each piece
//! must be encoded as a whole number of epochs, which is called *cutting* the stream there.
//!
//! That is possible because a decoder accepts pairs that are shorter than the longest match. The
//! end of the piece is encoded again, and its last bytes get one pair each, as many as it takes to
//! fill the epoch.

use alloc::vec::Vec;

use super::{EpochEnd, Lz78Encoder};
use crate::buffers::BitBuffer;
use crate::dictionary::Phrase;
use crate::lz78::{EMPTY, EPOCH_BYTES, MAX, NextCode, START};

const PAIRS_PER_EPOCH: usize = (MAX - START) as usize;
/// A cut can add up to one epoch to the output, so a piece with fewer epochs than this is not cut.
const MIN_EPOCHS: usize = 8;

impl Lz78Encoder {
    /// Rewrites the end of `out` so that its last epoch is complete, and resets the dictionary.
    /// `out` and `epoch_ends` must be what `encode` has just produced from `piece`.
    ///
    /// Returns `false`, and changes nothing, if a cut would cost too much or is not possible.
    pub(crate) fn cut(
        &mut self,
        piece: &[u8],
        out: &mut BitBuffer,
        epoch_ends: &mut Vec<EpochEnd>,
    ) -> bool {
        // 1. Go back to the end of an epoch. Every pair needs at least one byte, so take the latest
        //    epoch after which there are enough bytes for all the pairs that have to be written.
        let complete_epochs = epoch_ends.len();
        let pairs_after = |index: usize| (complete_epochs - index) * PAIRS_PER_EPOCH;
        let last_kept = epoch_ends
            .iter()
            .enumerate()
            .rposition(|(index, end)| piece.len() - end.input_len >= pairs_after(index));
        let Some(last_kept) = last_kept.filter(|_| complete_epochs >= MIN_EPOCHS) else {
            return false;
        };
        let mut consumed = epoch_ends[last_kept].input_len;
        let mut pairs_left = pairs_after(last_kept);
        out.truncate(epoch_ends[last_kept].output_bits);
        epoch_ends.truncate(last_kept + 1);
        self.reset();

        // 2. Encode as usual while there are more bytes left than pairs to write. An unfinished
        //    match counts as one byte. Encoding a byte reduces the surplus by at most one, so it is
        //    safe to encode `surplus` bytes at once.
        loop {
            let bytes_left = piece.len() - consumed + usize::from(self.node.code() != EMPTY);
            let surplus = bytes_left - pairs_left;
            if surplus == 0 {
                break;
            }
            let (old_code, old_epochs) = (usize::from(self.next_code.get()), epoch_ends.len());
            self.encode(&piece[consumed..consumed + surplus], out, epoch_ends);
            let new_ends = &mut epoch_ends[old_epochs..];
            new_ends.iter_mut().for_each(|end| end.input_len += consumed);
            let new_code = usize::from(self.next_code.get());
            pairs_left -= new_ends.len() * PAIRS_PER_EPOCH + new_code - old_code;
            consumed += surplus;
        }

        // 3. Write the unfinished match, and then one pair for each remaining byte.
        let unfinished = self.unfinished_match().map(|phrase| (consumed, phrase));
        let single_bytes = (consumed..piece.len())
            .map(|index| (index + 1, Phrase { prefix: EMPTY, symbol: piece[index] }));
        for (input_len, phrase) in unfinished.into_iter().chain(single_bytes) {
            if self.write_pairs(&[phrase], out) {
                epoch_ends.push(EpochEnd { input_len, output_bits: out.bit_len() });
            }
        }
        debug_assert_eq!(
            epoch_ends[complete_epochs].output_bits - epoch_ends[complete_epochs - 1].output_bits,
            8 * EPOCH_BYTES as u64
        );
        self.reset();
        true
    }

    fn reset(&mut self) {
        self.trie.reset();
        self.node = self.trie.root(EMPTY);
        self.next_code = NextCode::new();
    }
}
