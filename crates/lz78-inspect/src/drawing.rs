//! The trie or the Huffman tree, as numbered nodes to draw.

use std::iter;

use lz78_core::huffman::{self, Tree};
use lz78_core::lz78::EMPTY;
use lz78_core::{Code, Format};

use crate::phrase::{Meaning, Phrase};

/// A place in [`Drawing::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// A tree whose nodes are in the order that they were added, so each comes after its parent.
#[derive(Default)]
pub(crate) struct Drawing {
    pub(crate) nodes: Vec<Node>,
    by_name: Vec<Option<NodeId>>,
}

pub(crate) struct Node {
    /// The root is its own.
    pub(crate) parent: NodeId,
    /// What leads here from the parent: a symbol in a trie, a bit in a Huffman tree.
    pub(crate) edge: u8,
    /// A word's code, or a leaf's symbol.
    pub(crate) name: Option<Code>,
}

/// The nodes that a phrase touches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Touched {
    /// The word of its code.
    pub(crate) used: Option<NodeId>,
    pub(crate) added: Option<NodeId>,
}

impl Drawing {
    /// The dictionary before the first phrase. LZW's 256 single bytes appear once they are used.
    pub(crate) fn empty_trie(format: Format) -> Self {
        let mut trie = Self::default();
        trie.add(ROOT, 0, (format == Format::Lz78).then_some(EMPTY));
        trie
    }

    pub(crate) fn of_tree(tree: &Tree) -> Self {
        let mut drawing = Self::default();
        drawing.add_subtree(tree.root(), ROOT, 0);
        drawing
    }

    /// Follows the next phrase of the dictionary's stream.
    pub(crate) fn add_phrase(&mut self, phrase: &Phrase) -> Touched {
        let Meaning::Word(word) = &phrase.meaning else { return Touched::default() };
        if let ([byte], None) = (&word[..], self.find(phrase.code)) {
            self.add(ROOT, *byte, Some(phrase.code));
        }
        let added = phrase
            .defines
            .and_then(|new| Some(self.add(self.find(new.parent)?, new.symbol, Some(new.code))));
        Touched { used: self.find(phrase.code), added }
    }

    fn find(&self, name: Code) -> Option<NodeId> {
        *self.by_name.get(usize::from(name))?
    }

    /// The edges from the root to `node`: its word, or its Huffman code.
    pub(crate) fn path(&self, node: NodeId) -> Vec<u8> {
        let upwards = iter::successors(Some(node), |&below| Some(self.nodes[below].parent));
        let mut edges: Vec<_> =
            upwards.take_while(|&id| id != ROOT).map(|id| self.nodes[id].edge).collect();
        edges.reverse();
        edges
    }

    /// The path to a node of a Huffman tree.
    pub(crate) fn code(&self, node: NodeId) -> huffman::Code {
        let mut code = huffman::Code::new();
        self.path(node).into_iter().for_each(|bit| code.push(bit == 1));
        code
    }

    /// The node of a Huffman tree to which `bits` lead.
    pub(crate) fn descend(&self, bits: impl Iterator<Item = u8>) -> NodeId {
        bits.fold(ROOT, |parent, edge| {
            let mut later = parent + 1..self.nodes.len();
            let is_child = |node: &Node| (node.parent, node.edge) == (parent, edge);
            later.find(|&id| is_child(&self.nodes[id])).unwrap_or(parent)
        })
    }

    /// The nodes of a Huffman tree, in the order of its dump.
    pub(crate) fn post_order(&self) -> Vec<NodeId> {
        let mut ids: Vec<_> = (0..self.nodes.len()).collect();
        // A step beyond "right" puts a node behind all that lie below it.
        ids.sort_by_cached_key(|&id| [self.path(id), vec![2]].concat());
        ids
    }

    fn add(&mut self, parent: NodeId, edge: u8, name: Option<Code>) -> NodeId {
        let id = self.nodes.len();
        self.nodes.push(Node { parent, edge, name });
        if let Some(name) = name.map(usize::from) {
            self.by_name.resize(self.by_name.len().max(name + 1), None);
            self.by_name[name] = Some(id);
        }
        id
    }

    fn add_subtree(&mut self, node: &huffman::Node, parent: NodeId, edge: u8) {
        match node {
            huffman::Node::Leaf(symbol) => _ = self.add(parent, edge, Some((*symbol).into())),
            huffman::Node::Inner(children) => {
                let id = self.add(parent, edge, None);
                self.add_subtree(&children[0], id, 0);
                self.add_subtree(&children[1], id, 1);
            }
        }
    }
}
