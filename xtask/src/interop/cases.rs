//! The inputs on which programs are compared.

use lz78_model::lz78::EPOCH_PAIRS;
use lz78_model::{data, fixtures};

use super::trial::File;
use crate::phrases::spell;

pub(super) struct Case {
    pub(super) name: String,
    pub(super) file: File,
}

/// Inputs that end at each code width, around a reset and around block edges, and [`kinds`].
pub(super) fn edges() -> Vec<Case> {
    let fixture = |name: &str| (name.to_owned(), fixtures::read(&format!("inputs/{name}")));
    let mut inputs = Vec::from(["a", "aba", "abab", "every-byte", "skewed"].map(fixture));
    let phrases = |count| spell((0..=u16::MAX).map(|word| word.to_be_bytes().to_vec()), count);
    // After 2^k - 2 phrases, STOP is the first code of k + 1 bits.
    for count in (2..16).map(|k| (1 << k) - 2) {
        inputs.push((format!("{count} phrases"), phrases(count)));
    }
    for count in [EPOCH_PAIRS - 1, EPOCH_PAIRS] {
        inputs.push((format!("{count} phrases"), phrases(count)));
        inputs.push((format!("{count} phrases and a byte"), [phrases(count), vec![0]].concat()));
    }
    for edge in [4096, 8192, 128 << 10] {
        let text = |len| (format!("{len} bytes of text"), data::text(1, len));
        inputs.extend((edge - 1..=edge + 1).map(text));
    }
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

/// Enough for threads to cut into pieces.
pub(super) fn large() -> Vec<Case> {
    with_modes([("40 MB of text".into(), data::text(1, 40_000_000))])
}

fn with_modes(inputs: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<Case> {
    let modes = [0o640, 0o600, 0o755, 0o444, 0o644].into_iter().cycle();
    let case = |((name, bytes), mode)| Case { name, file: File { bytes, mode } };
    inputs.into_iter().zip(modes).map(case).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edges_end_at_every_width_and_around_a_reset() {
        let pairs = |case: &Case| lz78_model::lz78::parse(&case.file.bytes).len();
        let counts: Vec<_> = edges().iter().map(pairs).collect();
        for wanted in (1..16).map(|k| (1 << k) - 2).chain([65_532, 65_533, 65_534]) {
            assert!(counts.contains(&wanted), "no input has {wanted} pairs");
        }
    }
}
