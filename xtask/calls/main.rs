//! Times library calls for `cargo xtask bench calls`. This is a separate program so that it can be
//! built in release mode without the rest of xtask.
//!
//! `lz78-calls RUNS CHUNK_SIZE <FILE` prints one line for each format and direction, with three
//! tab-separated fields: the name, the seconds for one call on the whole file, and the total
//! seconds for one call on each chunk of the file.

use std::error::Error;
use std::hint::black_box;
use std::io::{self, Read};
use std::time::Instant;

use lz78_core::{Format, Options, decode, encode};

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Result<Vec<usize>, _> = std::env::args().skip(1).map(|arg| arg.parse()).collect();
    let [runs, chunk_size] = numbers?[..] else {
        return Err("usage: lz78-calls RUNS CHUNK_SIZE".into());
    };
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    // Two sets of inputs: the whole file, and its chunks. Timing one chunk over and over would be
    // too optimistic, because the branch predictor would learn it.
    let originals = [input.len(), chunk_size].map(|len| input.chunks(len).map(Vec::from).collect());

    for format in [Format::Lz78, Format::Huffman, Format::Hc, Format::Lzw] {
        let options = Options::new(format);
        let round_trip = |original: &Vec<u8>| {
            let encoded = encode(original, &options);
            assert!(decode(&encoded).as_ref() == Ok(original), "{format} changes the data");
            encoded
        };
        let encoded = originals.each_ref().map(|set: &Vec<_>| set.iter().map(round_trip).collect());
        let [whole, chunked] = best_times(runs, &originals, |bytes| encode(bytes, &options));
        println!("{format} encode\t{whole}\t{chunked}");
        let [whole, chunked] = best_times(runs, &encoded, decode);
        println!("{format} decode\t{whole}\t{chunked}");
    }
    Ok(())
}

/// The best time, in seconds, for a pass over each set of inputs. The passes are interleaved.
fn best_times<T>(runs: usize, sets: &[Vec<Vec<u8>>; 2], call: impl Fn(&[u8]) -> T) -> [f64; 2] {
    let mut fastest = [f64::INFINITY; 2];
    for _ in 0..runs {
        for (inputs, fastest) in sets.iter().zip(&mut fastest) {
            let start = Instant::now();
            inputs.iter().for_each(|input| drop(black_box(call(input))));
            *fastest = fastest.min(start.elapsed().as_secs_f64());
        }
    }
    fastest
}
