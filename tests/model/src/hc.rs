//! HC, the course's newest Huffman format.
//!
//! It differs from [`crate::huffman`] in three ways: the header is shorter, the tree is stored as
//! bits rather than bytes, and the encoder breaks ties differently when it builds the tree.

use crate::Damage;
use crate::bits::{BitCursor, bits_of, pack};
use crate::huffman::{Tree, symbol_counts};
use crate::output::Output;

/// The first two bytes of a file.
pub const MAGIC: [u8; 2] = *b"HC";
/// The size of the header in bytes.
pub const HEADER_SIZE: usize = 8;

/// The tree that the course's `huff` builds for `data`.
pub fn tree(data: &[u8]) -> Tree {
    // Each item is `(weight, symbol, tree)`. An inner node sorts as symbol 0.
    let leaves = symbol_counts(data).map(|(symbol, count)| (count, symbol, Tree::Leaf(symbol)));
    let mut list: Vec<_> = leaves.collect();
    while list.len() > 1 {
        // The sort is stable, so a new node stays behind others with the same weight and symbol.
        list.sort_by_key(|&(weight, symbol, _)| (weight, symbol));
        let (left_weight, _, left) = list.remove(0);
        let (right_weight, _, right) = list.remove(0);
        list.push((left_weight + right_weight, 0, Tree::join(left, right)));
    }
    list.remove(0).2
}

/// The encoding of `data`, as the course's `huff` writes it.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(&tree(data), data)
}

/// Encodes `data` with the given `tree`, which must have a leaf for every byte of `data`.
pub fn encode_with(tree: &Tree, data: &[u8]) -> Vec<u8> {
    let tree_bits = serialize_tree(tree);
    // A tree takes 9 bits for each leaf and 1 for each inner node: 10 * leaves - 1 in all.
    let (size, leaves) = (data.len() as u32, tree_bits.len().div_ceil(10) as u16);
    let bits = pack(tree_bits.into_iter().chain(tree.encode(data)));
    [&MAGIC[..], &size.to_le_bytes(), &leaves.to_le_bytes(), &bits].concat()
}

/// Serialises `tree` in post-order: a 1 bit and the symbol for a leaf, a 0 bit for an inner node.
fn serialize_tree(tree: &Tree) -> Vec<bool> {
    match tree {
        Tree::Leaf(symbol) => [true].into_iter().chain(bits_of((*symbol).into(), 8)).collect(),
        Tree::Inner(left, right) => {
            [serialize_tree(left), serialize_tree(right), vec![false]].concat()
        }
    }
}

/// Whether `file` starts with a complete header. Text can start with `HC` too, but its eighth byte,
/// the high byte of the leaf count, is not 0 or 1.
pub(crate) fn has_header(file: &[u8]) -> bool {
    file.len() >= HEADER_SIZE && file.starts_with(&MAGIC) && leaf_count(file) < 512
}

/// Whether `file` is an incomplete header, rather than a short text that starts with `HC`.
pub(crate) fn is_truncated_header(file: &[u8]) -> bool {
    let is_text = |byte: &u8| *byte >= b' ' && *byte != 0x7f || b"\t\n\x0c\r".contains(byte);
    file.len() < HEADER_SIZE && file.starts_with(&MAGIC) && !file.iter().all(is_text)
}

fn leaf_count(file: &[u8]) -> usize {
    u16::from_le_bytes([file[6], file[7]]).into()
}

/// The size in bits of the header and tree at the start of `file`.
pub(crate) fn header_bits(file: &[u8]) -> usize {
    8 * HEADER_SIZE + 10 * leaf_count(file) - 1
}

/// Decodes the stream at the start of `file`, and returns the bytes that follow it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    if !(2..=256).contains(&leaf_count(file)) {
        return Err(Damage::Tree);
    }
    if 8 * file.len() < header_bits(file) {
        return Err(Damage::Truncated);
    }
    // Convert the tree to the older format's dump, so that `Tree::rebuild` can read it.
    let (mut reader, mut dump) = (BitCursor::new(&file[HEADER_SIZE..]), Vec::new());
    for _ in 0..2 * leaf_count(file) - 1 {
        // The file is long enough for a valid tree, so running out of bits means a malformed one.
        match reader.read_bit().or(Err(Damage::Tree))? {
            true => dump.extend([b'L', reader.read_value(8).or(Err(Damage::Tree))? as u8]),
            false => dump.push(b'I'),
        }
    }
    let size = u32::from_le_bytes(file[2..6].try_into().unwrap());
    Tree::rebuild(&dump).ok_or(Damage::Tree)?.decode(size.into(), reader, output)
}
