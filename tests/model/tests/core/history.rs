//! Tests the point at which a decoder's history is full, and its words move to a word table.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use lz78_core::io::SeekReader;
use lz78_core::{Decoder, Error};
use lz78_model::data::Rng;
use lz78_model::lz78::{self, Pair};
use lz78_model::lzw::{self, Flags};
use lz78_model::with_trailer;

use crate::compare::{assert_same_bytes, check_against_model, decode_split, random_splits};
use crate::seek::read_at;
use crate::threads::assert_threads_agree;

/// About how many bytes of one epoch or segment the history holds.
const HISTORY_LEN: usize = 2_000_000;

/// `count` codes that decode to about `count * chain_len / 4` bytes. They first build a chain of
/// words, each one byte longer than the last, and then choose among all defined words at random.
///
/// `predefined` are the codes that are defined at the start, and `first_new` is the first new one.
fn codes_of_long_words(
    count: usize,
    chain_len: usize,
    predefined: Range<usize>,
    first_new: usize,
    rng: &mut Rng,
) -> Vec<usize> {
    let choose = |index: usize| match index {
        _ if index < 2 * chain_len && (index == 0 || index % 2 == 1) => {
            predefined.start + rng.below(predefined.len())
        }
        _ if index < 2 * chain_len => first_new + index - 2,
        // The newest word is a special case in `.Z`.
        _ if rng.below(10) == 0 => first_new + index - 1,
        _ => first_new + rng.below(index),
    };
    (0..count).map(choose).collect()
}

fn pairs_of_long_words(count: usize, chain_len: usize, rng: &mut Rng) -> Vec<Pair> {
    let codes = codes_of_long_words(count, chain_len, 1..2, 2, rng);
    codes.into_iter().map(|code| (code, rng.byte())).collect()
}

fn segment_of_long_words(
    count: usize,
    chain_len: usize,
    flags: Flags,
    rng: &mut Rng,
) -> Vec<usize> {
    let (first_new, table_size) = (256 + usize::from(flags.block_mode), 1 << flags.max_bits);
    let codes = codes_of_long_words(count, chain_len, 0..256, first_new, rng);
    codes.into_iter().map(|code| code.min(table_size - 1)).collect()
}

/// Asserts that `file` decodes to at least `min_len` bytes, and to the same as the model's in one
/// call, in small pieces, on threads, and after seeks to both sides of the change-over.
fn assert_all_agree(file: &[u8], min_len: usize, case: &str) {
    let whole = check_against_model(file, case);
    assert!(whole.result.is_ok(), "{case}: {:?}", whole.result);
    assert!(whole.data.len() > min_len, "{case}: only {} bytes", whole.data.len());
    decode_split(file, random_splits(0, 3000)).assert_same(&whole, case);
    assert_threads_agree(file, Decoder::new, case).assert_same(&whole, case);

    let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
    let end = whole.data.len() - 9000;
    for offset in [end, HISTORY_LEN - 6000, 1000, HISTORY_LEN + 6000, HISTORY_LEN / 2, end] {
        let (_, found) = read_at(&mut reader, SeekFrom::Start(offset as u64), 9000).unwrap();
        assert_same_bytes(&found, &whole.data[offset..][..9000], &format!("{case} at {offset}"));
    }
}

#[test]
fn lz78_uses_words_from_before_the_change_over() {
    let pairs = pairs_of_long_words(9000, 1200, &mut Rng::new(0));
    assert_all_agree(&lz78::write(&pairs), HISTORY_LEN + 100_000, "binary");
    assert_all_agree(&lz78::write_text(&pairs), HISTORY_LEN + 100_000, "text");
}

#[test]
fn the_next_lz78_epoch_returns_to_the_history() {
    let mut rng = Rng::new(1);
    let mut pairs = pairs_of_long_words(65_533, 140, &mut rng);
    pairs.extend(pairs_of_long_words(9000, 1200, &mut rng));
    let file = with_trailer(&lz78::write(&pairs));
    assert_all_agree(&file, 2 * HISTORY_LEN + 200_000, "two epochs");
}

#[test]
fn z_uses_words_from_before_the_change_over() {
    // The table of 13 bits becomes complete after the change-over, and that of 12 bits before it.
    for (max_bits, block_mode) in [(16, true), (16, false), (13, true), (12, true)] {
        let flags = Flags { max_bits, block_mode };
        let codes = segment_of_long_words(9000, 1200, flags, &mut Rng::new(2));
        assert_all_agree(&lzw::write(&codes, flags), HISTORY_LEN + 100_000, &format!("{flags:?}"));
    }
}

#[test]
fn the_next_z_segment_returns_to_the_history() {
    let (flags, mut rng) = (Flags { max_bits: 16, block_mode: true }, Rng::new(3));
    let segments = [(9000, 1200), (500, 1), (9000, 1200)]
        .map(|(count, chain_len)| segment_of_long_words(count, chain_len, flags, &mut rng));
    assert_all_agree(&lzw::write(&segments.join(&256), flags), 2 * HISTORY_LEN, "three segments");
}

/// A run of one byte has the longest words that fit in the history, of almost 2,000 bytes. Each
/// file ends, with a short word and then an undefined code, at a different word near the last.
#[test]
fn damage_is_found_on_both_sides_of_the_change_over() {
    for count in (1994..=2002).step_by(2) {
        let run = (1..=count).map(|code| (code, b'a'));
        let pairs: Vec<_> = run.chain([(3, b'b'), (count + 3, 0)]).collect();
        let run = [b'a'.into()].into_iter().chain(257..256 + count);
        let codes: Vec<_> = run.chain([258, 257 + count + 1]).collect();

        let z_file = lzw::write(&codes, Flags { max_bits: 16, block_mode: true });
        for (file, last_word) in [(lz78::write(&pairs), b"aab"), (z_file, b"aaa")] {
            let outcome = check_against_model(&file, &format!("{count} words"));
            assert!(matches!(outcome.result, Err(Error::UndefinedCode { .. })), "{count} words");
            assert_eq!(outcome.data.len(), count * (count + 1) / 2 + 3);
            assert!(outcome.data.ends_with(last_word));
        }
    }
}
