//! Explains a wrong Huffman or HC file whose magic number is correct.
//!
//! The header, the tree and the payload are each checked on their own, so that a wrong header does
//! not make the rest look wrong too.

use lz78_core::Format;
use lz78_core::internal::HuffmanHeader;
use lz78_inspect::internal::{KnownBug, escape_symbol};

use super::difference::{count, quote};
use super::tree_dump::{FoundTree, Layout, find_trees, nodes};
use super::{Finding, Part, payload};
use crate::run::trial::Trial;

pub(super) fn explain(format: Format, trial: &Trial) -> Vec<Finding> {
    let (written, len) = (trial.written(), trial.original().len());
    let (header, header_len, size_field) = match format {
        Format::Hc => {
            (HuffmanHeader::parse_hc(written), HuffmanHeader::HC_SIZE, "filesize (bytes 2 to 5)")
        }
        _ => (HuffmanHeader::parse(written), HuffmanHeader::SIZE, "file_size (bytes 8 to 15)"),
    };
    let Some(header) = header else {
        let text = format!(
            "The file ends inside the {header_len}-byte header, after {}.",
            count(written.len())
        );
        return vec![Finding::exact(Part::Header, text)];
    };
    let file = File { format, trial, header_len, stated_tree_size: header.tree_size.into() };
    let tree = file.best_tree();
    if let Some(FoundTree { layout: Layout::At(start), .. }) = tree {
        let text = format!(
            "The header has the wrong length. It must take {header_len} bytes, but \
             the tree starts at byte {start}."
        );
        return vec![Finding::exact(Part::Header, text)];
    }

    let mut findings = Vec::new();
    if header.original_size != len as u64 {
        let text = format!(
            "The header's {size_field} is {}, but the input has {}.",
            header.original_size,
            count(len)
        );
        findings.push(Finding::exact(Part::Counts, text));
    }
    match tree {
        Some(tree) => {
            findings.extend(file.wrong_tree_size(&tree));
            findings.extend(wrong_layout(tree.layout));
            let dump_after =
                if tree.layout == Layout::AfterPayload { tree.tree.dump().len() } else { 0 };
            let payload = || {
                payload::explain(&tree, trial.original(), &written[..written.len() - dump_after])
            };
            findings.extend(file.missing_leaf(&tree).or_else(payload));
        }
        None => findings.push(file.broken_tree()),
    }
    findings
}

fn wrong_layout(layout: Layout) -> Option<Finding> {
    let (text, bug) = match layout {
        Layout::PreOrder => (
            "The tree is dumped in pre-order: each inner node comes before its children.",
            KnownBug::TreeInPreOrder,
        ),
        Layout::AfterPayload => (
            "The tree dump comes after the codes, instead of right after the header.",
            KnownBug::TreeAfterPayload,
        ),
        Layout::SwappedTags => {
            let text =
                "The tree's bits are swapped: a leaf must start with 1, and an inner node be 0.";
            return Some(Finding::exact(Part::TreeDump, text));
        }
        _ => return None,
    };
    Some(Finding::exact(Part::TreeDump, text).sign_of(bug))
}

/// What an encoder wrote.
struct File<'a> {
    format: Format,
    trial: &'a Trial,
    header_len: usize,
    /// The header's size of the dump, or in HC its number of leaves.
    stated_tree_size: usize,
}

impl File<'_> {
    /// Returns the tree that the encoder most probably meant.
    fn best_tree(&self) -> Option<FoundTree> {
        let alphabet = &self.trial.stats().alphabet;
        let trees = find_trees(self.format, self.trial.written(), self.header_len).into_iter();
        let ranked = trees.filter_map(|found| {
            let leaves = Vec::from_iter(found.tree.codes().into_iter().map(|(symbol, _)| symbol));
            // Any bits read as a tree in HC, so the leaves must be those that an encoder would
            // have.
            let is_expected = |leaf: &u8| alphabet.contains(leaf) || [0, 1, 255].contains(leaf);
            let has_all = alphabet.iter().all(|byte| leaves.contains(byte));
            let has_stated_size = self.tree_size(&found) == self.stated_tree_size
                && !matches!(found.layout, Layout::At(_));
            let fits_input = has_all && (has_stated_size || leaves.iter().all(is_expected));
            let is_correct = found.layout == Layout::Correct;
            let fits_header = is_correct && has_stated_size;
            let is_plausible =
                fits_input || fits_header || (is_correct && self.format == Format::Huffman);
            is_plausible.then_some((
                (has_all, is_correct, fits_header && self.format == Format::Hc, leaves.len()),
                found,
            ))
        });
        ranked.max_by_key(|(rank, _)| *rank).map(|(_, found)| found)
    }

    /// Returns what the header should say about `found`.
    fn tree_size(&self, found: &FoundTree) -> usize {
        let leaves = found.tree.codes().len();
        if self.format == Format::Hc { leaves } else { 3 * leaves - 1 }
    }

    fn wrong_tree_size(&self, found: &FoundTree) -> Option<Finding> {
        let (stated, actual, leaves) =
            (self.stated_tree_size, self.tree_size(found), found.tree.codes().len());
        let text = match self.format {
            Format::Hc => format!(
                "The header's num_leaves (bytes 6 and 7) is {stated}, but the tree \
                 has {leaves} leaves."
            ),
            _ => format!(
                "The header's tree_size (bytes 6 and 7) is {stated}, but the dump \
                 has {leaves} leaves and {actual} bytes."
            ),
        };
        (stated != actual)
            .then(|| Finding::exact(Part::Counts, text).sign_of(KnownBug::WrongTreeSize))
    }

    fn missing_leaf(&self, found: &FoundTree) -> Option<Finding> {
        let leaves = Vec::from_iter(found.tree.codes().into_iter().map(|(symbol, _)| symbol));
        let &byte = self.trial.stats().alphabet.iter().find(|byte| !leaves.contains(byte))?;
        let text = format!(
            "The tree has no leaf for {}, which is in the input. Its leaves are {}.",
            escape_symbol(byte),
            quote(&leaves)
        );
        Some(Finding::exact(Part::Model, text))
    }

    /// Explains why no tree follows the header.
    fn broken_tree(&self) -> Finding {
        let (written, format) = (self.trial.written(), self.format);
        let dump = &written[self.header_len..];
        let (mut leaves, mut inner) = (0, 0);
        for (node, _) in
            nodes(format, written, self.header_len, false).take(2 * self.stated_leaves().max(1) - 1)
        {
            *if node.is_some() { &mut leaves } else { &mut inner } += 1;
        }
        let needs_spare_leaves =
            self.trial.stats().alphabet.len() < 2 && leaves < 2 && self.stated_leaves() < 2;
        if needs_spare_leaves {
            let text = "The tree needs at least two leaves, so that each has a code.";
            return Finding::vague(Part::Model, text).sign_of(KnownBug::TooFewSymbols);
        }
        let text = match dump {
            [] => {
                return Finding::exact(
                    Part::MainLoop,
                    "Only the header is written. No tree follows it.",
                );
            }
            _ if format == Format::Hc => format!(
                "The bits after the header are not a tree in post-order. They read \
                 as {leaves} leaves and {inner} inner nodes, and the header promises {} leaves.",
                self.stated_tree_size
            ),
            [b'L' | b'I', ..] => format!(
                "The tree dump is not one tree in post-order. It has {leaves} \
                 leaves and {inner} inner nodes: {}.",
                quote(dump)
            ),
            _ => format!(
                "The tree dump must follow the header and start with 'L', but the \
                 next bytes are {}.",
                quote(dump)
            ),
        };
        Finding::vague(Part::TreeDump, text)
    }

    fn stated_leaves(&self) -> usize {
        // With no leaves, `3 * leaves - 1` wraps around to 65535.
        if self.format == Format::Hc {
            self.stated_tree_size
        } else {
            (self.stated_tree_size + 1) % 65536 / 3
        }
    }
}
