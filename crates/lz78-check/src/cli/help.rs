//! The text that `-h` and `--help` print around the list of flags.

use lz78_inspect::internal::KnownBug;

use crate::report::wrap;

pub(super) const LONG_ABOUT: &str = "\
Test your own LZ78, Huffman, HC or .Z programs, and explain their failures.

Each program is tested on its own, and is run as `PROGRAM -i input -o output`.
An encoder passes if its output decodes to its input, so any valid choice of
phrases or tree is accepted, unless it needs over twice the course's size for
an input that compresses well. A program also fails a case if it hangs, writes
without end, reads standard input, changes its input file or leaves a process
running.

If a program fails and the folder has C sources and a Makefile, a copy is built
with sanitizers to find the faulty line. This needs clang or gcc.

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
        text += &format!("\n  {}", bug.name());
        // Indent it like the description of a flag.
        text.extend(wrap(bug.description(), 70).lines().map(|line| format!("\n          {line}")));
    }
    text
}
