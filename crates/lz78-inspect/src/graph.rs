//! `--graph`: the trie or the Huffman tree in Graphviz's language.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};

use lz78_core::huffman::{Code, Node};
use lz78_core::lz78::EMPTY;
use lz78_core::{Format, Header};

use crate::checked::Checked;
use crate::huffman::Head;
use crate::lz78::{Layout, PairReader};
use crate::lzw::CodeReader;
use crate::phrase::{Meaning, PhraseReader};
use crate::scanner::Scanner;
use crate::{gap, show};

/// Every Huffman tree fits, and `dot` lays out this many in a moment.
const MAX_NODES: usize = 512;

/// Draws the first stream of `input` as far as it can be read. Damage anywhere is then the error.
pub fn graph(input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let mut input = Checked::new(input);
    let mut file = Scanner::new(&mut input, 0);
    if let Some(header) = gap::header(&mut file)?
        && let Some(graph) = Graph::of(header, &mut file)?
    {
        graph.print(header.format, &mut output)?;
    }
    input.finish().map(drop)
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
    fn of(header: Header, file: &mut Scanner) -> io::Result<Option<Self>> {
        let mut graph = Self::default();
        match header.format {
            Format::Lz78 => {
                graph.add(None, Some(format!("{EMPTY}: EMPTY")));
                let pairs = PairReader::new(file, header.text, Layout::default());
                graph.add_words(pairs, file, HashMap::from([(EMPTY, (0, Vec::new()))]))?;
            }
            Format::Lzw if let Some(codes) = CodeReader::new(file)? => {
                graph.add(None, None);
                graph.add_words(codes, file, HashMap::new())?;
            }
            Format::Huffman if let Some(Ok(tree)) = Head::read(file)?.map(|head| head.tree()) => {
                graph.add_subtree(tree.root(), None, &mut Code::new());
            }
            _ => return Ok(None),
        }
        Ok(Some(graph))
    }

    fn add(&mut self, edge: Option<(usize, String)>, label: Option<String>) -> usize {
        self.nodes.push(GraphNode { edge, label });
        self.nodes.len() - 1
    }

    /// Adds the first dictionary. `known` gives the node and the word of each code that is drawn.
    fn add_words(
        &mut self,
        mut steps: impl PhraseReader,
        file: &mut Scanner,
        mut known: HashMap<lz78_core::Code, (usize, Vec<u8>)>,
    ) -> io::Result<()> {
        while let Some(step) = steps.read(file)?
            && !matches!(step.meaning, Meaning::Stop | Meaning::Undefined)
        {
            // LZW's 256 single bytes are drawn only once they are used.
            let single = u8::try_from(step.code).ok().filter(|_| !known.contains_key(&step.code));
            let single = single.map(|byte| (step.code, None, byte));
            let new = step.defines.map(|entry| (entry.code, Some(entry.parent), entry.symbol));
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
            if steps.accept(&step) && !known.is_empty() {
                break;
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
        let kind = if format == Format::Huffman { "tree" } else { "trie" };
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
