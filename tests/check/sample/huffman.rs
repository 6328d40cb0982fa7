//! The sample Huffman and HC programs. They break ties differently from the course's programs, so
//! their trees are valid but not the standard ones.

use std::cmp::Reverse;
use std::fs::File;
use std::io::{self, Read, Seek, Write};

use crate::buffers::{Reader, Writer};
use crate::{
    array_index, is_on, read_field, read_magic_and_mode, write_field, write_magic_and_mode,
};

enum Node {
    Leaf(u8),
    Inner(Box<[Node; 2]>),
}

fn build(counts: [u64; 256]) -> Option<Node> {
    let leaves = (0..=255).zip(counts).filter(|&(_, count)| count > 0);
    let mut queue: Vec<_> = leaves.map(|(symbol, count)| (count, Node::Leaf(symbol))).collect();
    while queue.len() > 1 {
        queue.sort_by_key(|&(count, _)| Reverse(count));
        let (left, right) = (queue.pop()?, queue.pop()?);
        queue.push((left.0 + right.0, Node::Inner([left.1, right.1].into())));
    }
    queue.pop().map(|root| root.1)
}

/// Visits the nodes in post-order, each with its code.
fn walk(node: &Node, code: &mut Vec<bool>, visit: &mut impl FnMut(&Node, &[bool])) {
    if let Node::Inner(children) = node {
        if is_on("tree-in-pre-order") {
            visit(node, code);
        }
        for (child, bit) in children.iter().zip([false, true]) {
            // A full stack of 32 bits drops the push, but the pop below still happens.
            if code.len() < 32 || !is_on("code-over-32-bits/dropped") {
                code.push(bit);
            }
            walk(child, code, visit);
            code.pop();
        }
        if is_on("tree-in-pre-order") {
            return;
        }
    }
    visit(node, code);
}

/// Returns the width in bits of the variable that holds a code.
fn code_bits() -> usize {
    match () {
        _ if is_on("code-over-32-bits") => 32,
        _ if is_on("code-over-64-bits") => 64,
        _ => 256,
    }
}

/// Packs up to 32 bits into a value, lowest bit first. Returns the value and its length.
fn pack(bits: &[bool]) -> (u32, u32) {
    (bits.iter().rfold(0, |value, &bit| value << 1 | u32::from(bit)), bits.len() as u32)
}

pub(crate) fn encode(mut input: &File, mut output: &File) -> io::Result<()> {
    let (crashes, skips) = (is_on("signed-char-index/crash"), is_on("signed-char-index/skip"));
    let (mut counts, mut size, mut reader) = ([0; 256], 0, Reader::for_original(input));
    while let Some(byte) = reader.byte()? {
        counts[array_index(byte, crashes)] += u64::from(byte.is_ascii() || !skips);
        size += 1;
    }
    let extra_leaves: &[usize] = match () {
        _ if is_on("too-few-symbols/one-spare") => &[0],
        _ if is_on("too-few-symbols") => &[],
        _ if is_on("every-leaf") || is_on("flat-tree") => &Vec::from_iter(0..256),
        _ => &[0, 255],
    };
    extra_leaves.iter().for_each(|&symbol| counts[symbol] += 1);
    let spare_leaves_in_input = [0, 255].into_iter().filter(|&symbol| counts[symbol] > 1).count();
    if is_on("flat-tree") {
        counts.fill(1);
    }

    let (mut nodes, mut codes) = (Vec::new(), vec![Vec::new(); 256]);
    let (swapped, bits) = (is_on("left-right-swapped"), code_bits());
    walk(
        &build(counts).expect("there is a root"),
        &mut Vec::new(),
        &mut |node, code| match *node {
            Node::Leaf(symbol) => {
                nodes.push(Some(symbol));
                // Imitate C on x86, where a shift count is taken modulo the variable's width.
                let mut variable = vec![false; bits];
                (0..code.len()).for_each(|bit| variable[bit % bits] |= code[bit] != swapped);
                // `1 << 31` is negative, so in a 64-bit variable it sets all higher bits.
                let index = |bit: usize| {
                    if is_on("code-over-32-bits/sign") { bit.min(31) } else { bit % bits }
                };
                let code = Vec::from_iter((0..code.len()).map(|bit| variable[index(bit)]));
                codes[usize::from(symbol)] = code.chunks(32).map(pack).collect();
            }
            Node::Inner(_) => nodes.push(None),
        },
    );
    if skips {
        codes[128..].fill(Vec::new());
    }

    let (mut writer, mut after_payload) = (Writer::new(output), Vec::new());
    if is_on("hc") {
        let mut header = [
            &b"HC"[..],
            &(size as u32).to_le_bytes(),
            &(nodes.len().div_ceil(2) as u16).to_le_bytes(),
        ]
        .concat();
        crate::apply_byte_order(&mut header[2..6]);
        crate::apply_byte_order(&mut header[6..]);
        header.into_iter().try_for_each(|byte| writer.byte(byte))?;
        for node in nodes {
            writer.bits((node.is_some() != is_on("swapped-tags")).into(), 1)?;
            node.map_or(Ok(()), |symbol| writer.bits(symbol.into(), 8))?;
        }
    } else {
        let dump_node = |node: Option<u8>| node.map_or(vec![b'I'], |symbol| vec![b'L', symbol]);
        let dump: Vec<_> = nodes.into_iter().flat_map(dump_node).collect();
        write_magic_and_mode(input, output)?;
        let counted_twice = if is_on("wrong-tree-size") { spare_leaves_in_input } else { 0 };
        write_field(output, (dump.len() + 3 * counted_twice) as u64, 2)?;
        write_field(output, size, 8)?;
        if is_on("tree-after-payload") {
            after_payload = dump;
        } else {
            output.write_all(&dump)?;
        }
    }
    input.rewind()?;
    let mut reader = Reader::for_original(input);
    while let Some(byte) = reader.byte()? {
        codes[usize::from(byte)].iter().try_for_each(|&(value, len)| writer.bits(value, len))?;
        writer.end_item()?;
    }
    writer.flush()?;
    output.write_all(&after_payload)
}

/// Rebuilds a tree from its post-order dump. `next` returns a leaf's symbol, or `None` for an inner
/// node.
fn rebuild(leaves: u64, mut next: impl FnMut() -> io::Result<Option<u8>>) -> io::Result<Node> {
    let mut stack = Vec::new();
    for _ in 1..2 * leaves {
        let node = match next()? {
            Some(symbol) => Node::Leaf(symbol),
            None => {
                let (right, left) =
                    stack.pop().zip(stack.pop()).ok_or(io::ErrorKind::InvalidData)?;
                Node::Inner(
                    if is_on("left-right-swapped") { [right, left] } else { [left, right] }.into(),
                )
            }
        };
        stack.push(node);
    }
    Ok(stack.pop().ok_or(io::ErrorKind::InvalidData)?)
}

pub(crate) fn decode(mut input: &File, output: &File) -> io::Result<()> {
    let mut reader = Reader::for_encoded_file(input);
    let (root, size) = if is_on("hc") {
        reader.start_item()?;
        if reader.bits(16)?.to_le_bytes()[..2] != *b"HC" {
            return Err(io::Error::other("bad magic number"));
        }
        let (mut size, mut leaves) = (reader.bits(32)?, reader.bits(16)? as u16);
        if is_on("big-endian-header") {
            (size, leaves) = (size.swap_bytes(), leaves.swap_bytes());
        }
        let next = || Ok(if reader.bits(1)? == 1 { Some(reader.bits(8)? as u8) } else { None });
        (rebuild(leaves.into(), next)?, size.into())
    } else {
        read_magic_and_mode(input, output)?;
        let (len, size) = (read_field(input, 2)?, read_field(input, 8)?);
        let mut dump = vec![0; len as usize];
        input.read_exact(&mut dump)?;
        if is_on("symbol-read-as-tag") {
            // Such a program makes a second leaf of an 'L', whose symbol is the byte after it.
            let leaves = dump.windows(2).position(|pair| pair == b"LL");
            leaves.into_iter().for_each(|index| dump[index + 1] = dump[index + 2]);
        }
        let mut dump = dump.into_iter();
        (
            rebuild(len.div_ceil(3), || {
                Ok(dump.next().filter(|&tag| tag == b'L').and_then(|_| dump.next()))
            })?,
            size,
        )
    };

    let (mut writer, bits, is_signed) =
        (Writer::new(output), code_bits(), is_on("signed-char-index"));
    // With `too-few-symbols`, imitate a `do`-`while` loop, which runs once for an empty original.
    let loses_last_symbol = is_on("last-symbol-lost");
    for _ in 0..size.max(is_on("too-few-symbols").into()) {
        reader.start_item()?;
        let (mut node, mut depth) = (&root, 0);
        while let Node::Inner(children) = node {
            node = &children[usize::from(reader.bits(1)? == 1 && depth < bits)];
            depth += 1;
        }
        if let Node::Leaf(symbol) = *node
            && !(loses_last_symbol && reader.is_used_up())
        {
            writer.byte(array_index(symbol, is_signed) as u8)?;
            writer.end_item()?;
        }
    }
    writer.flush()
}
