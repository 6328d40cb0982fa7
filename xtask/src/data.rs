//! Generated inputs. Each is the same on every run.

use std::io::Write;

use fastrand::Rng;

/// The number of phrases at which LZ78 empties its dictionary.
pub(crate) const EPOCH: usize = 65_533;

pub(crate) fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
}

/// Stretches of text, of records and of noise, so that a dictionary fills and goes stale.
pub(crate) fn mixed(len: usize) -> Vec<u8> {
    const STRETCH: usize = 256 << 10;
    let mut rng = Rng::with_seed(2);
    let mut word = || (0..rng.usize(2..10)).map(|_| rng.lowercase()).collect::<String>();
    let words: Vec<_> = (0..4096).map(|_| word()).collect();

    let mut bytes = Vec::with_capacity(len);
    while bytes.len() < len {
        // A uniform exponent gives ranks that follow Zipf's law, as the words of a language do.
        let word = &words[2f64.powf(rng.f64() * 12.0) as usize - 1];
        let at = bytes.len();
        match at / STRETCH % 8 {
            0 | 1 | 3 | 4 | 6 => write!(bytes, "{word} "),
            2 | 7 => writeln!(bytes, r#"<row id="{}" name="{word}" open="true"/>"#, at / 64),
            _ => bytes.write_all(&rng.u64(..).to_le_bytes()),
        }
        .expect("a Vec takes every write");
    }
    bytes.truncate(len);
    bytes
}

/// The input whose LZ78 parse is the first `phrases` distinct prefixes of `words`.
///
/// Words that share a prefix must be neighbours, and `phrases` at most one more than [`EPOCH`].
pub(crate) fn spell(words: impl IntoIterator<Item = Vec<u8>>, phrases: usize) -> Vec<u8> {
    let (mut bytes, mut previous, mut left) = (Vec::new(), Vec::new(), phrases);
    for word in words {
        let known = word.iter().zip(&previous).take_while(|(a, b)| a == b).count();
        for end in (known + 1..=word.len()).take(left) {
            bytes.extend_from_slice(&word[..end]);
            left -= 1;
        }
        if left == 0 {
            break;
        }
        previous = word;
    }
    assert_eq!(left, 0, "too few words");
    bytes
}
