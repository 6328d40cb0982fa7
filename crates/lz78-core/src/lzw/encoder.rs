//! Greedy parsing into codes.

use super::clear_policy::ClearPolicy;
use super::{CLEAR, Codes};
use crate::bits::BitBuffer;
use crate::code::Code;
use crate::dictionary::{PHRASES, Phrase, Trie, TrieNode};

#[derive(Clone)]
pub(crate) struct Encoder {
    trie: Trie,
    codes: Codes,
    /// The known word that the input has reached. There is none before the first byte.
    node: Option<TrieNode>,
    policy: ClearPolicy,
}

impl Encoder {
    pub(crate) fn new(max_bits: u32) -> Self {
        Self {
            trie: Trie::for_codes_of(max_bits),
            codes: Codes::in_block_mode(max_bits),
            node: None,
            policy: ClearPolicy::new(max_bits),
        }
    }

    pub(crate) fn header(&self) -> [u8; super::HEADER] {
        let [low, high, ..] = super::MAGIC.to_le_bytes();
        [low, high, self.codes.flags()]
    }

    pub(crate) fn encode(&mut self, mut input: &[u8], out: &mut BitBuffer) {
        let mut phrases = [Phrase::default(); PHRASES];
        while let [first, rest @ ..] = input {
            let Some(node) = &mut self.node else {
                (self.node, input) = (Some(self.trie.root((*first).into())), rest);
                continue;
            };
            let (width, vacant) = (self.codes.width(), self.codes.vacant());
            let wanted = self.codes.steady().min(vacant.map_or(self.policy.left, |_| Code::MAX));
            let phrases = &mut phrases[..PHRASES.min(wanted.into())];
            // A phrase's last symbol is not written: it is the first of the next.
            let (len, count) = self.trie.parse(node, input, vacant, phrases, Code::from);
            let phrases = &phrases[..count];
            input = &input[len..];
            out.pack::<_, 3>(phrases, width, |phrase| phrase.prefix.into());
            pad(self.codes.advance_by(count as Code), out);
            if vacant.is_some() {
                self.policy.learn(len, phrases, width);
            } else if self.policy.judge(len, phrases, width) {
                // That was just after a code, when `node` is a single byte and outlives a reset.
                self.clear(out);
            }
        }
    }

    pub(crate) fn finish(&mut self, out: &mut BitBuffer) {
        if let Some(node) = self.node {
            out.write(2, |bits| bits.write(node.code().into(), self.codes.width()));
        }
    }

    /// Ends what `encode` has just put in `out` with a CLEAR, so that the next piece can start
    /// with an empty dictionary. `false` if that piece was too small to pay for learning anew.
    #[cfg(feature = "std")]
    pub(crate) fn cut(&mut self, out: &mut BitBuffer) -> bool {
        const MIN_BITS: u64 = 8 * (256 << 10);
        let worth_it = out.position() >= MIN_BITS;
        if worth_it {
            self.finish(out);
            pad(self.codes.advance_by(1), out);
            self.clear(out);
            self.node = None;
        }
        worth_it
    }

    fn clear(&mut self, out: &mut BitBuffer) {
        out.write(2, |bits| bits.write(CLEAR.into(), self.codes.width()));
        pad(self.codes.advance(CLEAR), out);
        self.trie.reset();
        self.policy = ClearPolicy::new(self.codes.max_bits());
    }
}

fn pad(count: u32, out: &mut BitBuffer) {
    out.append_bits(&[0; Code::BITS as usize], count.into());
}
