//! Making a failing input smaller.

use std::time::{Duration, Instant};

use anyhow::Result;

/// Cuts ever smaller parts out of `input` for as long as it still `fails`, or until `budget` ends.
pub(super) fn shrink(
    mut input: Vec<u8>,
    budget: Duration,
    mut fails: impl FnMut(&[u8]) -> Result<bool>,
) -> Result<Vec<u8>> {
    /// A fault that hangs on the length survives no cut, so each size gets only so many tries.
    const MISSES: usize = 16;
    let start = Instant::now();
    let mut cut = input.len().next_power_of_two();
    while cut > 0 {
        // From the end, because a prefix keeps the parse that showed the fault.
        let (mut end, mut misses) = (input.len(), 0);
        while end >= cut && misses < MISSES && start.elapsed() < budget {
            let smaller = [&input[..end - cut], &input[end..]].concat();
            if fails(&smaller)? {
                input = smaller;
            } else {
                misses += 1;
            }
            end -= cut;
        }
        cut /= 2;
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
    fn finds_the_shortest_length_that_fails() {
        assert_eq!(shrunk(&[0; 131_071], |input| input.len() % 4096 == 4095).len(), 4095);
        assert_eq!(shrunk(&[0; 131_071], |input| input.len() > 777).len(), 778);
    }
}
