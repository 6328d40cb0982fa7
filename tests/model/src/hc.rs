//! HC, the course's newest Huffman format.

use crate::Damage;
use crate::bits::{Reader, bits_of, pack};
use crate::file::Output;
use crate::huffman::{Tree, counts};

/// The first two bytes.
pub const MAGIC: [u8; 2] = *b"HC";
/// The size of the header.
pub const HEADER_SIZE: usize = 8;

/// The tree that the course's `huff` builds for `data`.
pub fn tree(data: &[u8]) -> Tree {
    let leaves = counts(data).map(|(symbol, count)| (count, symbol, Tree::Leaf(symbol)));
    let mut list: Vec<_> = leaves.collect();
    while list.len() > 1 {
        // The sort is stable, so the new node stays after its equals.
        list.sort_by_key(|&(weight, symbol, _)| (weight, symbol));
        let (left, right) = (list.remove(0), list.remove(0));
        list.push((left.0 + right.0, 0, Tree::join(left.2, right.2)));
    }
    list.remove(0).2
}

/// What the course's `huff` writes for `data`.
pub fn encode(data: &[u8]) -> Vec<u8> {
    encode_with(&tree(data), data)
}

/// The file that codes `data` with `tree`, which must have a leaf for each byte in it.
pub fn encode_with(tree: &Tree, data: &[u8]) -> Vec<u8> {
    let nodes = nodes(tree);
    let (size, leaves) = (data.len() as u32, nodes.len().div_ceil(10) as u16);
    let bits = pack(nodes.into_iter().chain(tree.code_all(data)));
    [&MAGIC[..], &size.to_le_bytes(), &leaves.to_le_bytes(), &bits].concat()
}

fn nodes(tree: &Tree) -> Vec<bool> {
    match tree {
        Tree::Leaf(symbol) => [true].into_iter().chain(bits_of((*symbol).into(), 8)).collect(),
        Tree::Inner(left, right) => [nodes(left), nodes(right), vec![false]].concat(),
    }
}

/// Whether `file` has a whole header, which no text would have.
pub(crate) fn has_header(file: &[u8]) -> bool {
    file.len() >= HEADER_SIZE && file.starts_with(&MAGIC) && leaves(file) < 512
}

/// Whether `file` is the start of a header, and no text.
pub(crate) fn is_cut_header(file: &[u8]) -> bool {
    let is_text = |byte: &u8| *byte >= b' ' && *byte != 0x7f || b"\t\n\x0c\r".contains(byte);
    file.len() < HEADER_SIZE && file.starts_with(&MAGIC) && !file.iter().all(is_text)
}

fn leaves(file: &[u8]) -> usize {
    u16::from_le_bytes([file[6], file[7]]).into()
}

/// How many bits of `file` come before its payload.
pub(crate) fn payload_bit(file: &[u8]) -> usize {
    8 * HEADER_SIZE + 10 * leaves(file) - 1
}

/// Decodes the stream at the start of `file` and returns what follows it.
pub(crate) fn decode<'a>(file: &'a [u8], output: &mut Output) -> Result<&'a [u8], Damage> {
    if !(2..=256).contains(&leaves(file)) {
        return Err(Damage::Tree);
    }
    if 8 * file.len() < payload_bit(file) {
        return Err(Damage::Truncated);
    }
    let (mut reader, mut dump) = (Reader::new(&file[HEADER_SIZE..]), Vec::new());
    for _ in 0..2 * leaves(file) - 1 {
        // The bits of a sound tree are all there.
        match reader.bit().or(Err(Damage::Tree))? {
            true => dump.extend([b'L', reader.value(8).or(Err(Damage::Tree))? as u8]),
            false => dump.push(b'I'),
        }
    }
    let size = u32::from_le_bytes(file[2..6].try_into().unwrap());
    Tree::rebuild(&dump).ok_or(Damage::Tree)?.decode(size.into(), reader, output)
}
