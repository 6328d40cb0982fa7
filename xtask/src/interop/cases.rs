//! The sets of inputs that the platforms encode and decode.

use lz78_check::internal::{FileData, Outcome, around_a_reset, around_blocks, at_each_width};
use lz78_model::{data, fixtures};

/// An input file, with a name for failure messages.
pub(super) struct InputCase {
    pub(super) name: String,
    pub(super) file: FileData,
}

/// The files of `cases`, in the form that `batch::convert` takes.
pub(super) fn files(cases: &[InputCase]) -> Vec<Outcome> {
    cases.iter().map(|case| Ok(case.file.clone())).collect()
}

/// Everything in [`basic`], plus small fixtures and inputs that end at each code width, on either
/// side of a dictionary reset, and on either side of an I/O block boundary.
pub(super) fn boundaries() -> Vec<InputCase> {
    let fixture = |name: &str| (name.to_owned(), fixtures::read(&format!("inputs/{name}")));
    let mut inputs = Vec::from(["a", "aba", "abab", "every-byte", "skewed"].map(fixture));
    inputs.extend(at_each_width().chain(around_a_reset()).chain(around_blocks()));
    with_modes(inputs).into_iter().chain(basic()).collect()
}

/// One input for each kind of data. The last two fill every format's dictionary more than once.
pub(super) fn basic() -> Vec<InputCase> {
    with_modes([
        ("empty".into(), Vec::new()),
        ("banana".into(), b"banana".to_vec()),
        ("zeros".into(), vec![0; 300_000]),
        ("noise".into(), data::noise(1, 330_000)),
        (
            "text and noise".into(),
            [data::text, data::noise, data::text].map(|generate| generate(1, 400_000)).concat(),
        ),
    ])
}

/// An input of just over five LZ78 epochs, for seeking into the middle or damaging it.
pub(super) fn several_epochs() -> Vec<InputCase> {
    with_modes([("noise".into(), data::noise(1, 800_000))])
}

/// An input that is large enough to be split between threads, for both encoding and decoding.
pub(super) fn large() -> Vec<InputCase> {
    with_modes([("24 MB of text".into(), data::text(1, 24_000_000))])
}

/// Gives the inputs a variety of permissions, so that a mode that is not restored is noticed.
fn with_modes(inputs: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<InputCase> {
    let modes = [0o640, 0o600, 0o755, 0o444, 0o644].into_iter().cycle();
    let case = |((name, bytes), mode)| InputCase { name, file: FileData { bytes, mode } };
    inputs.into_iter().zip(modes).map(case).collect()
}
