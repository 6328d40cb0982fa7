//! The course's Huffman format: a header, the code tree, and then the code of each input byte.
//!
//! A byte's code is the path from the root of the tree to its leaf, with 0 for left and 1 for
//! right. Common bytes are close to the root, so they get short codes.

use crate::bits::{BitCursor, pack};
use crate::output::Output;
use crate::{Damage, PROTECTION};

/// The magic numbers. The first is the default.
pub const MAGICS: [u32; 3] = [0xBEEF_BBAD, 0xBEEF_D00D, 0xDEAD_BEEF];
/// The size of the header in bytes.
pub const HEADER_SIZE: usize = 16;

/// The size of the dump of a tree with 256 leaves (two bytes each) and 255 inner nodes.
const MAX_DUMP_SIZE: usize = 2 * 256 + 255;

/// A Huffman tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// A leaf, which stands for one byte value.
    Leaf(u8),
    /// An inner node. A 0 bit leads to the first subtree, and a 1 bit to the second.
    Inner(Box<Tree>, Box<Tree>),
}

impl Tree {
    /// Creates an inner node with these two children.
    pub fn join(left: Tree, right: Tree) -> Tree {
        Tree::Inner(Box::new(left), Box::new(right))
    }

    /// Builds a tree of any shape, with `symbols` as its leaves from left to right. `split` gets
    /// the number of leaves under each inner node, and returns how many go in the left subtree.
    pub fn with_shape(symbols: &[u8], split: &mut impl FnMut(usize) -> usize) -> Tree {
        if let [symbol] = symbols {
            return Tree::Leaf(*symbol);
        }
        let (left, right) = symbols.split_at(split(symbols.len()).clamp(1, symbols.len() - 1));
        Tree::join(Tree::with_shape(left, split), Tree::with_shape(right, split))
    }

    /// The tree that the course's encoder builds for `data`.
    pub fn for_data(data: &[u8]) -> Tree {
        let mut heap = MinHeap(Vec::new());
        for (symbol, count) in symbol_counts(data) {
            heap.push(count, Tree::Leaf(symbol));
        }
        // Join the two lightest trees until only one is left.
        while heap.0.len() > 1 {
            let (left_weight, left) = heap.pop();
            let (right_weight, right) = heap.pop();
            heap.push(left_weight + right_weight, Tree::join(left, right));
        }
        heap.pop().1
    }

    /// Serialises the tree in post-order: `L` and the symbol for a leaf, `I` for an inner node.
    pub fn dump(&self) -> Vec<u8> {
        match self {
            Tree::Leaf(symbol) => vec![b'L', *symbol],
            Tree::Inner(left, right) => [left.dump(), right.dump(), vec![b'I']].concat(),
        }
    }

    /// Reverses [`Self::dump`]. Returns `None` unless `dump` is one tree of two or more leaves.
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

    /// Concatenates the codes of the bytes of `data`.
    pub(crate) fn encode(&self, data: &[u8]) -> Vec<bool> {
        let codes: Vec<_> = (0..=255).map(|symbol| self.code(symbol)).collect();
        let code = |byte: &u8| codes[usize::from(*byte)].as_ref().expect("every byte has a leaf");
        data.iter().flat_map(code).copied().collect()
    }

    /// Decodes `size` symbols and returns the bytes that follow them.
    pub(crate) fn decode<'a>(
        &self,
        size: u64,
        mut reader: BitCursor<'a>,
        output: &mut Output,
    ) -> Result<&'a [u8], Damage> {
        output.check_room(size)?;
        for _ in 0..size {
            // Walk down from the root, one bit for each step, until a leaf is reached.
            let mut node = self;
            let symbol = loop {
                match node {
                    Tree::Leaf(symbol) => break *symbol,
                    Tree::Inner(left, right) => {
                        node = if reader.read_bit()? { right } else { left }
                    }
                }
            };
            output.write(&[symbol])?;
        }
        Ok(reader.rest())
    }

    /// The path from the root to the leaf of `symbol`, if there is such a leaf.
    fn code(&self, symbol: u8) -> Option<Vec<bool>> {
        match self {
            Tree::Leaf(leaf) => (*leaf == symbol).then(Vec::new),
            Tree::Inner(left, right) => [(false, left), (true, right)]
                .into_iter()
                .find_map(|(bit, child)| Some([vec![bit], child.code(symbol)?].concat())),
        }
    }
}

/// Each byte value that occurs in `data`, in ascending order, with its count. The course adds one
/// to the counts of 0 and 255, so that every tree has at least two leaves.
pub(crate) fn symbol_counts(data: &[u8]) -> impl Iterator<Item = (u8, u64)> {
    let mut counts = [0; 256];
    for &byte in data.iter().chain(&[0, 255]) {
        counts[usize::from(byte)] += 1;
    }
    (0..=255).zip(counts).filter(|&(_, count)| count > 0)
}

/// The encoding of `data`, as the course's encoder writes it.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(&Tree::for_data(data), data)
}

/// Encodes `data` with the given `tree`, which must have a leaf for every byte of `data`.
pub fn encode_with(tree: &Tree, data: &[u8]) -> Vec<u8> {
    let dump = tree.dump();
    [
        &MAGICS[0].to_le_bytes()[..],
        &PROTECTION.to_le_bytes(),
        &(dump.len() as u16).to_le_bytes(),
        &(data.len() as u64).to_le_bytes(),
        &dump,
        &pack(tree.encode(data)),
    ]
    .concat()
}

/// The offset of the first code in `file`, which is the size of the header plus the tree dump.
pub fn payload_offset(file: &[u8]) -> usize {
    HEADER_SIZE + usize::from(u16::from_le_bytes([file[6], file[7]]))
}

/// Decodes the stream at the start of `file`, and returns the bytes that follow it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    let (header, rest) = file.split_at_checked(HEADER_SIZE).ok_or(Damage::Truncated)?;
    let dump_size = payload_offset(header) - HEADER_SIZE;
    let size = u64::from_le_bytes(header[8..].try_into().unwrap());
    if dump_size > MAX_DUMP_SIZE {
        return Err(Damage::Tree);
    }
    let (dump, payload) = rest.split_at_checked(dump_size).ok_or(Damage::Truncated)?;
    Tree::rebuild(dump).ok_or(Damage::Tree)?.decode(size, BitCursor::new(payload), output)
}

/// A binary min-heap of `(weight, tree)`. It breaks ties exactly as the course's heap does, because
/// that decides the shape of the tree. The children of item `i` are items `2i + 1` and `2i + 2`.
struct MinHeap(Vec<(u64, Tree)>);

impl MinHeap {
    fn push(&mut self, weight: u64, tree: Tree) {
        let items = &mut self.0;
        let mut index = items.len();
        items.push((weight, tree));
        // Move the new item up while its parent is strictly heavier.
        while index > 0 && items[(index - 1) / 2].0 > weight {
            let parent = (index - 1) / 2;
            items.swap(index, parent);
            index = parent;
        }
    }

    fn pop(&mut self) -> (u64, Tree) {
        let items = &mut self.0;
        let lightest = items.swap_remove(0);
        // The last item is now at the root. Move it down while a child is strictly lighter.
        let mut index = 0;
        loop {
            let children = 2 * index + 1..items.len().min(2 * index + 3);
            // On a tie, `min_by_key` returns the first item, which is the left child.
            match children.min_by_key(|&child| items[child].0) {
                Some(child) if items[child].0 < items[index].0 => {
                    items.swap(index, child);
                    index = child;
                }
                _ => return lightest,
            }
        }
    }
}
