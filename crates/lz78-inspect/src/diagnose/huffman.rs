//! Compares a Huffman or HC stream with the original, and decides whether the header, the tree or
//! the payload is wrong.

use std::io::{self, Read};

use lz78_core::huffman::{Code, Histogram, Tree};
use lz78_core::{Format, Header, Options};

use super::diagnosis::{END_OF_FILE, Fault, FaultBits, Place};
use super::inputs::{Inputs, StreamStart};
use super::notes::{Notes, StreamResult};
use super::reencode::Reencoder;
use crate::escape;
use crate::input::Scanner;
use crate::parse::field::Field;
use crate::parse::huffman::{
    HeaderAndTree, TREE_SIZE_OFFSET, dump_nodes, read_dump, read_symbol, standard_tree,
};
use crate::parse::stream_end::StreamEnd;

/// Checks the current stream of `inputs`, which starts with `header`.
pub(super) fn check_stream(
    inputs: &mut Inputs,
    header: Header,
    notes: &mut Notes,
) -> io::Result<StreamResult> {
    let (stream_start, original_len) = (inputs.start.file, inputs.original_len()?);
    let Some(head) = HeaderAndTree::read(&mut inputs.scan_file()?, header.format)? else {
        return Ok(StreamResult::Wrong(Fault::truncated_header(stream_start)));
    };
    let wrong_size = || StreamResult::Wrong(original_size_fault(&head, stream_start, original_len));
    if head.original_size > original_len {
        return Ok(wrong_size());
    }

    let histogram = inputs.histogram(head.original_size)?;
    let standard_dump = standard_tree(header.format, &histogram).dump();
    let tree = match validate_tree(&head, &histogram, stream_start) {
        Ok(tree) => tree,
        Err(fault) => {
            let fault = tree_size_fault(inputs, &head, &standard_dump)?.unwrap_or(fault);
            return Ok(StreamResult::Wrong(fault));
        }
    };
    if head.dump != standard_dump {
        notes.add("a different tree than the course's", stream_start + head.dump_start_bit() / 8);
    }

    let (mut file, mut original) = inputs.scan()?;
    file.skip_bits(head.payload_start_bit());
    if let Some(fault) = find_wrong_code(&tree, head.original_size, &mut file, &mut original)? {
        // The real fault may be in the dump: if the payload is exactly what the standard tree
        // gives, the encoder used that tree but dumped a different one. A payload that merely
        // ends early is no evidence of this.
        let is_complete = head.original_size == original_len && fault.found != END_OF_FILE;
        let encoder = Reencoder::standard(&Options::new(header.format).histogram(histogram));
        let payload_start = head.bit_after(&standard_dump).div_ceil(8) as usize;
        let first_difference = head.dump.iter().zip(&standard_dump).position(|(a, b)| a != b);
        if let Some(index) = first_difference
            && is_complete
            && encoder.matches_stream(inputs, payload_start, |_| {})?
        {
            let expected = format!(
                "{}, as in the tree that the codes use",
                escape::word(&standard_dump[index..])
            );
            let fault =
                tree_fault(&head, stream_start, index, expected, escape::word(&head.dump[index..]));
            return Ok(StreamResult::Wrong(
                fault.with_bits(dump_field(&head, &standard_dump, index), None),
            ));
        }
        return Ok(StreamResult::Wrong(fault));
    }
    let stream_end = StreamEnd::read(&mut file, header.text)?;
    if stream_end.next_header.is_none() && head.original_size < original_len {
        return Ok(wrong_size());
    }
    Ok(StreamResult::Correct(
        stream_end,
        StreamStart { file: file.offset(), original: original.offset() },
    ))
}

/// Creates the fault for a header whose size of the original is not `original_len`.
fn original_size_fault(head: &HeaderAndTree, stream_start: u64, original_len: u64) -> Fault {
    let offset = stream_start + head.original_size_offset();
    let expected = format!("{original_len} as the size of the original");
    let (width, found) = (head.original_size_width(), head.original_size);
    let fault = Fault::in_file(Place::Header, offset, expected, found);
    fault.with_number("original size", width, Some(original_len), found)
}

/// Creates a fault at byte `index` of the tree dump, in the stream at offset `stream_start`.
fn tree_fault(
    head: &HeaderAndTree,
    stream_start: u64,
    index: usize,
    expected: impl ToString,
    found: impl ToString,
) -> Fault {
    let bit = 8 * stream_start + head.bit_after(&head.dump[..index]);
    Fault { bit, ..Fault::in_file(Place::Tree, stream_start, expected, found) }
        .with_bits(None, dump_field(head, &head.dump, index))
}

/// Returns the bits that store `dump[index]` in the stream's format.
fn dump_field(head: &HeaderAndTree, dump: &[u8], index: usize) -> Option<Field> {
    // `index` is the start of a node if the complete nodes before it fill `dump[..index]`.
    let complete_len: usize =
        dump_nodes(&dump[..index]).map(|node| 1 + usize::from(node.is_some())).sum();
    Some(match *dump.get(index)? {
        tag @ (b'L' | b'I') if complete_len == index => Field::node_tag(head.format, tag == b'L'),
        other if complete_len == index => Field { name: "kind", ..Field::symbol(other) },
        symbol => Field::symbol(symbol),
    })
}

/// Returns the tree if it is well formed and has a leaf for every byte value in the original.
fn validate_tree(
    head: &HeaderAndTree,
    histogram: &Histogram,
    stream_start: u64,
) -> Result<Tree, Fault> {
    let tree = head.tree().map_err(|index| {
        let found = match &head.dump[index..] {
            [] | [_] if head.dump.len() < head.dump_size() => END_OF_FILE.into(),
            [] => "a dump whose nodes do not form exactly one tree".into(),
            rest => escape::word(rest),
        };
        tree_fault(head, stream_start, index, "one tree of 2 to 256 leaves, in post-order", found)
    })?;
    let codes = tree.codes();
    let has_no_leaf =
        |&byte: &u8| histogram.count(byte) > 0 && codes.iter().all(|&(symbol, _)| symbol != byte);
    match (0..=u8::MAX).find(has_no_leaf) {
        Some(byte) => {
            let expected = format!("a leaf for {}", escape::symbol(byte));
            Err(tree_fault(head, stream_start, 0, expected, "none"))
        }
        None => Ok(tree),
    }
}

/// Checks whether an invalid tree is really caused by the size field in the header. That is so if
/// no tree has that size, or if the file holds the standard dump but the header gives another size.
fn tree_size_fault(
    inputs: &mut Inputs,
    head: &HeaderAndTree,
    standard_dump: &[u8],
) -> io::Result<Option<Fault>> {
    let offset = inputs.start.file + TREE_SIZE_OFFSET;
    let is_hc = head.format == Format::Hc;
    let (field, correct) = if is_hc {
        ("the number of leaves", standard_dump.len().div_ceil(3))
    } else {
        ("the size of the tree dump", standard_dump.len())
    };
    let mut file = inputs.scan_file()?;
    file.skip_bits(head.dump_start_bit());
    let has_standard_dump = head.dump_size() != standard_dump.len()
        && read_dump(&mut file, head.format, standard_dump.len())? == standard_dump;
    let expected = if has_standard_dump {
        format!("{correct} as {field}")
    } else if !(2..=256).any(|leaves| head.dump_size() == 3 * leaves - 1) {
        format!("{} as {field}", if is_hc { "2 to 256" } else { "3 * leaves - 1" })
    } else {
        return Ok(None);
    };
    let fault = Fault::in_file(Place::Header, offset, expected, head.tree_size);
    let name = if is_hc { "leaves" } else { "tree size" };
    let correct = has_standard_dump.then_some(correct as u64);
    Ok(Some(fault.with_number(name, u16::BITS, correct, head.tree_size.into())))
}

/// Reads `count` codes, and returns a fault for the first that does not match the original.
fn find_wrong_code(
    tree: &Tree,
    count: u64,
    file: &mut Scanner<impl Read>,
    original: &mut Scanner<impl Read>,
) -> io::Result<Option<Fault>> {
    let mut code = Code::new();
    for _ in 0..count {
        let bit = file.bit();
        let found = match read_symbol(file, tree, &mut code)? {
            Some(symbol) if original.skip_if(&[symbol])? => continue,
            symbol => symbol.map(|symbol| Field::huffman_code(&code, symbol)),
        };
        let upcoming = original.peek(FaultBits::MAX_ORIGINAL_LEN)?.to_vec();
        let correct = tree.codes().into_iter().find(|(symbol, _)| upcoming.first() == Some(symbol));
        let correct = correct.map(|(symbol, code)| Field::huffman_code(&code, symbol));
        let describe = |code: &Option<Field>| match code {
            Some(Field { bits, value, .. }) => format!("code {bits} for {value}"),
            None => END_OF_FILE.into(),
        };
        let fault = Fault {
            place: Place::Payload,
            bit,
            original: Some(original.offset()),
            expected: describe(&correct),
            found: describe(&found),
            bits: FaultBits { original: upcoming, ..FaultBits::default() }.into(),
        };
        return Ok(Some(fault.with_bits(correct, found)));
    }
    Ok(None)
}
