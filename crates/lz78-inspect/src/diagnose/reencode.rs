//! Encodes the original again with a correct encoder, and compares the result with the file.

use std::collections::VecDeque;
use std::io::{self, Read};

use lz78_bitio::BLOCK;
use lz78_core::huffman::Tree;
use lz78_core::{Encoder, Format, Options};

use super::inputs::Inputs;
use crate::input::Scanner;
use crate::parse::huffman::HeaderAndTree;

/// Returns the options that write `format` with `magic`, or with the default magic number if
/// `magic` cannot be set: it belongs to another format, or the format is `.Z`.
pub fn options_with_magic(format: Format, magic: u32) -> Options {
    Options::new(format).magic(magic).unwrap_or_else(|_| Options::new(format))
}

/// A correct encoder, whose output is compared with the file one block at a time.
#[derive(Clone)]
pub(super) enum Reencoder {
    /// The encoder of `lz78-core`.
    Standard(Box<Encoder>),
    /// A Huffman encoder that uses the file's own tree. `codes` is indexed by symbol, and `pending`
    /// holds the bits that have not been output yet.
    CustomTree { codes: Vec<Vec<bool>>, pending: VecDeque<bool> },
}

impl Reencoder {
    pub(super) fn standard(options: &Options) -> Self {
        Self::Standard(Encoder::new(options).into())
    }

    /// Creates a Huffman encoder that copies the current stream's header and dump, and then encodes
    /// with that stream's `tree`.
    pub(super) fn with_tree(
        inputs: &mut Inputs,
        head: &HeaderAndTree,
        tree: &Tree,
    ) -> io::Result<Self> {
        let mut codes = vec![Vec::new(); 256];
        for (symbol, code) in tree.codes() {
            codes[usize::from(symbol)] = code.bits().to_vec();
        }
        let mut file = inputs.scan_file()?;
        let head_bits = (0..head.payload_start_bit()).map(|_| Ok(file.read(1)? == Some(1)));
        Ok(Self::CustomTree { codes, pending: head_bits.collect::<io::Result<_>>()? })
    }

    /// Returns whether the current stream equals this encoder's output, apart from the first `skip`
    /// bytes. The stream's last byte may be missing.
    ///
    /// `alter` is applied to each block of output before the comparison, to simulate a bug.
    pub(super) fn matches_stream(
        mut self,
        inputs: &mut Inputs,
        skip: usize,
        mut alter: impl FnMut(&mut [u8]),
    ) -> io::Result<bool> {
        let (mut file, mut original) = inputs.scan()?;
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

    /// Fills `output` with encoded bytes and returns their number, which is smaller only at the
    /// end.
    fn fill(&mut self, original: &mut Scanner<impl Read>, output: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        while len < output.len() {
            match self {
                Self::Standard(encoder) => {
                    let progress = match original.peek(BLOCK)? {
                        [] => encoder.finish(&mut output[len..])?,
                        bytes => encoder.encode(bytes, &mut output[len..])?,
                    };
                    original.skip(progress.consumed);
                    len += progress.produced;
                    if progress.done {
                        break;
                    }
                }
                Self::CustomTree { codes, pending } => {
                    while pending.len() < 8
                        && let Some(symbol) = original.read(u8::BITS)?
                    {
                        pending.extend(&codes[symbol as usize]);
                    }
                    if pending.is_empty() {
                        break;
                    }
                    let bits = pending.drain(..pending.len().min(8));
                    output[len] = bits.rfold(0, |byte, bit| byte << 1 | u8::from(bit));
                    len += 1;
                }
            }
        }
        Ok(len)
    }
}
