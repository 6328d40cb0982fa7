//! The test suite: the cases that every program is given, in named categories.

use lz78_bitio::BLOCK;
use lz78_core::Format;
use lz78_core::lz78::NextCode;

use crate::cases::case::{Case, CaseVariant, Role};
use crate::cases::format_spec::FormatSpec;
use crate::cases::inputs::{self, EPOCH_PAIRS, NamedInput};

/// A set of related cases. It is one row of the summary, and one test in Gradescope's results.
pub(crate) struct Category {
    pub(crate) name: &'static str,
    /// Each case with its name.
    pub(crate) cases: Vec<(String, Case)>,
}

/// Returns the suite for one program.
pub(crate) fn categories(spec: FormatSpec, role: Role) -> Vec<Category> {
    let format = spec.format;
    let mut categories = vec![
        data_category(
            "Small inputs",
            ["", "a", "aa", "ab", "aba", "abc", "abab", "banana"].map(quoted),
        ),
        data_category("Byte values", byte_values()),
        data_category("Block edges", block_edges(format)),
    ];
    if format.is_huffman() {
        categories.push(long_codes(role));
    } else {
        categories.push(data_category("Code widths", inputs::at_each_width()));
        categories.push(data_category("Full dictionary", inputs::around_a_reset()));
    }
    categories.push(data_category("Large inputs", large_inputs()));

    let variant_case = |name: String, variant| (name, Case::new(inputs::text(1, 60)).with(variant));
    if spec.stores_mode() {
        // The last mode has bits that the usual umask removes.
        let modes = [0o600, 0o640, 0o755, 0o666];
        let cases =
            modes.map(|mode| variant_case(format!("mode {mode:04o}"), CaseVariant::Mode(mode)));
        categories.push(Category { name: "Modes", cases: cases.into() });
    }
    let cases = vec![
        variant_case("a new output".into(), CaseVariant::NewOutput),
        variant_case("a read-only input".into(), CaseVariant::ReadOnlyInput),
    ];
    categories.push(Category { name: "Opening files", cases });
    categories
}

/// Returns a short text that has no special property, for testing something other than the data.
pub(crate) fn ordinary_case() -> Case {
    Case::new(inputs::text(1, 1234))
}

/// Creates a category of cases that have no variant.
fn data_category(name: &'static str, originals: impl IntoIterator<Item = NamedInput>) -> Category {
    let cases = originals.into_iter().map(|(name, original)| (name, Case::new(original)));
    Category { name, cases: cases.collect() }
}

fn quoted(text: &str) -> NamedInput {
    (format!("{text:?}"), text.into())
}

fn byte_values() -> impl Iterator<Item = NamedInput> {
    let between = |byte: u8| (format!("{byte:#04x} between letters"), vec![b'a', byte, b'b']);
    [0, b'\n', 0x7f, 0x80, 0xff].map(between).into_iter().chain([
        ("100 zeros".into(), vec![0; 100]),
        ("bytes up to 0x7f".into(), (0..=0x7f).collect()),
        ("every byte".into(), (0..=0xff).collect()),
    ])
}

fn block_edges(format: Format) -> impl Iterator<Item = NamedInput> {
    let whole =
        filling_whole_blocks(format, 1).map(|input| ("whole blocks when encoded".into(), input));
    let others = [
        ("3000 bytes of noise".into(), inputs::noise(1, 3000)),
        ("6000 bytes of noise".into(), inputs::noise(1, 6000)),
        ("30000 bytes of two letters".into(), inputs::random_letters(b"ab", 1, 30_000)),
    ];
    inputs::around_blocks().chain(others).chain(whole)
}

/// Returns the `nth` input, counted from 1, whose encoding exactly fills the encoder's 4096-byte
/// blocks, so that nothing is left for a last partial write. `None` for `.Z`.
pub(crate) fn filling_whole_blocks(format: Format, nth: usize) -> Option<Vec<u8>> {
    const BLOCK_BITS: usize = 8 * BLOCK;
    /// The bits of HC's header and of a tree with three leaves, which share a buffer with the
    /// codes.
    const HC_PREFIX_BITS: usize = 64 + 29;
    match format {
        Format::Lz78 => {
            // Find the numbers of phrases after which STOP ends on a block boundary.
            let (mut next, mut bits) = (NextCode::new(), 0);
            let mut counts = (0..EPOCH_PAIRS).filter(|_| {
                bits += next.width() as usize + 8;
                next.advance();
                bits % BLOCK_BITS == 0
            });
            counts.nth(nth - 1).map(inputs::phrases)
        }
        // If the input has only one distinct byte, that byte's code is one bit long.
        Format::Huffman => Some(vec![b'a'; nth * BLOCK_BITS]),
        Format::Hc => Some(vec![b'a'; nth * BLOCK_BITS - HC_PREFIX_BITS]),
        _ => None,
    }
}

fn long_codes(role: Role) -> Category {
    let name = |bits| format!("a code of {bits} bits");
    let cases = match role {
        // Encoders are not tested beyond 64 bits, because the input would have to be 90 TB.
        Role::Encoder => {
            [8, 16, 32].map(|bits| (name(bits + 1), Case::new(inputs::with_long_code(bits)))).into()
        }
        Role::Decoder => {
            [17, 32, 33, 64, 65, 255].map(|bits| (name(bits), deep_tree_case(bits, 0))).into()
        }
    };
    Category { name: "Long codes", cases }
}

/// Returns a decoder case whose longest code has `bits` bits. The original is a run of consecutive
/// byte values that starts at `first`.
pub(crate) fn deep_tree_case(bits: usize, first: u8) -> Case {
    let original: Vec<_> = (0..=bits).map(|level| first.wrapping_add(level as u8)).collect();
    Case::new(original).with(CaseVariant::DeepTree)
}

/// Returns the large inputs. The last two fill the LZ78 and `.Z` dictionaries more than once.
fn large_inputs() -> [NamedInput; 3] {
    let mixed = [inputs::text, inputs::noise, inputs::text].map(|part| part(1, 300_000)).concat();
    [
        ("300000 zeros".into(), vec![0; 300_000]),
        ("330000 bytes of noise".into(), inputs::noise(1, 330_000)),
        ("text and noise".into(), mixed),
    ]
}

#[cfg(test)]
mod tests {
    use lz78_inspect::{Meaning, Step};

    use super::*;
    use crate::cases::locate::steps;

    #[test]
    fn whole_blocks_end_on_the_last_bit_of_a_block() {
        for (format, start) in [(Format::Lz78, 8), (Format::Huffman, 24), (Format::Hc, 0)] {
            for nth in [1, 2] {
                let spec = FormatSpec { format, magic: format.magics()[0] };
                let file = spec.encode(&filling_whole_blocks(format, nth).unwrap(), 0o644);
                let end = match steps(&file).last() {
                    Some(Step::Symbol { bit, width, .. }) => bit + u64::from(width),
                    Some(Step::Phrase(stop)) if stop.meaning == Meaning::Stop => {
                        stop.bit + u64::from(stop.width) + 8
                    }
                    other => panic!("{other:?}"),
                };
                assert_eq!(end % (8 * 4096), 8 * start, "{format}");
            }
        }
    }
}
