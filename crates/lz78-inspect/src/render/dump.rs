//! Prints the steps of a file as text tables, for `decode --dump`.

use std::fmt::Display;
use std::io::{self, Read, Write};

use lz78_core::huffman::{Code, Tree};
use lz78_core::{Format, Header, Summary};

use crate::escape;
use crate::parse::phrase::Phrase;
use crate::parse::steps::{Parameters, Step, Steps};

/// Prints each stream of `input` as far as it can be parsed: a row for each pair or code, or the
/// code table for Huffman and HC. Returns the result of [`Steps::finish`], so a damaged file gives
/// an error after its valid part has been printed.
///
/// The text is printable ASCII, and a word of more than 48 bytes is shortened in the middle. The
/// text is written in small pieces, so `output` should be buffered.
pub fn dump(input: impl Read, mut output: impl Write) -> io::Result<Summary> {
    let (mut steps, output) = (Steps::new(input), &mut output);
    let mut rest = steps.by_ref().peekable();
    let mut number = 0;
    while let Some(step) = rest.next() {
        match step? {
            Step::Stream { offset, header, parameters } => {
                number = 0;
                print_header(offset, header, parameters, output)?;
            }
            Step::Phrase(phrase) => {
                number += 1;
                print_row(phrase_cells(number, &phrase), output)?;
            }
            Step::Reset => writeln!(output, "the dictionary is reset")?,
            Step::Tree { tree, payload } => {
                let (mut counts, mut bits) = ([0; 256], 0);
                while let Some(&Ok(Step::Symbol { width, symbol, .. })) = rest.peek() {
                    counts[usize::from(symbol)] += 1;
                    bits += u64::from(width);
                    rest.next();
                }
                print_codes(&tree, &counts, output)?;
                let symbols: u64 = counts.iter().sum();
                let start = match (payload / 8, payload % 8) {
                    (byte, 0) => format!("byte {byte}"),
                    (byte, bit) => format!("byte {byte}, bit {bit}"),
                };
                writeln!(output, "payload at {start}: {symbols} symbols in {bits} bits")?;
            }
            Step::Symbol { .. } => unreachable!("symbols are counted with their tree"),
            Step::BrokenTree(dump) => {
                writeln!(output, "the tree up to the damage: \"{}\"", dump.escape_ascii())?;
            }
            Step::Trailer(bytes) => {
                let len = bytes.end - bytes.start;
                writeln!(output, "checksum trailer at byte {}: {len} bytes", bytes.start)?;
            }
        }
    }
    let summary = steps.finish()?;
    if let Some(warning) = summary.warning {
        writeln!(output, "warning: {warning}")?;
    }
    Ok(summary)
}

fn print_header(
    offset: u64,
    Header { format, magic, protection, text, .. }: Header,
    parameters: Option<Parameters>,
    output: &mut impl Write,
) -> io::Result<()> {
    let form = if text { " text" } else { "" };
    write!(output, "{format}{form} stream at byte {offset}: magic {magic:#x}")?;
    if let Some(protection) = protection {
        write!(output, ", mode 0{protection:o}")?;
    }
    match parameters {
        Some(Parameters::Lzw { max_bits, block_mode }) => {
            let mode = if block_mode { "block mode" } else { "no block mode" };
            writeln!(output, ", codes of up to {max_bits} bits, {mode}")?;
        }
        Some(Parameters::Huffman { tree_size, original_size }) => {
            writeln!(output, ", tree of {tree_size} bytes, original of {original_size} bytes")?;
        }
        Some(Parameters::Hc { leaves, original_size }) => {
            writeln!(output, ", tree of {leaves} leaves, original of {original_size} bytes")?;
        }
        None => writeln!(output)?,
    }
    if format == Format::Lz78 || matches!(parameters, Some(Parameters::Lzw { .. })) {
        print_row(["#", "bit", "width", "code", "symbol", "defines", "word"], output)?;
    }
    Ok(())
}

/// Returns the cells of a phrase's row. The web page shows the same cells.
pub(crate) fn phrase_cells(number: u64, phrase: &Phrase) -> [String; 7] {
    let Phrase { bit, width, code, symbol, meaning, defines } = phrase;
    let symbol = symbol.map_or("-".into(), escape::symbol);
    let defines = defines.map_or("-".into(), |entry| entry.code.to_string());
    let [number, bit, width, code] =
        [number, *bit, (*width).into(), (*code).into()].map(|value| value.to_string());
    [number, bit, width, code, symbol, defines, meaning.to_string()]
}

fn print_row(cells: [impl Display; 7], output: &mut impl Write) -> io::Result<()> {
    let [number, bit, width, code, symbol, defines, word] = cells;
    writeln!(output, "{number:>8} {bit:>10} {width:>5} {code:>5}  {symbol:<6} {defines:>7}  {word}")
}

/// Prints the code table. `counts` says how often each symbol occurs in the payload.
fn print_codes(tree: &Tree, counts: &[u64; 256], output: &mut impl Write) -> io::Result<()> {
    writeln!(output, "symbol      count width  code")?;
    let mut codes = tree.codes();
    codes.sort_by_key(|&(symbol, _)| symbol);
    for (symbol, code) in codes {
        let [symbol, count, width, code] = code_cells(symbol, counts[usize::from(symbol)], &code);
        writeln!(output, "{symbol:<6} {count:>10} {width:>5}  {code}")?;
    }
    Ok(())
}

/// Returns the cells of one row of the code table.
pub(crate) fn code_cells(symbol: u8, count: u64, code: &Code) -> [String; 4] {
    [escape::symbol(symbol), count.to_string(), code.bits().len().to_string(), code.to_string()]
}
