//! The programs of both Huffman formats. Their trees are not the course's: ties break otherwise.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use crate::buffers::{Reader, Writer};
use crate::{has, index, read_field, read_magic_and_mode, write_field, write_magic_and_mode};

enum Node {
    Leaf(u8),
    Inner(Box<[Node; 2]>),
}

fn build(counts: [u64; 256]) -> Option<Node> {
    let leaves = (0..=255).zip(counts).filter(|it| it.1 > 0);
    let mut queue: Vec<_> = leaves.map(|(symbol, count)| (count, Node::Leaf(symbol))).collect();
    while queue.len() > 1 {
        queue.sort_by_key(|it| u64::MAX - it.0);
        let (left, right) = (queue.pop()?, queue.pop()?);
        queue.push((left.0 + right.0, Node::Inner([left.1, right.1].into())));
    }
    queue.pop().map(|root| root.1)
}

/// Visits the nodes in post-order, each with its code.
fn walk(node: &Node, code: &mut Vec<bool>, visit: &mut impl FnMut(&Node, &[bool])) {
    if let Node::Inner(children) = node {
        for (child, bit) in children.iter().zip([false, true]) {
            code.push(bit);
            walk(child, code, visit);
            code.pop();
        }
    }
    visit(node, code);
}

/// The bits that the variable for a code has.
fn code_bits() -> usize {
    match () {
        _ if has("code-over-32-bits") => 32,
        _ if has("code-over-64-bits") => 64,
        _ => 256,
    }
}

pub(crate) fn encode(mut input: &File, mut output: &File) -> io::Result<()> {
    let (crashes, skips) = (has("signed-char-index/crash"), has("signed-char-index/skip"));
    let (mut counts, mut size, mut reader) = ([0; 256], 0, Reader::of_original(input));
    while let Some(byte) = reader.byte()? {
        counts[index(byte, crashes)] += u64::from(byte.is_ascii() || !skips);
        size += 1;
    }
    let spare_leaves: &[usize] = match () {
        _ if has("too-few-symbols/one-spare") => &[0],
        _ if has("too-few-symbols") => &[],
        _ if has("every-leaf") => &Vec::from_iter(0..256),
        _ => &[0, 255],
    };
    spare_leaves.iter().for_each(|&symbol| counts[symbol] += 1);

    let (mut nodes, mut codes) = (Vec::new(), vec![Vec::new(); 256]);
    let (swapped, bits) = (has("left-right-swapped"), code_bits());
    walk(
        &build(counts).expect("there is a root"),
        &mut Vec::new(),
        &mut |node, code| match *node {
            Node::Leaf(symbol) => {
                nodes.push(Some(symbol));
                // A shift by the width of the variable, or more, wraps around.
                let mut variable = vec![false; bits];
                (0..code.len()).for_each(|at| variable[at % bits] |= code[at] != swapped);
                codes[usize::from(symbol)] =
                    (0..code.len()).map(|at| variable[at % bits]).collect();
            }
            Node::Inner(_) => nodes.push(None),
        },
    );
    if skips {
        codes[128..].fill(Vec::new());
    }

    let mut writer = Writer::new(output);
    if has("hc") {
        let mut header = [
            &b"HC"[..],
            &(size as u32).to_le_bytes(),
            &(nodes.len().div_ceil(2) as u16).to_le_bytes(),
        ]
        .concat();
        crate::order(&mut header[2..6]);
        crate::order(&mut header[6..]);
        header.into_iter().try_for_each(|byte| writer.byte(byte))?;
        for node in nodes {
            writer.bits(node.is_some().into(), 1)?;
            node.map_or(Ok(()), |symbol| writer.bits(symbol.into(), 8))?;
        }
    } else {
        let spell = |node: Option<u8>| node.map_or(vec![b'I'], |symbol| vec![b'L', symbol]);
        let dump: Vec<_> = nodes.into_iter().flat_map(spell).collect();
        write_magic_and_mode(input, output)?;
        write_field(output, dump.len() as u64, 2)?;
        write_field(output, size, 8)?;
        output.write_all(&dump)?;
    }
    input.rewind()?;
    let mut reader = Reader::of_original(input);
    while let Some(byte) = reader.byte()? {
        codes[usize::from(byte)].iter().try_for_each(|&bit| writer.bits(bit.into(), 1))?;
        writer.end_item()?;
    }
    writer.flush()
}

/// Rebuilds a tree of `leaves` from its nodes, of which `next` gives a leaf's symbol or `None`.
fn rebuild(leaves: u64, mut next: impl FnMut() -> io::Result<Option<u8>>) -> io::Result<Node> {
    let mut stack = Vec::new();
    for _ in 1..2 * leaves {
        let node = match next()? {
            Some(symbol) => Node::Leaf(symbol),
            None => {
                let (right, left) =
                    stack.pop().zip(stack.pop()).ok_or(io::ErrorKind::InvalidData)?;
                Node::Inner(
                    if has("left-right-swapped") { [right, left] } else { [left, right] }.into(),
                )
            }
        };
        stack.push(node);
    }
    Ok(stack.pop().ok_or(io::ErrorKind::InvalidData)?)
}

pub(crate) fn decode(mut input: &File, output: &File) -> io::Result<()> {
    let mut reader = Reader::of_codes(input);
    let (root, size) = if has("hc") {
        reader.start_item()?;
        if reader.bits(16)?.to_le_bytes()[..2] != *b"HC" {
            return Err(io::Error::other("bad magic number"));
        }
        let (mut size, mut leaves) = (reader.bits(32)?, reader.bits(16)? as u16);
        if has("big-endian-header") {
            (size, leaves) = (size.swap_bytes(), leaves.swap_bytes());
        }
        let next = || Ok(if reader.bits(1)? == 1 { Some(reader.bits(8)? as u8) } else { None });
        (rebuild(leaves.into(), next)?, size.into())
    } else {
        read_magic_and_mode(input, output)?;
        let (len, size) = (read_field(input, 2)?, read_field(input, 8)?);
        let mut dump = vec![0; len as usize];
        input.read_exact(&mut dump)?;
        let mut dump = dump.into_iter();
        (
            rebuild(len.div_ceil(3), || {
                Ok(dump.next().filter(|&it| it == b'L').and_then(|_| dump.next()))
            })?,
            size,
        )
    };

    let (mut writer, bits, is_signed) =
        (Writer::new(output), code_bits(), has("signed-char-index"));
    // A loop that tests at its end runs once for no symbols.
    for _ in 0..size.max(has("too-few-symbols").into()) {
        reader.start_item()?;
        let (mut node, mut depth) = (&root, 0);
        while let Node::Inner(children) = node {
            node = &children[usize::from(reader.bits(1)? == 1 && depth < bits)];
            depth += 1;
        }
        if let Node::Leaf(symbol) = *node {
            writer.byte(index(symbol, is_signed) as u8)?;
            writer.end_item()?;
        }
    }
    writer.flush()
}
