//! Looks for the tree in a wrong Huffman or HC file, without trusting the header.

use lz78_bitio::BitReader;
use lz78_core::Format;
use lz78_core::huffman::Tree;

/// The most nodes that a tree can have.
const MAX_NODES: usize = 511;

/// How a file stores its tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// In post-order, right after the header.
    Correct,
    PreOrder,
    AfterPayload,
    /// In post-order, but in HC with 0 for a leaf and 1 for an inner node.
    SwappedTags,
    /// In post-order, but starting at this byte.
    At(usize),
}

/// A tree that a file may hold.
pub(super) struct FoundTree {
    pub(super) tree: Tree,
    pub(super) layout: Layout,
    /// The position in bits at which the codes start.
    pub(super) payload: u64,
}

/// A node of a dump: a leaf's symbol, or `None` for an inner node.
pub(super) type DumpNode = Option<u8>;

/// Reads nodes from byte `start` for as long as that is possible. Each comes with the position in
/// bits of its end.
pub(super) fn nodes(
    format: Format,
    file: &[u8],
    start: usize,
    swapped_tags: bool,
) -> impl Iterator<Item = (DumpNode, u64)> {
    let mut bits = BitReader::at(file, 8 * start as u64);
    let (width, leaf, inner) = if format == Format::Hc { (1, 1, 0) } else { (8, b'L', b'I') };
    let (leaf, inner) = if swapped_tags { (inner, leaf) } else { (leaf, inner) };
    let next = move || match bits.read(width)? as u8 {
        tag if tag == leaf => Some((Some(bits.read(8)? as u8), bits.position())),
        tag => (tag == inner).then(|| (None, bits.position())),
    };
    std::iter::from_fn(next).take(MAX_NODES)
}

/// Returns every way of reading a tree from `file`, whose header should have `header_len` bytes.
/// Those with the correct layout come last.
pub(super) fn find_trees(format: Format, file: &[u8], header_len: usize) -> Vec<FoundTree> {
    let mut found = Vec::new();
    let mut add = |trees: Vec<(Tree, u64)>, layout| {
        found.extend(trees.into_iter().map(|(tree, payload)| FoundTree { tree, layout, payload }));
    };
    for start in (2..=2 * header_len).filter(|&start| start != header_len) {
        add(post_order(nodes(format, file, start, false)), Layout::At(start));
    }
    if format == Format::Huffman {
        for start in file.len().saturating_sub(3 * 256).max(header_len + 1)..file.len() {
            let trees = post_order(nodes(format, file, start, false)).into_iter();
            let last = trees.filter(|&(_, end)| end == 8 * file.len() as u64);
            add(
                last.map(|(tree, _)| (tree, 8 * header_len as u64)).collect(),
                Layout::AfterPayload,
            );
        }
    }
    if format == Format::Hc {
        add(post_order(nodes(format, file, header_len, true)), Layout::SwappedTags);
    }
    add(Vec::from_iter(pre_order(nodes(format, file, header_len, false))), Layout::PreOrder);
    add(post_order(nodes(format, file, header_len, false)), Layout::Correct);
    found
}

fn dump_bytes(node: DumpNode) -> Vec<u8> {
    node.map_or(vec![b'I'], |symbol| vec![b'L', symbol])
}

/// Returns each tree that a prefix of `nodes` forms in post-order, with the position of its end.
fn post_order(nodes: impl Iterator<Item = (DumpNode, u64)>) -> Vec<(Tree, u64)> {
    let (mut trees, mut dump, mut stack_len) = (Vec::new(), Vec::new(), 0);
    for (node, end) in nodes {
        stack_len += if node.is_some() { 1 } else { -1 };
        dump.extend(dump_bytes(node));
        match stack_len {
            ..1 => break,
            1 => trees.extend(Tree::rebuild(&dump).map(|tree| (tree, end))),
            _ => {}
        }
    }
    trees
}

/// Returns the tree that `nodes` start with in pre-order, with the position of its end.
fn pre_order(nodes: impl Iterator<Item = (DumpNode, u64)>) -> Option<(Tree, u64)> {
    // For each unfinished inner node, the number of children that it still lacks.
    let (mut lacking, mut dump) = (Vec::new(), Vec::new());
    for (node, end) in nodes {
        if node.is_none() {
            lacking.push(2);
            continue;
        }
        dump.extend(dump_bytes(node));
        while lacking.pop_if(|children| *children == 1).is_some() {
            dump.push(b'I');
        }
        match lacking.last_mut() {
            Some(children) => *children -= 1,
            None => return Some((Tree::rebuild(&dump).ok()?, end)),
        }
    }
    None
}
