//! The course's Huffman format.

use crate::bits::{Reader, pack};
use crate::file::Output;
use crate::{Damage, PROTECTION};

/// The magic numbers, the default first.
pub const MAGICS: [u32; 3] = [0xBEEF_BBAD, 0xBEEF_D00D, 0xDEAD_BEEF];
/// The size of the header.
pub const HEADER_SIZE: usize = 16;

/// A code tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// A symbol.
    Leaf(u8),
    /// The subtrees behind a 0 bit and a 1 bit.
    Inner(Box<Tree>, Box<Tree>),
}

impl Tree {
    /// The tree with these two subtrees.
    pub fn join(left: Tree, right: Tree) -> Tree {
        Tree::Inner(Box::new(left), Box::new(right))
    }

    /// A tree with `symbols` as its leaves. Given the number of leaves under an inner node,
    /// `split` says how many of them go to its left.
    pub fn with_shape(symbols: &[u8], split: &mut impl FnMut(usize) -> usize) -> Tree {
        if let [symbol] = symbols {
            return Tree::Leaf(*symbol);
        }
        let (left, right) = symbols.split_at(split(symbols.len()).clamp(1, symbols.len() - 1));
        Tree::join(Tree::with_shape(left, split), Tree::with_shape(right, split))
    }

    /// The tree that the course's encoder builds for `data`.
    pub fn for_data(data: &[u8]) -> Tree {
        let mut heap = Heap(Vec::new());
        for (symbol, count) in counts(data) {
            heap.push(count, Tree::Leaf(symbol));
        }
        while heap.0.len() > 1 {
            let (left, right) = (heap.pop(), heap.pop());
            heap.push(left.0 + right.0, Tree::join(left.1, right.1));
        }
        heap.pop().1
    }

    /// The tree in post-order, as a file holds it.
    pub fn dump(&self) -> Vec<u8> {
        match self {
            Tree::Leaf(symbol) => vec![b'L', *symbol],
            Tree::Inner(left, right) => [left.dump(), right.dump(), vec![b'I']].concat(),
        }
    }

    pub(crate) fn rebuild(mut dump: &[u8]) -> Option<Tree> {
        let mut stack = Vec::new();
        while let Some(tag) = dump.split_off_first() {
            let node = match tag {
                b'L' => Tree::Leaf(*dump.split_off_first()?),
                b'I' => {
                    let right = stack.pop()?;
                    Tree::join(stack.pop()?, right)
                }
                _ => return None,
            };
            stack.push(node);
        }
        stack.pop().filter(|root| stack.is_empty() && matches!(root, Tree::Inner(..)))
    }

    /// The codes of all of `data`.
    pub(crate) fn code_all(&self, data: &[u8]) -> Vec<bool> {
        let codes: Vec<_> = (0..=255).map(|symbol| self.code(symbol)).collect();
        let code = |byte: &u8| codes[usize::from(*byte)].as_ref().expect("a leaf for each byte");
        data.iter().flat_map(code).copied().collect()
    }

    /// Decodes `size` symbols and returns the bytes that follow them.
    pub(crate) fn decode<'a>(
        &self,
        size: u64,
        mut reader: Reader<'a>,
        output: &mut Output,
    ) -> Result<&'a [u8], Damage> {
        output.expect(size)?;
        for _ in 0..size {
            let mut node = self;
            let symbol = loop {
                match node {
                    Tree::Leaf(symbol) => break *symbol,
                    Tree::Inner(left, right) => node = if reader.bit()? { right } else { left },
                }
            };
            output.write(&[symbol])?;
        }
        Ok(reader.rest())
    }

    /// The path from the root to `symbol`.
    fn code(&self, symbol: u8) -> Option<Vec<bool>> {
        match self {
            Tree::Leaf(leaf) => (*leaf == symbol).then(Vec::new),
            Tree::Inner(left, right) => [(false, left), (true, right)]
                .into_iter()
                .find_map(|(bit, child)| Some([vec![bit], child.code(symbol)?].concat())),
        }
    }
}

/// The symbols that get a leaf in the course's trees, in order, with their weights.
pub(crate) fn counts(data: &[u8]) -> impl Iterator<Item = (u8, u64)> {
    let mut counts = [0; 256];
    for &byte in data.iter().chain(&[0, 255]) {
        counts[usize::from(byte)] += 1;
    }
    (0..=255).zip(counts).filter(|&(_, count)| count > 0)
}

/// The course's min-heap of weights. How it breaks ties decides the tree.
struct Heap(Vec<(u64, Tree)>);

impl Heap {
    fn push(&mut self, weight: u64, tree: Tree) {
        let items = &mut self.0;
        let mut at = items.len();
        items.push((weight, tree));
        while at > 0 && items[(at - 1) / 2].0 > weight {
            items.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    fn pop(&mut self) -> (u64, Tree) {
        let items = &mut self.0;
        let lightest = items.swap_remove(0);
        let mut at = 0;
        // Of equal weights, `min_by_key` gives the first: the left child.
        while let Some(child) =
            (2 * at + 1..items.len().min(2 * at + 3)).min_by_key(|&child| items[child].0)
            && items[child].0 < items[at].0
        {
            items.swap(at, child);
            at = child;
        }
        lightest
    }
}

/// What the course's encoder writes for `data`.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(&Tree::for_data(data), data)
}

/// The file that codes `data` with `tree`, which must have a leaf for each byte in it.
pub fn encode_with(tree: &Tree, data: &[u8]) -> Vec<u8> {
    let dump = tree.dump();
    [
        &MAGICS[0].to_le_bytes()[..],
        &PROTECTION.to_le_bytes(),
        &(dump.len() as u16).to_le_bytes(),
        &(data.len() as u64).to_le_bytes(),
        &dump,
        &pack(tree.code_all(data)),
    ]
    .concat()
}

/// The size of the header and the tree dump at the start of `file`.
pub fn payload_offset(file: &[u8]) -> usize {
    HEADER_SIZE + usize::from(u16::from_le_bytes([file[6], file[7]]))
}

/// Decodes the stream at the start of `file` and returns what follows it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let (header, rest) = file.split_at_checked(HEADER_SIZE).ok_or(Damage::Truncated)?;
    let dump_size = payload_offset(header) - HEADER_SIZE;
    let size = u64::from_le_bytes(header[8..].try_into().unwrap());
    if dump_size > 3 * 256 - 1 {
        return Err(Damage::Tree);
    }
    let (dump, payload) = rest.split_at_checked(dump_size).ok_or(Damage::Truncated)?;
    Tree::rebuild(dump).ok_or(Damage::Tree)?.decode(size, Reader::new(payload), output)
}
