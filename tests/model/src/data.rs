//! Generates test data from a seed. The same seed gives the same bytes on every machine.

/// The SplitMix64 pseudo-random number generator.
#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    /// Creates a generator from `seed`.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A uniformly distributed number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// A number in `1..=bound`, spread over all orders of magnitude so that small sizes are common.
    pub fn size(&mut self, bound: usize) -> usize {
        let shift = self.below(bound.ilog2() as usize + 1);
        1 + self.below(bound >> shift)
    }

    /// A random byte.
    pub fn byte(&mut self) -> u8 {
        self.next() as u8
    }
}

/// Random bytes, which do not compress. An LZ78 epoch holds about 155,000 of them.
pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    (0..length).map(|_| rng.byte()).collect()
}

/// Lines of made-up words, some much more common than others.
pub fn text(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    let mut text = Vec::new();
    while text.len() < length {
        let mut word = Rng::new(rng.size(2000) as u64);
        text.extend((0..2 + word.below(7)).map(|_| b'`' + word.size(26) as u8));
        text.push(if rng.below(12) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(length);
    text
}

/// Bytes in which each value is half as common as the previous one. This gives long Huffman codes.
pub fn skewed(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    (0..length).map(|_| rng.next().trailing_zeros() as u8).collect()
}

/// A mixture of runs of noise, text, skewed bytes and short repeated patterns.
pub fn mixed(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    let mut data = Vec::new();
    while data.len() < length {
        let (seed, run_length) = (rng.next(), rng.size(length / 4 + 1));
        match rng.below(4) {
            0 => data.extend(noise(seed, run_length)),
            1 => data.extend(text(seed, run_length)),
            2 => data.extend(skewed(seed, run_length)),
            _ => data.extend(noise(seed, rng.size(4)).iter().cycle().take(run_length)),
        }
    }
    data.truncate(length);
    data
}

/// A copy of `file` with one random change: a bit is flipped, or a few bytes are replaced, zeroed,
/// removed, inserted or appended.
pub fn mutate(file: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut file = file.to_vec();
    if file.is_empty() {
        return vec![rng.byte()];
    }
    // Favour the start and the end of the file, where decoders have the most special cases.
    let start = match rng.below(3) {
        0 => rng.size(file.len()) - 1,
        1 => file.len() - rng.size(file.len()),
        _ => rng.below(file.len()),
    };
    let range = start..file.len().min(start + rng.size(32));
    match rng.below(6) {
        0 => file[start] ^= 1 << rng.below(8),
        1 => file[range].fill_with(|| rng.byte()),
        2 => file[range].fill(0),
        3 => drop(file.drain(range)),
        4 => drop(file.splice(start..start, noise(rng.next(), range.len()))),
        _ => file.extend_from_within(range),
    }
    file
}
