//! `--dump`: a file as tables.

use std::fmt::Display;
use std::io::{self, BufRead, Write};

use lz78_core::huffman::Code;
use lz78_core::{Format, Header};

use crate::checked::Checked;
use crate::gap::{self, Gap};
use crate::huffman::{Head, read_symbol};
use crate::lz78::{Layout, PairReader};
use crate::lzw::CodeReader;
use crate::phrase::{Meaning, PhraseReader};
use crate::scanner::Scanner;
use crate::show;

/// Prints each stream of `input` as far as it can be read. Damage is then the error.
pub fn dump(input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let mut input = Checked::new(input);
    let mut file = Scanner::new(&mut input, 0);
    let mut next = gap::header(&mut file)?;
    while let Some(header) = next
        && print_stream(header, &mut file, &mut output)?
    {
        let gap = Gap::read(&mut file, header)?;
        if let Some(trailer) = gap.trailer {
            let len = trailer.end - trailer.start;
            writeln!(output, "checksum trailer at byte {}: {len} bytes", trailer.start)?;
        }
        next = gap.next;
    }
    input.finish()?.warning.map_or(Ok(()), |warning| writeln!(output, "warning: {warning}"))
}

/// `true` if the stream has an end, after which another may come.
fn print_stream(header: Header, file: &mut Scanner, output: &mut impl Write) -> io::Result<bool> {
    let Header { format, magic, protection, text, .. } = header;
    let form = if text { " text" } else { "" };
    write!(output, "{format}{form} stream at byte {}: magic {magic:#x}", file.offset())?;
    if let Some(protection) = protection {
        write!(output, ", mode 0{protection:o}")?;
    }
    match format {
        Format::Lz78 => {
            writeln!(output)?;
            print_steps(PairReader::new(file, text, Layout::default()), file, output)
        }
        Format::Lzw if let Some(codes) = CodeReader::new(file)? => {
            let mode = if codes.layout.block_mode() { "block mode" } else { "no block mode" };
            writeln!(output, ", codes of up to {} bits, {mode}", codes.layout.max_bits())?;
            print_steps(codes, file, output)
        }
        Format::Huffman if let Some(head) = Head::read(file)? => {
            let Head { size, dump_size, .. } = head;
            writeln!(output, ", tree of {dump_size} bytes, original of {size} bytes")?;
            print_codes(&head, file, output)
        }
        _ => writeln!(output).map(|()| false),
    }
}

fn print_steps(
    mut steps: impl PhraseReader,
    file: &mut Scanner,
    output: &mut impl Write,
) -> io::Result<bool> {
    print_row(output, [&"#", &"bit", &"width", &"code", &"symbol", &"defines", &"word"])?;
    let mut number = 0u64;
    while let Some(step) = steps.read(file)? {
        number += 1;
        let symbol = step.symbol.map_or("-".into(), show::symbol);
        let defines = step.defines.map_or("-".into(), |entry| entry.code.to_string());
        let cells: [&dyn Display; _] =
            [&number, &step.bit, &step.width, &step.code, &symbol, &defines, &step.meaning];
        print_row(output, cells)?;
        if let Meaning::Stop | Meaning::Undefined = step.meaning {
            return Ok(step.meaning == Meaning::Stop);
        }
        if steps.accept(&step) {
            writeln!(output, "the dictionary is emptied")?;
        }
    }
    Ok(false)
}

fn print_row(output: &mut impl Write, cells: [&dyn Display; 7]) -> io::Result<()> {
    let [number, bit, width, code, symbol, defines, word] = cells;
    writeln!(output, "{number:>8} {bit:>10} {width:>5} {code:>5}  {symbol:<6} {defines:>7}  {word}")
}

/// The code table, with how often the payload has each symbol.
fn print_codes(head: &Head, file: &mut Scanner, output: &mut impl Write) -> io::Result<bool> {
    let tree = match head.tree() {
        Ok(tree) => tree,
        Err(at) => {
            writeln!(output, "the tree up to the damage: \"{}\"", head.dump[..at].escape_ascii())?;
            return Ok(false);
        }
    };
    let (start, mut code) = (file.bit(), Code::new());
    let (mut counts, mut symbols) = ([0u64; 256], 0);
    while symbols < head.size
        && let Some(symbol) = read_symbol(file, &tree, &mut code)?
    {
        counts[usize::from(symbol)] += 1;
        symbols += 1;
    }
    writeln!(output, "symbol      count width  code")?;
    let mut codes = tree.codes();
    codes.sort_by_key(|&(symbol, _)| symbol);
    for (symbol, code) in codes {
        let (count, width) = (counts[usize::from(symbol)], code.bits().len());
        writeln!(output, "{:<6} {count:>10} {width:>5}  {code}", show::symbol(symbol))?;
    }
    let bits = file.bit() - start;
    writeln!(output, "payload at byte {}: {symbols} symbols in {bits} bits", start / 8)?;
    Ok(symbols == head.size)
}
