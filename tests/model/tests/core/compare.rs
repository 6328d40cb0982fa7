//! Runs the library's decoder and compares its result with the model's. The fuzz targets also use
//! this file.

use lz78_core::{Decoder, Error, Summary};
use lz78_model::Damage;
use lz78_model::data::Rng;

/// The limit on decoded bytes. It is above the size of any valid test file, and it stops a damaged
/// file from taking a long time.
pub(crate) const OUTPUT_LIMIT: u64 = 8 << 20;

/// A decoder's output, and its final summary or error.
pub(crate) struct Outcome {
    pub(crate) data: Vec<u8>,
    pub(crate) result: Result<Summary, Error>,
}

impl Outcome {
    #[track_caller]
    pub(crate) fn assert_same(&self, other: &Outcome, case: &str) {
        assert_eq!(self.result, other.result, "{case}");
        assert_same_bytes(&self.data, &other.data, case);
    }
}

/// Like `assert_eq!`, but prints only the lengths and the offset of the first difference.
#[track_caller]
pub(crate) fn assert_same_bytes(left: &[u8], right: &[u8], case: &str) {
    if left != right {
        let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        panic!("{case}: {} and {} bytes, differing from byte {same}", left.len(), right.len());
    }
}

/// Decodes `file` in pieces. Before each call to the decoder, `split` returns how many bytes of
/// input to pass and how large an output buffer to use.
pub(crate) fn decode_split(mut file: &[u8], mut split: impl FnMut() -> (usize, usize)) -> Outcome {
    let mut decoder = Decoder::new().max_size(OUTPUT_LIMIT);
    let (mut data, mut buffer) = (Vec::new(), Vec::new());
    let result = loop {
        let (input_size, buffer_size) = split();
        buffer.resize(buffer_size, 0xee);
        let step = match file {
            [] => decoder.finish(&mut buffer),
            _ => decoder.decode(&file[..input_size.min(file.len())], &mut buffer),
        };
        let progress = match step {
            Ok(progress) => progress,
            Err(error) => break Err(error),
        };
        data.extend(&buffer[..progress.produced]);
        if file.is_empty() && progress.done {
            break Ok(decoder.summary());
        }
        let given_nothing = input_size == 0 || buffer_size == 0;
        assert!(given_nothing || progress.consumed + progress.produced > 0, "the decoder is stuck");
        file = &file[progress.consumed..];
    };
    Outcome { data, result }
}

/// Decodes `file` in one piece and with a large output buffer, so that the fast paths are used.
pub(crate) fn decode_whole(file: &[u8]) -> Outcome {
    decode_split(file, || (usize::MAX, 4096 + 8 * file.len()))
}

/// A `split` function that returns random input and output sizes in `0..=max`.
pub(crate) fn random_splits(seed: u64, max: usize) -> impl FnMut() -> (usize, usize) {
    let mut rng = Rng::new(seed);
    move || (rng.size(max + 1) - 1, rng.size(max + 1) - 1)
}

/// Asserts that the library and the model agree on `file`, whether the library gets it in one piece
/// or in random pieces. Returns the outcome, which may be an error.
#[track_caller]
pub(crate) fn check_against_model(file: &[u8], case: &str) -> Outcome {
    let whole = decode_whole(file);
    let model = lz78_model::decode_at_most(file, OUTPUT_LIMIT);
    assert_eq!(
        whole.result.as_ref().err().map(model_error),
        model.damage,
        "{case}: {:?}",
        whole.result
    );
    if model.damage == Some(Damage::TooLarge) {
        return whole;
    }
    assert_same_bytes(&whole.data, &model.data, case);
    if let Ok(summary) = &whole.result {
        let found = (summary.streams, summary.checksums, summary.warning.is_some());
        assert_eq!(found, (model.streams, model.checksums, model.warning), "{case}");
        assert_eq!(summary.uncompressed, model.data.len() as u64, "{case}");
    }
    let seed = file.iter().map(|&byte| u64::from(byte)).sum();
    decode_split(file, random_splits(seed, file.len() + 1)).assert_same(&whole, case);
    whole
}

/// The error that the model must report when the library reports `error`.
fn model_error(error: &Error) -> Damage {
    match error {
        Error::Empty | Error::BadMagic | Error::Foreign { .. } => Damage::Magic,
        Error::Truncated { .. } => Damage::Truncated,
        Error::UndefinedCode { .. } => Damage::UndefinedCode,
        Error::DataAfterStop { .. } => Damage::DataAfterStop,
        Error::NotADigit { .. } | Error::DigitCount { .. } => Damage::Digit,
        Error::MalformedTree { .. } => Damage::Tree,
        Error::UnsupportedWidth { .. } => Damage::Width,
        Error::Checksum { .. } => Damage::Checksum,
        Error::TooLarge { .. } => Damage::TooLarge,
        error => panic!("the model has no equivalent of {error:?}"),
    }
}
