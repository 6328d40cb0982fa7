//! The cases that every program gets.

use lz78_bitio::BLOCK;
use lz78_core::Format;
use lz78_core::lz78::NextCode;

use crate::case::{Case, Role, Twist};
use crate::data::{self, EPOCH_PAIRS, Named};
use crate::dialect::Dialect;

/// Cases that test one thing, each with its name.
pub(crate) struct Family {
    pub(crate) name: &'static str,
    pub(crate) cases: Vec<(String, Case)>,
}

pub(crate) fn families(dialect: Dialect, role: Role) -> Vec<Family> {
    let format = dialect.format;
    let mut families = vec![
        plain("Small inputs", ["", "a", "aa", "ab", "aba", "abc", "abab", "banana"].map(quoted)),
        plain("Byte values", byte_values()),
        plain("Block edges", block_edges(format)),
    ];
    if format.is_huffman() {
        families.push(long_codes(role));
    } else {
        families.push(plain("Code widths", data::at_each_width()));
        families.push(plain("Full dictionary", data::around_a_reset()));
    }
    families.push(plain("Large inputs", large()));

    let twisted = |name: String, twist| (name, Case::new(data::text(1, 60)).with(twist));
    if dialect.stores_mode() {
        // The usual umask would take bits from the last.
        let modes = [0o600, 0o640, 0o755, 0o666];
        let cases = modes.map(|mode| twisted(format!("mode {mode:04o}"), Twist::Mode(mode)));
        families.push(Family { name: "Modes", cases: cases.into() });
    }
    let cases = vec![
        twisted("a new output".into(), Twist::NewOutput),
        twisted("a read-only input".into(), Twist::ReadOnlyInput),
    ];
    families.push(Family { name: "Opening files", cases });
    families
}

fn plain(name: &'static str, originals: impl IntoIterator<Item = Named>) -> Family {
    let cases = originals.into_iter().map(|(name, original)| (name, Case::new(original)));
    Family { name, cases: cases.collect() }
}

fn quoted(text: &str) -> Named {
    (format!("{text:?}"), text.into())
}

fn byte_values() -> impl Iterator<Item = Named> {
    let between = |byte: u8| (format!("{byte:#04x} between letters"), vec![b'a', byte, b'b']);
    [0, b'\n', 0x7f, 0x80, 0xff].map(between).into_iter().chain([
        ("100 zeros".into(), vec![0; 100]),
        ("bytes up to 0x7f".into(), (0..=0x7f).collect()),
        ("every byte".into(), (0..=0xff).collect()),
    ])
}

fn block_edges(format: Format) -> impl Iterator<Item = Named> {
    let whole = in_whole_blocks(format, 1).map(|it| ("whole blocks when encoded".into(), it));
    let others = [
        ("3000 bytes of noise".into(), data::noise(1, 3000)),
        ("6000 bytes of noise".into(), data::noise(1, 6000)),
        ("30000 bytes of two letters".into(), data::drawn_from(b"ab", 1, 30_000)),
    ];
    data::around_blocks().chain(others).chain(whole)
}

/// The `nth` original, from 1, whose encoding leaves not one bit in the encoder's last block.
pub(crate) fn in_whole_blocks(format: Format, nth: usize) -> Option<Vec<u8>> {
    const BITS: usize = 8 * BLOCK;
    /// HC's header and a tree of three leaves go through the same buffer as its codes.
    const HC_START: usize = 64 + 29;
    match format {
        Format::Lz78 => {
            let (mut next, mut bits) = (NextCode::new(), 0);
            let mut counts = (0..EPOCH_PAIRS).filter(|_| {
                bits += next.width() as usize + 8;
                next.advance();
                bits % BITS == 0
            });
            counts.nth(nth - 1).map(data::phrases)
        }
        // A byte that is alone has a code of one bit.
        Format::Huffman => Some(vec![b'a'; nth * BITS]),
        Format::Hc => Some(vec![b'a'; nth * BITS - HC_START]),
        _ => None,
    }
}

fn long_codes(role: Role) -> Family {
    let name = |bits| format!("a code of {bits} bits");
    let cases = match role {
        // To need a code of over 64 bits, an input would have to have 90 TB.
        Role::Encoder => [8, 16, 32].map(|it| (name(it + 1), Case::new(data::lopsided(it)))).into(),
        Role::Decoder => [17, 32, 33, 64, 65, 255].map(|it| (name(it), deep_tree(it, 0))).into(),
    };
    Family { name: "Long codes", cases }
}

/// A case for a decoder whose longest code has so many `bits`, with bytes from `first` on.
pub(crate) fn deep_tree(bits: usize, first: u8) -> Case {
    let original: Vec<_> = (0..=bits).map(|level| first.wrapping_add(level as u8)).collect();
    Case::new(original).with(Twist::DeepTree)
}

/// The last two fill every dictionary more than once.
fn large() -> [Named; 3] {
    let mixed = [data::text, data::noise, data::text].map(|part| part(1, 300_000)).concat();
    [
        ("300000 zeros".into(), vec![0; 300_000]),
        ("330000 bytes of noise".into(), data::noise(1, 330_000)),
        ("text and noise".into(), mixed),
    ]
}

#[cfg(test)]
mod tests {
    use lz78_inspect::{Meaning, Step};

    use super::*;
    use crate::encoded::steps;

    #[test]
    fn whole_blocks_end_on_the_last_bit_of_a_block() {
        for (format, start) in [(Format::Lz78, 8), (Format::Huffman, 24), (Format::Hc, 0)] {
            for nth in [1, 2] {
                let dialect = Dialect { format, magic: format.magics()[0] };
                let file = dialect.encode(&in_whole_blocks(format, nth).unwrap(), 0o644);
                let end = match steps(&file).last() {
                    Some(Step::Symbol { bit, width, .. }) => bit + u64::from(width),
                    Some(Step::Phrase(it)) if it.meaning == Meaning::Stop => {
                        it.bit + u64::from(it.width) + 8
                    }
                    other => panic!("{other:?}"),
                };
                assert_eq!(end % (8 * 4096), 8 * start, "{format}");
            }
        }
    }
}
