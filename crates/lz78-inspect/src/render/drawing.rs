//! The LZ78 or LZW trie, or the Huffman tree, as a flat list of nodes. The graph and the web page
//! both draw from this.

use std::iter;

use lz78_core::huffman::{self, Tree};
use lz78_core::lz78::EMPTY;
use lz78_core::{Code, Format};

use crate::parse::phrase::{Meaning, Phrase};

/// An index into [`Drawing::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// A tree whose nodes are stored in the order in which they were added, parents before children.
#[derive(Default)]
pub(crate) struct Drawing {
    pub(crate) nodes: Vec<DrawingNode>,
    /// The node for each value of [`DrawingNode::name`].
    by_name: Vec<Option<NodeId>>,
}

pub(crate) struct DrawingNode {
    /// The root is its own parent.
    pub(crate) parent: NodeId,
    /// The label of the edge from the parent: a symbol in a trie, or a bit in a Huffman tree.
    pub(crate) edge: u8,
    /// The word's code in a trie, or the leaf's symbol in a Huffman tree.
    pub(crate) name: Option<Code>,
}

/// The nodes to highlight for one phrase.
#[derive(Clone, Copy, Default)]
pub(crate) struct PhraseNodes {
    /// The node that the phrase's code refers to.
    pub(crate) used: Option<NodeId>,
    /// The node that the phrase adds.
    pub(crate) added: Option<NodeId>,
}

impl Drawing {
    /// Creates the trie as it is before the first phrase. LZW's 256 single-byte words are left out
    /// until they are used.
    pub(crate) fn empty_trie(format: Format) -> Self {
        let mut trie = Self::default();
        trie.add(ROOT, 0, (format == Format::Lz78).then_some(EMPTY));
        trie
    }

    pub(crate) fn from_tree(tree: &Tree) -> Self {
        let mut drawing = Self::default();
        drawing.add_subtree(tree.root(), ROOT, 0);
        drawing
    }

    /// Updates the trie with the next phrase of the stream.
    pub(crate) fn add_phrase(&mut self, phrase: &Phrase) -> PhraseNodes {
        let Meaning::Word(word) = &phrase.meaning else { return PhraseNodes::default() };
        if let ([byte], None) = (&word[..], self.find(phrase.code)) {
            self.add(ROOT, *byte, Some(phrase.code));
        }
        let added = phrase
            .defines
            .and_then(|new| Some(self.add(self.find(new.parent)?, new.symbol, Some(new.code))));
        PhraseNodes { used: self.find(phrase.code), added }
    }

    fn find(&self, name: Code) -> Option<NodeId> {
        *self.by_name.get(usize::from(name))?
    }

    /// Returns the edge labels from the root to `node`, which are its word or its Huffman code.
    pub(crate) fn path(&self, node: NodeId) -> Vec<u8> {
        let upwards = iter::successors(Some(node), |&child| Some(self.nodes[child].parent));
        let mut edges: Vec<_> =
            upwards.take_while(|&id| id != ROOT).map(|id| self.nodes[id].edge).collect();
        edges.reverse();
        edges
    }

    /// Returns the Huffman code of `node`.
    pub(crate) fn code(&self, node: NodeId) -> huffman::Code {
        let mut code = huffman::Code::new();
        self.path(node).into_iter().for_each(|bit| code.push(bit == 1));
        code
    }

    /// Returns the node of a Huffman tree that is reached by following `bits` from the root.
    pub(crate) fn descend(&self, bits: impl Iterator<Item = u8>) -> NodeId {
        bits.fold(ROOT, |parent, edge| {
            let mut later = parent + 1..self.nodes.len();
            let is_child = |node: &DrawingNode| (node.parent, node.edge) == (parent, edge);
            later.find(|&id| is_child(&self.nodes[id])).unwrap_or(parent)
        })
    }

    /// Returns the nodes of a Huffman tree in post-order, which is the order of the tree dump.
    pub(crate) fn post_order(&self) -> Vec<NodeId> {
        let mut ids: Vec<_> = (0..self.nodes.len()).collect();
        // Edges are 0 or 1, so appending 2 to each path sorts a node after all its descendants.
        ids.sort_by_cached_key(|&id| [self.path(id), vec![2]].concat());
        ids
    }

    fn add(&mut self, parent: NodeId, edge: u8, name: Option<Code>) -> NodeId {
        let id = self.nodes.len();
        self.nodes.push(DrawingNode { parent, edge, name });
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
