//! Inputs made to have a chosen LZ78 parse.

/// The input whose LZ78 parse is the first `phrases` distinct prefixes of `words`.
///
/// Words that share a prefix must be neighbours, and the phrases must fit in one epoch.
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
