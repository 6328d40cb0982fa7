//! Damages correct outputs in one way each, and checks what is said about them.

use std::cell::OnceCell;

use super::*;
use crate::cases::case::{Case, DEFAULT_MODE};
use crate::cases::inputs;
use crate::cases::locate::body_start;
use crate::run::sandbox::FileData;

/// Changes a correct output, and the words that its explanation must have.
type Example = (fn(&mut Vec<u8>), &'static str);

fn original() -> Vec<u8> {
    inputs::random_letters(b"abcdefgh", 1, 20_000)
}

fn spec(format: Format) -> FormatSpec {
    FormatSpec { format, magic: format.magics()[0] }
}

#[track_caller]
fn assert_explained(format: Format, role: Role, examples: &[Example]) {
    for (damage, expected) in examples {
        let encoded = spec(format).encode(&original(), DEFAULT_MODE);
        let (mut bytes, failure) = match role {
            Role::Encoder => (encoded.clone(), Failure::WrongEncoding),
            Role::Decoder => (original(), Failure::WrongBytes { at: 0, len: 0, expected: 0 }),
        };
        damage(&mut bytes);
        let trial = Trial {
            role,
            case: Case::new(original()),
            encoded,
            output: Some(FileData { bytes, mode: DEFAULT_MODE }),
            failure: Some(failure),
            exited_cleanly: true,
            printed: Vec::new(),
            stats: OnceCell::new(),
            diagnosis: OnceCell::new(),
        };
        let texts =
            Vec::from_iter(explain(spec(format), &trial).into_iter().map(|found| found.text));
        assert!(matches!(&texts[..], [text] if text.contains(expected)), "{expected}: {texts:?}");
    }
}

#[test]
fn each_part_of_a_huffman_file() {
    assert_explained(
        Format::Huffman,
        Role::Encoder,
        &[
            (|file| file.clear(), "The output file is empty"),
            (|file| file.insert(0, b'\n'), "The magic number must come first, but is at byte 1"),
            (|file| file[0] = 0, "ad bb ef be, but starts with 00 bb ef be"),
            (
                |file| file[6] += 3,
                "tree_size (bytes 6 and 7) is 32, but the dump has 10 leaves and 29",
            ),
            (
                |file| file[8] += 1,
                "file_size (bytes 8 to 15) is 20001, but the input has 20000 bytes",
            ),
            (|file| file.insert(16, 0), "It must take 16 bytes, but the tree starts at byte 17"),
            (|file| file.truncate(16), "No tree follows"),
            (|file| file[16] = b'l', "must follow the header and start with 'L'"),
            (
                |file| *file.iter_mut().find(|byte| **byte == b'a').unwrap() = b'z',
                "no leaf for 'a'",
            ),
            (|file| file.truncate(body_start(file)), "Is the input rewound"),
            (
                |file| file[45..].iter_mut().for_each(|byte| *byte = !*byte),
                "1 for left and 0 for right",
            ),
            (|file| file[45 + 4096..].fill(0), "correct for one block of 4096 bytes"),
            (|file| _ = file.pop(), "lacks the last byte"),
        ],
    );
}

#[test]
fn a_lost_end_is_not_blamed_on_a_symbol_that_occurs_only_there() {
    let original = [&original()[..], b"z"].concat();
    let file = spec(Format::Huffman).encode(&original, DEFAULT_MODE);
    let tree = tree_dump::find_trees(Format::Huffman, &file, 16).pop().unwrap();
    let finding = payload::explain(&tree, &original, &file[..file.len() - 1]).unwrap();
    assert!(finding.text.contains("lacks the last byte"), "{}", finding.text);
}

#[test]
fn each_part_of_an_hc_file() {
    assert_explained(
        Format::Hc,
        Role::Encoder,
        &[
            (|file| file[2] += 1, "filesize (bytes 2 to 5) is 20001"),
            (|file| file[6] = 0, "num_leaves (bytes 6 and 7) is 0, but the tree has 10 leaves"),
            (|file| file.iter_mut().for_each(|byte| *byte = byte.reverse_bits()), "reverse order"),
        ],
    );
}

#[test]
fn each_part_of_an_lz78_file() {
    fn encode(original: &[u8]) -> Vec<u8> {
        spec(Format::Lz78).encode(original, DEFAULT_MODE)
    }
    assert_explained(
        Format::Lz78,
        Role::Encoder,
        &[
            (|file| file.truncate(8), "no pair follows"),
            (|file| file[8] ^= 4, "Where codes take 2 bits, pair #1 is"),
            (|file| *file = encode(&original()[1..]), "they encode skips 1 byte"),
            (|file| *file = encode(&original()[..4096]), "lacks the last 15904 bytes"),
            (|file| _ = file.splice(4104..4104, [0xee; 99]), "99 bytes of garbage"),
            (|file| file.extend([0; 9]), "goes on after its end with 9 bytes"),
        ],
    );
}

#[test]
fn a_decoders_output() {
    assert_explained(
        Format::Huffman,
        Role::Decoder,
        &[
            (|data| data.clear(), "writes nothing"),
            (|data| _ = data.pop(), "as many symbols as the header says"),
            (|data| data.truncate(16_384), "The last write must have 3616 bytes"),
            (|data| data.insert(0, 0), r#"has an extra 1 byte, "\x00", at byte 0"#),
            (
                |data| _ = data.remove(4096),
                "correct for one block of 4096 bytes. Then it skips 1 byte",
            ),
            (
                |data| data.iter_mut().for_each(|byte| *byte = b'b'.max(*byte)),
                "has 'b' for every 'a'",
            ),
        ],
    );
}
