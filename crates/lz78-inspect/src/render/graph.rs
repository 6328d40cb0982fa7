//! Prints the trie or the Huffman tree in Graphviz's DOT language, for `decode --graph`.

use std::io::{self, Read, Write};

use lz78_core::{Format, Summary};

use crate::escape;
use crate::parse::phrase::{Meaning, Phrase};
use crate::parse::steps::{Parameters, Step, Steps};
use crate::render::drawing::{Drawing, DrawingNode, NodeId, ROOT};

/// Enough for the largest Huffman tree, and few enough for `dot` to lay out quickly.
const MAX_NODES: usize = 512;

/// Prints a Graphviz graph of the first stream of `input`: the whole Huffman tree, or the trie up
/// to its first reset and at most 512 nodes. Returns the result of [`Steps::finish`], so damage
/// anywhere in the file gives an error after the graph has been printed.
pub fn graph(input: impl Read, mut output: impl Write) -> io::Result<Summary> {
    let mut steps = Steps::new(input);
    if let Some(Step::Stream { header, parameters, .. }) = steps.next().transpose()? {
        let drawing = match (header.format, parameters) {
            (Format::Lz78, _) | (_, Some(Parameters::Lzw { .. })) => {
                first_trie(header.format, &mut steps)?
            }
            _ if let Some(Step::Tree { tree, .. }) = steps.next().transpose()? => {
                Drawing::from_tree(&tree)
            }
            _ => return steps.finish(),
        };
        print(&drawing, header.format, &mut output)?;
    }
    steps.finish()
}

/// Builds the trie up to its first reset, ignoring resets that come before any word. Stops as soon
/// as the trie has more than [`MAX_NODES`] nodes.
fn first_trie(format: Format, steps: &mut Steps<impl Read>) -> io::Result<Drawing> {
    let mut trie = Drawing::empty_trie(format);
    while trie.nodes.len() <= MAX_NODES {
        match steps.next().transpose()? {
            Some(Step::Phrase(
                phrase @ Phrase { meaning: Meaning::Word(_) | Meaning::Clear, .. },
            )) => _ = trie.add_phrase(&phrase),
            Some(Step::Reset) if trie.nodes.len() == 1 => {}
            _ => break,
        }
    }
    Ok(trie)
}

fn print(drawing: &Drawing, format: Format, output: &mut impl Write) -> io::Result<()> {
    let kind = if format.is_huffman() { "tree" } else { "trie" };
    let extent = if drawing.nodes.len() > MAX_NODES { "cut to the first " } else { "" };
    let count = drawing.nodes.len().min(MAX_NODES);
    writeln!(output, "digraph {kind} {{")?;
    writeln!(output, "  label=\"{format} {kind}, {extent}{count} nodes\";")?;
    writeln!(output, "  labelloc=t; rankdir=LR; ordering=out; fontname=monospace;")?;
    writeln!(output, "  node [shape=box, style=rounded, height=0.3, fontname=monospace];")?;
    writeln!(output, "  edge [fontname=monospace];")?;
    for (id, &DrawingNode { parent, edge, .. }) in drawing.nodes[..count].iter().enumerate() {
        match label(drawing, id, format) {
            Some(label) => writeln!(output, "  n{id} [label={}];", quote(&label))?,
            None => writeln!(output, "  n{id} [shape=point, height=0.1];")?,
        }
        if id != ROOT {
            let label = if format.is_huffman() { edge.to_string() } else { escape::symbol(edge) };
            writeln!(output, "  n{parent} -> n{id} [label={}];", quote(&label))?;
        }
    }
    writeln!(output, "}}")
}

/// Returns the label of a node, or `None` for a node that is drawn as a dot.
fn label(drawing: &Drawing, id: NodeId, format: Format) -> Option<String> {
    drawing.nodes[id].name.map(|name| match id {
        _ if format.is_huffman() => format!("{}: {}", escape::symbol(name as u8), drawing.code(id)),
        ROOT => format!("{name}: EMPTY"),
        _ => format!("{name}: {}", escape::word(&drawing.path(id))),
    })
}

/// Quotes `text` so that Graphviz shows it unchanged. `&` is escaped too, because Graphviz
/// interprets HTML entities such as `&lt;`.
fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
