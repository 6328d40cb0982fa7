//! The text that `-h` and `--help` print around the list of flags.

use lz78_inspect::internal::KnownBug;

pub(super) const LONG_ABOUT: &str = "\
Test your own LZ78, Huffman, HC or .Z programs, and explain their failures.

Each program is tested on its own, and is run as `PROGRAM -i input -o output`.
An encoder passes if its output decodes to its input, so any valid choice of
phrases or tree is accepted. A program also fails a case if it hangs, writes
without end, reads standard input, changes its input file or leaves a process
running.

Standard input and output, -v and overwriting a longer file are tried too, but
do not count, because not every year's assignment requires them.

The programs run with your rights. The tester protects against accidents, not
against malicious code.";

pub(super) const EXAMPLES: &str = "\
Examples:
  lz78-check .                          Test the programs in this folder
  lz78-check --format huffman build     Require one format
  lz78-check --json . > results.json    Grade a submission for Gradescope

The files of failures are saved in ./lz78-failures, unless you give --keep.";

const EXIT_STATUS: &str = "\
Exit status:
  0 if every case passes, 1 if a case fails, 2 if nothing could be tested.";

/// Returns the end of `--help`, which lists every known bug.
pub(super) fn after_long_help() -> String {
    let mut text = format!("{EXAMPLES}\n\n{EXIT_STATUS}\n\nKnown bugs:");
    for bug in KnownBug::ALL {
        text += &format!("\n  {}\n{}", bug.name(), indent_and_wrap(bug.description()));
    }
    text
}

/// Wraps `text` to 80 columns, indented like the description of a flag.
fn indent_and_wrap(text: &str) -> String {
    const INDENT: &str = "          ";
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= 80 => *line += &format!(" {word}"),
            _ => lines.push(format!("{INDENT}{word}")),
        }
    }
    lines.join("\n")
}
