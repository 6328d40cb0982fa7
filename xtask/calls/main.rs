//! Times calls of the library, for `cargo xtask bench calls`. It is a program of its own so that it
//! can be built in release mode without the rest of xtask.
//!
//! `lz78-calls RUNS PIECE <FILE` prints a line for each format and direction: its name, the seconds
//! for one call on the whole file, and the seconds for a call on each `PIECE` bytes of it.

use std::error::Error;
use std::hint::black_box;
use std::io::{self, Read};
use std::time::Instant;

use lz78_core::{Format, Options, decode, encode};

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Result<Vec<usize>, _> = std::env::args().skip(1).map(|arg| arg.parse()).collect();
    let [runs, piece] = numbers?[..] else { return Err("usage: lz78-calls RUNS PIECE".into()) };
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text)?;
    // The pieces differ, so the processor cannot learn one's branches.
    let originals = [text.len(), piece].map(|len| text.chunks(len).map(Vec::from).collect());

    for format in [Format::Lz78, Format::Huffman, Format::Hc, Format::Lzw] {
        let options = Options::new(format);
        let round_trip = |original: &Vec<u8>| {
            let encoded = encode(original, &options);
            assert!(decode(&encoded).as_ref() == Ok(original), "{format} changes the data");
            encoded
        };
        let encoded = originals.each_ref().map(|all: &Vec<_>| all.iter().map(round_trip).collect());
        let [whole, pieces] = race(runs, &originals, |bytes| encode(bytes, &options));
        println!("{format} encode\t{whole}\t{pieces}");
        let [whole, pieces] = race(runs, &encoded, decode);
        println!("{format} decode\t{whole}\t{pieces}");
    }
    Ok(())
}

/// The seconds of the fastest pass over each set of inputs. The sets take turns.
fn race<T>(runs: usize, sets: &[Vec<Vec<u8>>; 2], call: impl Fn(&[u8]) -> T) -> [f64; 2] {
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
