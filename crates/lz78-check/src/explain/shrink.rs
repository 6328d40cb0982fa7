//! Making a failing input smaller.

use std::time::{Duration, Instant};

use anyhow::Result;

/// Cuts ever smaller parts out of `input`, and then lowers its bytes of over seven bits, for as
/// long as it still `fails` or until `budget` ends.
pub(super) fn shrink(
    mut input: Vec<u8>,
    budget: Duration,
    mut fails: impl FnMut(&[u8]) -> Result<bool>,
) -> Result<Vec<u8>> {
    let start = Instant::now();
    let mut take_if_failing = |input: &mut Vec<u8>, simpler: Vec<u8>| -> Result<bool> {
        let taken = start.elapsed() < budget && fails(&simpler)?;
        Ok(taken.then(|| *input = simpler).is_some())
    };
    for cut in (0..=input.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        // A fault that hangs on the length survives no cut, so each size gets only so many tries.
        // With one, as for a large input, this is a bisection of the length.
        let mut tries = ((32 << 10) / input.len().max(1)).clamp(1, 16);
        // From the end, because a prefix keeps the parse that showed the fault.
        let mut end = input.len();
        while end >= cut && tries > 0 {
            let smaller = [&input[..end - cut], &input[end..]].concat();
            tries -= usize::from(!take_if_failing(&mut input, smaller)?);
            end -= cut;
        }
    }
    for step in (0..8).rev().map(|power| 1 << power) {
        let highest = input.iter().max().filter(|_| input.len() <= 16);
        if let Some(cap @ 0x7f..) = highest.map(|byte| byte.saturating_sub(step)) {
            let lower = input.iter().map(|&byte| byte.min(cap)).collect();
            take_if_failing(&mut input, lower)?;
        }
    }
    Ok(input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shrunk(input: &[u8], fails: fn(&[u8]) -> bool) -> Vec<u8> {
        shrink(input.to_vec(), Duration::MAX, |input| Ok(fails(input))).unwrap()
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
