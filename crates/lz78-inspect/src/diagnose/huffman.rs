//! Finds which of a Huffman stream's header, tree and payload is wrong.

use std::io::{self, Read};

use lz78_core::huffman::{Code, Histogram, Tree};
use lz78_core::{Format, Header, Options};

use super::case::{Case, Start};
use super::diagnosis::{END_OF_FILE, Evidence, Fault, Place};
use super::finding::{Finding, Notes};
use super::rewrite::Rewrite;
use crate::field::Field;
use crate::gap::Gap;
use crate::huffman::{Head, TREE_SIZE_AT, dump_nodes, read_dump, read_symbol, usual_tree};
use crate::scanner::Scanner;
use crate::show;

pub(super) fn examine(case: &mut Case, header: Header, notes: &mut Notes) -> io::Result<Finding> {
    let (start, len) = (case.start.file, case.original_len()?);
    let Some(head) = Head::read(&mut case.scan()?.0, header.format)? else {
        return Ok(Finding::Wrong(Fault::cut_header(start)));
    };
    let wrong_size = || {
        let expected = format!("{len} as the size of the original");
        let fault = Fault::in_file(Place::Header, start + head.size_at(), expected, head.size);
        Finding::Wrong(fault.with_number("original size", head.size_width(), Some(len), head.size))
    };
    if head.size > len {
        return Ok(wrong_size());
    }

    let histogram = case.histogram(head.size)?;
    let usual = usual_tree(header.format, &histogram).dump();
    let tree = match usable_tree(&head, &histogram, start) {
        Ok(tree) => tree,
        Err(fault) => {
            return Ok(Finding::Wrong(wrong_dump_size(case, &head, &usual)?.unwrap_or(fault)));
        }
    };
    if head.dump != usual {
        notes.add("another tree", start + head.bit_after(&[]) / 8);
    }

    let (mut file, mut original) = case.scan()?;
    file.skip_bits(head.bit_after(&head.dump));
    if let Some(fault) = wrong_code(&tree, head.size, &mut file, &mut original)? {
        let ours = Rewrite::ours(&Options::new(header.format).histogram(histogram));
        let payload = head.bit_after(&usual).div_ceil(8) as usize;
        let at = head.dump.iter().zip(&usual).position(|(found, usual)| found != usual);
        // Codes that are right as far as they go say nothing against the tree.
        let is_whole = head.size == len && fault.found != END_OF_FILE;
        return Ok(Finding::Wrong(match at {
            // The payload was made with the usual tree, and it is the dump that is not of that
            // tree.
            Some(at) if is_whole && ours.ends_as(case, payload, |_| {})? => {
                let expected =
                    format!("{}, as in the tree that gave the codes", show::word(&usual[at..]));
                tree_fault(&head, start, at, expected, show::word(&head.dump[at..]))
                    .with_bits(dump_field(&head, &usual, at), None)
            }
            _ => fault,
        }));
    }
    let gap = Gap::read(&mut file, header.text)?;
    if gap.next.is_none() && head.size < len {
        return Ok(wrong_size());
    }
    Ok(Finding::Ended(gap, Start { file: file.offset(), original: original.offset() }))
}

fn tree_fault(
    head: &Head,
    start: u64,
    at: usize,
    expected: impl ToString,
    found: impl ToString,
) -> Fault {
    let bit = 8 * start + head.bit_after(&head.dump[..at]);
    Fault { bit, ..Fault::in_file(Place::Tree, start, expected, found) }
        .with_bits(None, dump_field(head, &head.dump, at))
}

/// The byte at `at` of a dump, as the bits that `head`'s format has for it.
fn dump_field(head: &Head, dump: &[u8], at: usize) -> Option<Field> {
    let whole: usize = dump_nodes(&dump[..at]).map(|node| 1 + usize::from(node.is_some())).sum();
    Some(match *dump.get(at)? {
        mark @ (b'L' | b'I') if whole == at => Field::mark(head.format, mark == b'L'),
        other if whole == at => Field { name: "kind", ..Field::symbol(other) },
        symbol => Field::symbol(symbol),
    })
}

/// The tree, if it is well formed and has a leaf for each byte of the original.
fn usable_tree(head: &Head, histogram: &Histogram, start: u64) -> Result<Tree, Fault> {
    let tree = head.tree().map_err(|at| {
        let found = match &head.dump[at..] {
            [] | [_] if head.dump.len() < head.dump_size() => END_OF_FILE.into(),
            [] => "a dump that does not end as one such tree".into(),
            rest => show::word(rest),
        };
        tree_fault(head, start, at, "one tree of 2 to 256 leaves, in post-order", found)
    })?;
    let codes = tree.codes();
    let lacks = |&byte: &u8| histogram.count(byte) > 0 && codes.iter().all(|code| code.0 != byte);
    match (0..=u8::MAX).find(lacks) {
        Some(byte) => {
            Err(tree_fault(head, start, 0, format!("a leaf for {}", show::symbol(byte)), "none"))
        }
        None => Ok(tree),
    }
}

/// Blames the header for an unusable tree, if no dump has that size or the `usual` one is there.
fn wrong_dump_size(case: &mut Case, head: &Head, usual: &[u8]) -> io::Result<Option<Fault>> {
    let (at, is_hc) = (case.start.file + TREE_SIZE_AT, head.format == Format::Hc);
    let (field, right) = match is_hc {
        true => ("the number of leaves", usual.len().div_ceil(3)),
        false => ("the size of the dump", usual.len()),
    };
    let (mut file, _) = case.scan()?;
    file.skip_bits(head.bit_after(&[]));
    let is_usual =
        head.dump_size() != usual.len() && read_dump(&mut file, head.format, usual.len())? == usual;
    let expected = if is_usual {
        format!("{right} as {field}")
    } else if !(2..=256).any(|leaves| head.dump_size() == 3 * leaves - 1) {
        format!("{} as {field}", if is_hc { "2 to 256" } else { "3 * leaves - 1" })
    } else {
        return Ok(None);
    };
    let fault = Fault::in_file(Place::Header, at, expected, head.tree_size);
    let (name, right) =
        (if is_hc { "leaves" } else { "tree size" }, is_usual.then_some(right as u64));
    Ok(Some(fault.with_number(name, u16::BITS, right, head.tree_size.into())))
}

/// The first of `count` codes that does not stand for the original's byte.
fn wrong_code(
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
            symbol => symbol.map(|symbol| Field::path(&code, symbol)),
        };
        let ahead = original.peek(Evidence::AHEAD)?.to_vec();
        let right = tree.codes().into_iter().find(|(symbol, _)| ahead.first() == Some(symbol));
        let right = right.map(|(symbol, code)| Field::path(&code, symbol));
        let describe = |code: &Option<Field>| match code {
            Some(Field { bits, value, .. }) => format!("code {bits} for {value}"),
            None => END_OF_FILE.into(),
        };
        let fault = Fault {
            place: Place::Payload,
            bit,
            original: Some(original.offset()),
            expected: describe(&right),
            found: describe(&found),
            evidence: Evidence { original: ahead, ..Evidence::default() }.into(),
        };
        return Ok(Some(fault.with_bits(right, found)));
    }
    Ok(None)
}
