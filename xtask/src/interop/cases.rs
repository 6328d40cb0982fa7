//! The inputs on which programs are compared.

use lz78_check::internal::{File, Outcome, around_a_reset, around_blocks, at_each_width};
use lz78_model::{data, fixtures};

pub(super) struct Case {
    pub(super) name: String,
    pub(super) file: File,
}

pub(super) fn files(cases: &[Case]) -> Vec<Outcome> {
    cases.iter().map(|case| Ok(case.file.clone())).collect()
}

/// Inputs that end at each code width, around a reset and around block edges, and [`kinds`].
pub(super) fn edges() -> Vec<Case> {
    let fixture = |name: &str| (name.to_owned(), fixtures::read(&format!("inputs/{name}")));
    let mut inputs = Vec::from(["a", "aba", "abab", "every-byte", "skewed"].map(fixture));
    inputs.extend(at_each_width().chain(around_a_reset()).chain(around_blocks()));
    with_modes(inputs).into_iter().chain(kinds()).collect()
}

/// One input of each kind. The last two fill every dictionary more than once.
pub(super) fn kinds() -> Vec<Case> {
    with_modes([
        ("empty".into(), Vec::new()),
        ("banana".into(), b"banana".to_vec()),
        ("zeros".into(), vec![0; 300_000]),
        ("noise".into(), data::noise(1, 330_000)),
        (
            "text and noise".into(),
            [data::text, data::noise, data::text].map(|f| f(1, 400_000)).concat(),
        ),
    ])
}

/// Several LZ78 epochs, of which the middle can be damaged.
pub(super) fn epochs() -> Vec<Case> {
    with_modes([("noise".into(), data::noise(1, 800_000))])
}

/// Enough for threads to cut into pieces, in both directions.
pub(super) fn large() -> Vec<Case> {
    with_modes([("24 MB of text".into(), data::text(1, 24_000_000))])
}

fn with_modes(inputs: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<Case> {
    let modes = [0o640, 0o600, 0o755, 0o444, 0o644].into_iter().cycle();
    let case = |((name, bytes), mode)| Case { name, file: File { bytes, mode } };
    inputs.into_iter().zip(modes).map(case).collect()
}
