//! Runs the library's decoder and holds it against the model. The fuzz targets use this too.

use lz78_core::{Decoder, Error, Summary};
use lz78_model::Damage;
use lz78_model::data::Rng;

/// More than any test decodes on purpose, and little enough that a damaged file cannot take long.
pub(crate) const OUTPUT_LIMIT: u64 = 8 << 20;

/// The bytes that a decoder gave, and how it ended.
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

/// Like `assert_eq!`, without printing megabytes.
#[track_caller]
pub(crate) fn assert_same_bytes(left: &[u8], right: &[u8], case: &str) {
    if left != right {
        let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        panic!("{case}: {} and {} bytes, differing from byte {same}", left.len(), right.len());
    }
}

/// Decodes `file`, asking `split` before each call how much input and how much room to offer.
pub(crate) fn decode_split(mut file: &[u8], mut split: impl FnMut() -> (usize, usize)) -> Outcome {
    let mut decoder = Decoder::new().max_size(OUTPUT_LIMIT);
    let (mut data, mut room) = (Vec::new(), Vec::new());
    let result = loop {
        let (input_size, room_size) = split();
        room.resize(room_size, 0xee);
        let step = match file {
            [] => decoder.finish(&mut room),
            _ => decoder.decode(&file[..input_size.min(file.len())], &mut room),
        };
        let progress = match step {
            Ok(progress) => progress,
            Err(error) => break Err(error),
        };
        data.extend(&room[..progress.produced]);
        if file.is_empty() && progress.done {
            break Ok(decoder.summary());
        }
        let starved = input_size == 0 || room_size == 0;
        assert!(starved || progress.consumed + progress.produced > 0, "the decoder is stuck");
        file = &file[progress.consumed..];
    };
    Outcome { data, result }
}

/// Decodes `file` with all of it at hand and ample room, so that the fast paths run.
pub(crate) fn decode_whole(file: &[u8]) -> Outcome {
    decode_split(file, || (usize::MAX, 4096 + 8 * file.len()))
}

/// Sizes from nothing up to `most`, for input and for room.
pub(crate) fn random_splits(seed: u64, most: usize) -> impl FnMut() -> (usize, usize) {
    let mut rng = Rng::new(seed);
    move || (rng.size(most + 1) - 1, rng.size(most + 1) - 1)
}

/// Checks that `file` decodes as the model says, whole and in pieces, and returns the outcome.
#[track_caller]
pub(crate) fn check_against_model(file: &[u8], case: &str) -> Outcome {
    let whole = decode_whole(file);
    let model = lz78_model::decode_at_most(file, OUTPUT_LIMIT);
    assert_eq!(whole.result.as_ref().err().map(damage), model.damage, "{case}: {:?}", whole.result);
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

fn damage(error: &Error) -> Damage {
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
        error => panic!("the model has no name for {error:?}"),
    }
}
