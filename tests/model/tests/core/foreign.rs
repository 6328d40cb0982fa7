//! Tests decoding of valid files that our encoders never write, but other people's might.

use lz78_model::data::{self, Rng};
use lz78_model::huffman::{self, Tree};
use lz78_model::{hc, lz78, lzw};

use crate::compare::{assert_same_bytes, check_against_model};
use crate::support::threads;

fn assert_decodes_to(file: &[u8], data: &[u8], case: &str) {
    let outcome = check_against_model(file, case);
    assert_eq!(outcome.result.unwrap().warning, None, "{case}");
    assert_same_bytes(&outcome.data, data, case);
}

/// Asserts that `data`, encoded with `tree`, decodes correctly on one thread and on several.
///
/// The fast decoder starts at several guessed offsets at once, and then checks that the parts line
/// up. `data` has to be long to exercise that. A second stream is appended, to check that the
/// decoder does not read it as more symbols of the first.
fn assert_tree_works(tree: &Tree, data: &[u8], case: &str) {
    let file = huffman::encode_with(tree, data);
    assert_decodes_to(&file, data, case);
    let mut output = Vec::new();
    let twice = [file, hc::encode_with(tree, data)].concat();
    lz78_core::io::decode(&twice[..], &mut output, Default::default(), threads(3)).unwrap();
    assert_same_bytes(&output, &data.repeat(2), case);
}

fn symbols(count: usize) -> Vec<u8> {
    (0..=255).take(count).collect()
}

/// `length` random bytes, uniformly distributed in `0..symbols`.
fn uniform(seed: u64, symbols: usize, length: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    (0..length).map(|_| rng.below(symbols) as u8).collect()
}

#[test]
fn huffman_codes_of_equal_length_which_never_resynchronise() {
    for bits in 1..=8 {
        let tree = Tree::with_shape(&symbols(1 << bits), &mut |leaves| leaves / 2);
        assert_tree_works(&tree, &uniform(1, 1 << bits, 300_001), &format!("{bits} bits"));
    }
}

#[test]
fn huffman_codes_of_nearly_equal_length_which_resynchronise_slowly() {
    for count in [7, 33, 127, 129, 255] {
        let tree = Tree::with_shape(&symbols(count), &mut |leaves| leaves / 2);
        assert_tree_works(&tree, &uniform(2, count, 300_000), &format!("{count} leaves"));
    }
}

#[test]
fn huffman_codes_whose_lengths_share_a_factor() {
    // Seven codes of three bits and eight of six.
    let mut split = |leaves| match leaves {
        15 => 4,
        11 => 2,
        9 => 1,
        _ => leaves / 2,
    };
    assert_tree_works(
        &Tree::with_shape(&symbols(15), &mut split),
        &uniform(3, 15, 500_000),
        "3 and 6",
    );
}

#[test]
fn huffman_codes_of_up_to_255_bits() {
    let leaning_right = Tree::with_shape(&symbols(256), &mut |_| 1);
    let leaning_left = Tree::with_shape(&symbols(256), &mut |leaves| leaves - 1);
    // The code lengths differ greatly from one part of this input to the next.
    let uneven = [vec![0; 300_000], vec![255; 4000], data::skewed(1, 200_000), vec![254; 2000]];
    assert_tree_works(&leaning_right, &uneven.concat(), "uneven");
    assert_tree_works(&leaning_right, &data::noise(2, 15_000), "right");
    assert_tree_works(&leaning_left, &data::noise(3, 15_000), "left");
}

#[test]
fn huffman_runs_of_one_code_which_never_resynchronise() {
    let tree = Tree::with_shape(&symbols(40), &mut |_| 1);
    for symbol in [0, 2, 10, 11, 12, 39] {
        let data = [&[1][..], &vec![symbol; 1_600_000 / (usize::from(symbol) + 4)]].concat();
        assert_tree_works(&tree, &data, &format!("symbol {symbol}"));
    }
}

#[test]
fn huffman_trees_of_any_shape() {
    for seed in 0..40 {
        let mut rng = Rng::new(seed);
        // The format allows the same symbol at more than one leaf.
        let leaves = data::noise(seed, 2 + rng.below(255));
        let tree = Tree::with_shape(&leaves, &mut |count| rng.size(count));
        let length = if seed % 4 == 0 { 200_000 } else { rng.size(30_000) };
        let data: Vec<u8> = (0..length).map(|_| leaves[rng.size(leaves.len()) - 1]).collect();
        assert_tree_works(&tree, &data, &format!("seed {seed}"));
    }
}

#[test]
fn lz78_parses_that_are_not_greedy() {
    let data = [data::mixed(1, 200_000), vec![7; 100_000]].concat();
    for longest in [1, 2, 9, 17, 300] {
        let mut rng = Rng::new(0);
        let pairs = lz78::parse_with(&data, || 1 + rng.below(longest));
        assert_decodes_to(&lz78::write(&pairs), &data, &format!("phrases up to {longest}"));
    }
}

#[test]
fn lz78_streams_that_end_at_an_epoch_boundary() {
    for length in lz78::EPOCH_PAIRS - 1..=lz78::EPOCH_PAIRS + 1 {
        let data = data::text(1, length);
        let pairs = lz78::parse_with(&data, || 1);
        assert_decodes_to(&lz78::write(&pairs), &data, &format!("{length} pairs"));
        assert_decodes_to(&lz78::write_text(&pairs), &data, &format!("{length} pairs as text"));
    }
}

#[test]
fn lz78_text_with_any_white_space() {
    let data = data::text(1, 3000);
    let file = lz78::encode_text(&data);
    let (start, fields) = file.split_at(lz78::HEADER_SIZE + 1);
    let mut rng = Rng::new(0);
    let mut edited = start.to_vec();
    for field in fields.split(|&byte| byte == b' ') {
        edited.extend(field);
        edited.extend((0..rng.size(9)).map(|_| b" \t\r\n"[rng.below(4)]));
    }
    assert_decodes_to(&edited, &data, "edited");
}

#[test]
fn lz78_text_that_starts_with_any_white_space() {
    for data in [&b""[..], b"a", &[0xff; 40], &data::text(1, 300), &data::noise(1, 300)] {
        let file = lz78::encode_text(data);
        let (header, fields) = file.split_at(lz78::HEADER_SIZE);
        for space in ["\t", "\r", "\r\n", "\n", "\x0b", "\x0c", "\t\t", "\r\n  "] {
            let fields = str::from_utf8(fields).unwrap().replace(' ', space);
            assert_decodes_to(&[header, fields.as_bytes()].concat(), data, &format!("{space:?}"));
        }
    }
}

#[test]
fn binary_lz78_that_starts_like_text() {
    let inputs = (0..=u16::MAX).map(u16::to_le_bytes);
    for data in inputs.filter(|[first, _]| matches!(first % 64, 2 | 3)) {
        let file = lz78::encode(&data);
        assert!(b"\t\r".contains(&file[lz78::HEADER_SIZE]));
        assert_eq!(lz78_core::decode(&file).unwrap(), data);
    }
}

#[test]
fn z_at_each_width_with_a_table_that_fills_and_stays_full() {
    let data = [data::text(1, 20_000), data::noise(2, 110_000), data::mixed(3, 30_000)].concat();
    for max_bits in 9..=16 {
        for block_mode in [false, true] {
            let flags = lzw::Flags { max_bits, block_mode };
            let file = lzw::encode_with(&data, flags, |_| false);
            assert_decodes_to(&file, &data, &format!("{flags:?}"));
        }
    }
}

#[test]
fn z_with_clear_at_random_positions() {
    let data = data::mixed(4, 40_000);
    for max_bits in 9..=16 {
        for gap in [2, 50, 3000] {
            let (flags, mut rng) = (lzw::Flags { max_bits, block_mode: true }, Rng::new(0));
            let data = &data[..data.len().min(gap * 500)];
            let file = lzw::encode_with(data, flags, |_| rng.below(gap) == 0);
            assert_decodes_to(&file, data, &format!("{max_bits} bits, one code in {gap}"));
        }
    }
}

#[test]
fn z_with_clear_at_each_position_near_a_change_of_width() {
    let data = data::noise(5, 4000);
    for max_bits in [9, 10, 11, 16] {
        for position in [256, 768, 1792].into_iter().flat_map(|change| change - 9..change + 9) {
            let flags = lzw::Flags { max_bits, block_mode: true };
            let file = lzw::encode_with(&data, flags, |codes| codes == position);
            assert_decodes_to(&file, &data, &format!("{max_bits} bits, CLEAR after {position}"));
        }
    }
}

#[test]
fn z_codes_near_the_last_defined_code() {
    for max_bits in [9, 10] {
        for block_mode in [false, true] {
            for count in [0, 1, 2, 255, 256, 257, 258, 767, 768, 769, 770] {
                for last in (255..=259).chain(510..=513).chain(1022..=1023) {
                    let codes = [vec![usize::from(b'a'); count], vec![last, last]].concat();
                    let flags = lzw::Flags { max_bits, block_mode };
                    check_against_model(
                        &lzw::write(&codes, flags),
                        &format!("{flags:?}, {last} after {count}"),
                    );
                }
            }
        }
    }
}
