//! The trie or the Huffman tree in Graphviz's language.

use std::collections::HashMap;
use std::io::{self, Read, Write};

use lz78_core::huffman::{Code, Node};
use lz78_core::lz78::EMPTY;
use lz78_core::{Format, Summary};

use crate::phrase::{Meaning, Phrase};
use crate::show;
use crate::steps::{Parameters, Step, Steps};

/// Every Huffman tree fits, and `dot` lays out this many in a moment.
const MAX_NODES: usize = 512;

/// Draws the first stream of `input` for Graphviz, as far as it can be read: the whole Huffman
/// tree, or the trie up to its first reset and to 512 nodes. It then ends as [`Steps::finish`]
/// does, so damage anywhere is the error.
pub fn graph(input: impl Read, mut output: impl Write) -> io::Result<Summary> {
    let mut steps = Steps::new(input);
    if let Some(Step::Stream { header, parameters, .. }) = steps.next().transpose()? {
        let mut graph = Graph::default();
        match parameters {
            None if header.format == Format::Lz78 => {
                graph.add(None, Some(format!("{EMPTY}: EMPTY")));
                graph.add_words(&mut steps, HashMap::from([(EMPTY, (0, Vec::new()))]))?;
            }
            Some(Parameters::Lzw { .. }) => {
                graph.add(None, None);
                graph.add_words(&mut steps, HashMap::new())?;
            }
            _ if let Some(Step::Tree { tree, .. }) = steps.next().transpose()? => {
                graph.add_subtree(tree.root(), None, &mut Code::new());
            }
            _ => return steps.finish(),
        }
        graph.print(header.format, &mut output)?;
    }
    steps.finish()
}

/// A tree whose nodes are numbered in the order that they were added, the root first.
#[derive(Default)]
struct Graph {
    nodes: Vec<GraphNode>,
    /// Words were left out.
    cut: bool,
}

struct GraphNode {
    /// The parent's number, and the label of the edge from it.
    edge: Option<(usize, String)>,
    /// A node without one is drawn as a dot.
    label: Option<String>,
}

impl Graph {
    fn add(&mut self, edge: Option<(usize, String)>, label: Option<String>) -> usize {
        self.nodes.push(GraphNode { edge, label });
        self.nodes.len() - 1
    }

    /// Adds the first dictionary. `known` gives the node and the word of each code that is drawn.
    fn add_words(
        &mut self,
        steps: &mut Steps<impl Read>,
        mut known: HashMap<lz78_core::Code, (usize, Vec<u8>)>,
    ) -> io::Result<()> {
        for step in steps {
            let Phrase { code, defines, .. } = match step? {
                Step::Phrase(phrase @ Phrase { meaning: Meaning::Word(_), .. }) => phrase,
                Step::Phrase(Phrase { meaning: Meaning::Clear, .. }) => continue,
                Step::Reset if known.is_empty() => continue,
                _ => break,
            };
            // LZW's 256 single bytes are drawn only once they are used.
            let single = u8::try_from(code).ok().filter(|_| !known.contains_key(&code));
            let single = single.map(|byte| (code, None, byte));
            let new = defines.map(|entry| (entry.code, Some(entry.parent), entry.symbol));
            for (code, parent, symbol) in single.into_iter().chain(new) {
                if self.nodes.len() == MAX_NODES {
                    self.cut = true;
                    return Ok(());
                }
                let (above, mut word) = parent.map(|code| known[&code].clone()).unwrap_or_default();
                word.push(symbol);
                let label = format!("{code}: {}", show::word(&word));
                known.insert(
                    code,
                    (self.add(Some((above, show::symbol(symbol))), Some(label)), word),
                );
            }
        }
        Ok(())
    }

    fn add_subtree(&mut self, node: &Node, edge: Option<(usize, String)>, path: &mut Code) {
        match node {
            Node::Leaf(symbol) => {
                self.add(edge, Some(format!("{}: {path}", show::symbol(*symbol))));
            }
            Node::Inner(children) => {
                let parent = self.add(edge, None);
                for (bit, child) in children.iter().enumerate() {
                    path.push(bit == 1);
                    self.add_subtree(child, Some((parent, bit.to_string())), path);
                    path.pop();
                }
            }
        }
    }

    fn print(&self, format: Format, output: &mut impl Write) -> io::Result<()> {
        let kind = if format.is_huffman() { "tree" } else { "trie" };
        let extent = if self.cut { "cut to the first " } else { "" };
        let count = self.nodes.len();
        writeln!(output, "digraph {kind} {{")?;
        writeln!(output, "  label=\"{format} {kind}, {extent}{count} nodes\";")?;
        writeln!(output, "  labelloc=t; rankdir=LR; ordering=out; fontname=monospace;")?;
        writeln!(output, "  node [shape=box, style=rounded, height=0.3, fontname=monospace];")?;
        writeln!(output, "  edge [fontname=monospace];")?;
        for (number, GraphNode { edge, label }) in self.nodes.iter().enumerate() {
            match label {
                Some(label) => writeln!(output, "  n{number} [label={}];", quote(label))?,
                None => writeln!(output, "  n{number} [shape=point, height=0.1];")?,
            }
            if let Some((parent, label)) = edge {
                writeln!(output, "  n{parent} -> n{number} [label={}];", quote(label))?;
            }
        }
        writeln!(output, "}}")
    }
}

/// Printable ASCII as a label that Graphviz shows unchanged. It would read `&lt;` as `<`.
fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
