//! Encoding the original again, to hold the result against the file.

use std::collections::VecDeque;
use std::io::{self, Read};

use lz78_bitio::BLOCK;
use lz78_core::huffman::Tree;
use lz78_core::{Encoder, Options};

use super::case::Case;
use crate::huffman::Head;
use crate::scanner::Scanner;

/// An encoder without a bug.
#[derive(Clone)]
pub(super) enum Rewrite {
    Ours(Box<Encoder>),
    /// Huffman coding with each byte's code as given, after the bits that are `waiting`.
    WithCodes {
        codes: Vec<Vec<bool>>,
        waiting: VecDeque<bool>,
    },
}

impl Rewrite {
    pub(super) fn ours(options: &Options) -> Self {
        Self::Ours(Encoder::new(options).into())
    }

    /// One that keeps the `head` of the stream at which `case` stands, and so its `tree`.
    pub(super) fn with_tree(case: &mut Case, head: &Head, tree: &Tree) -> io::Result<Self> {
        let mut codes = vec![Vec::new(); 256];
        for (symbol, code) in tree.codes() {
            codes[usize::from(symbol)] = code.bits().to_vec();
        }
        let (mut file, _) = case.scan()?;
        let head_bits = (0..head.bit_after(&head.dump)).map(|_| Ok(file.read(1)? == Some(1)));
        Ok(Self::WithCodes { codes, waiting: head_bits.collect::<io::Result<_>>()? })
    }

    /// Whether the stream from its byte `skip` on is what this writes there, once `alter` has had
    /// each block of that. The last byte may be missing.
    pub(super) fn ends_as(
        mut self,
        case: &mut Case,
        skip: usize,
        mut alter: impl FnMut(&mut [u8]),
    ) -> io::Result<bool> {
        let (mut file, mut original) = case.scan()?;
        file.skip(self.fill(&mut original, &mut vec![0; skip])?);
        let mut block = [0; BLOCK];
        loop {
            let len = self.fill(&mut original, &mut block)?;
            alter(&mut block[..len]);
            let found = file.peek(len)?;
            if len < BLOCK || found != block {
                let is_last = len < BLOCK && found.len() + 1 >= len;
                return Ok(is_last && block.starts_with(found));
            }
            file.skip(len);
        }
    }

    /// Fills all of `room`, unless the stream ends first.
    fn fill(&mut self, original: &mut Scanner<impl Read>, room: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        while len < room.len() {
            match self {
                Self::Ours(encoder) => {
                    let progress = match original.peek(BLOCK)? {
                        [] => encoder.finish(&mut room[len..])?,
                        bytes => encoder.encode(bytes, &mut room[len..])?,
                    };
                    original.skip(progress.consumed);
                    len += progress.produced;
                    if progress.done {
                        break;
                    }
                }
                Self::WithCodes { codes, waiting } => {
                    while waiting.len() < 8
                        && let Some(symbol) = original.read(u8::BITS)?
                    {
                        waiting.extend(&codes[symbol as usize]);
                    }
                    if waiting.is_empty() {
                        break;
                    }
                    let bits = waiting.drain(..waiting.len().min(8));
                    room[len] = bits.rfold(0, |byte, bit| byte << 1 | u8::from(bit));
                    len += 1;
                }
            }
        }
        Ok(len)
    }
}
