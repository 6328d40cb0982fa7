//! Reduces a failing input to a small one that still fails, which is easier to debug.

use anyhow::Result;

/// Returns a simpler version of `input` for which `fails` is still true.
///
/// It first removes chunks, halving the chunk size each round. If at most 16 bytes remain, it then
/// lowers the bytes above 0x7f as far as possible.
pub(super) fn shrink(
    mut input: Vec<u8>,
    mut fails: impl FnMut(&[u8]) -> Result<bool>,
) -> Result<Vec<u8>> {
    let mut try_candidate = |input: &mut Vec<u8>, candidate: Vec<u8>| -> Result<bool> {
        let still_fails = fails(&candidate)?;
        if still_fails {
            *input = candidate;
        }
        Ok(still_fails)
    };
    for chunk_len in (0..=input.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        // Limit the failed attempts for each chunk size, because a bug that depends on the length
        // disappears with every removal. A large input gets one attempt, which makes this a binary
        // search on the length.
        let mut attempts_left = ((32 << 10) / input.len().max(1)).clamp(1, 16);
        // Remove from the end first, because a prefix is parsed into the same phrases as before.
        let mut end = input.len();
        while end >= chunk_len && attempts_left > 0 {
            let smaller = [&input[..end - chunk_len], &input[end..]].concat();
            attempts_left -= usize::from(!try_candidate(&mut input, smaller)?);
            end -= chunk_len;
        }
    }
    for step in (0..8).rev().map(|power| 1 << power) {
        let highest = input.iter().max().filter(|_| input.len() <= 16);
        if let Some(cap @ 0x7f..) = highest.map(|byte| byte.saturating_sub(step)) {
            let lower = input.iter().map(|&byte| byte.min(cap)).collect();
            try_candidate(&mut input, lower)?;
        }
    }
    Ok(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shrunk(input: &[u8], fails: fn(&[u8]) -> bool) -> Vec<u8> {
        shrink(input.to_vec(), |input| Ok(fails(input))).unwrap()
    }

    #[test]
    fn keeps_only_the_bytes_that_matter() {
        let input: Vec<u8> = (0..=255).collect();
        assert_eq!(shrunk(&input, |input| input.contains(&7) && input.contains(&200)), [7, 200]);
    }

    #[test]
    fn finds_the_lowest_byte_that_fails() {
        assert_eq!(shrunk(b"a\xffb", |input| input.iter().any(|&byte| byte >= 0xc3)), [0xc3]);
    }

    #[test]
    fn finds_the_shortest_length_that_fails() {
        assert_eq!(shrunk(&[0; 131_071], |input| input.len() % 4096 == 4095).len(), 4095);
        assert_eq!(shrunk(&[0; 131_071], |input| input.len() > 777).len(), 778);
        assert_eq!(shrunk(&[0; 131_071], |input| input.len() > 70_000).len(), 70_001);
    }
}
