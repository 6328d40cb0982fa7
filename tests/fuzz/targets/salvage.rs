//! Fuzzes salvage.
//!
//! The recipe chooses some streams to join, and one range of the file to overwrite. The other
//! targets check salvage on arbitrary bytes. This one knows the original, so it can check more.

#![no_main]

use std::io::Cursor;
use std::ops::Range;
use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lz78_core::{Error, Format, Header, Options, encode};
use lz78_model::data;

/// More than any undamaged file here decodes to.
const MAX_SIZE: u64 = 4 << 20;

#[derive(Clone)]
struct Stream {
    original: Vec<u8>,
    compressed: Vec<u8>,
    /// For LZ78 with a checksum trailer, the offset of that trailer in `compressed`.
    index_offset: Option<usize>,
}

impl Stream {
    fn new(original: &[u8], format: Format, has_checksum: bool) -> Self {
        let options = Options::new(format);
        let mut compressed = encode(original, &options);
        let index_offset = (has_checksum && format == Format::Lz78).then_some(compressed.len());
        if has_checksum {
            compressed = encode(original, &options.checksum().unwrap());
        }
        Self { original: original.to_vec(), compressed, index_offset }
    }

    fn choose(recipe: &mut Unstructured) -> Result<Self> {
        /// LZ78 streams of three epochs. They are slow to check, so they are chosen rarely.
        static LARGE: LazyLock<[Stream; 2]> = LazyLock::new(|| {
            let original = data::noise(1, 320_000);
            [false, true].map(|has_checksum| Stream::new(&original, Format::Lz78, has_checksum))
        });
        if recipe.arbitrary::<u8>()? == 1 {
            return recipe.choose(&*LARGE).cloned();
        }
        let format = *recipe.choose(&[Format::Lz78, Format::Huffman, Format::Hc])?;
        let original = data::mixed(recipe.arbitrary::<u8>()?.into(), recipe.int_in_range(0..=600)?);
        Ok(Self::new(&original, format, recipe.arbitrary()?))
    }
}

fn run(recipe: &mut Unstructured) -> Result<()> {
    let count = recipe.int_in_range(1..=4)?;
    let streams = (0..count).map(|_| Stream::choose(recipe)).collect::<Result<Vec<_>>>()?;
    let mut file: Vec<u8> = streams.iter().flat_map(|it| it.compressed.iter().copied()).collect();

    let start = recipe.choose_index(file.len())?;
    let damage = start..file.len().min(start + recipe.int_in_range(1..=600)?);
    // Once the recipe runs out, this writes zeros.
    recipe.fill_buffer(&mut file[damage.clone()])?;

    let (mut output, mut losses) = (Vec::new(), Vec::new());
    let report = |loss| losses.push(loss);
    match lz78_core::io::salvage(Cursor::new(&file), &mut output, MAX_SIZE, report) {
        Ok(summary) => assert_eq!(summary.uncompressed, output.len() as u64),
        Err(error) => {
            assert_eq!(error.downcast::<Error>().unwrap(), Error::TooLarge { limit: MAX_SIZE });
            return Ok(());
        }
    }
    assert!(losses.is_sorted_by_key(|loss| loss.output.start), "{losses:?}");
    for loss in &losses {
        assert!(
            loss.input.start <= loss.input.end && loss.input.end <= file.len() as u64,
            "{loss}"
        );
        assert!(output[to_usize(&loss.output)].iter().all(|&byte| byte == 0), "{loss}");
    }

    // Compare the streams before the damage with the start of the output.
    let (mut offset, mut position) = (0, 0);
    for stream in &streams {
        // Damage can spell another format's magic number, and then the trailer is not an index.
        let is_other_format =
            Header::parse(&file[offset..]).is_ok_and(|it| it.format != Format::Lz78);
        let index_is_intact = !is_other_format
            && stream.index_offset.is_some_and(|index| damage.end <= offset + index);
        let is_before_damage = offset + stream.compressed.len() <= damage.start;
        if !is_before_damage && !index_is_intact {
            break;
        }
        // With an intact index, every byte is right or is a zero that has been reported as lost.
        let mut expected = stream.original.clone();
        for lost in losses.iter().filter(|_| !is_before_damage).map(|loss| to_usize(&loss.output)) {
            let clamp = |at: usize| at.saturating_sub(position).min(stream.original.len());
            expected[clamp(lost.start)..clamp(lost.end)].fill(0);
        }
        assert!(output[position..].starts_with(&expected), "wrong bytes from {position}");
        offset += stream.compressed.len();
        position += expected.len();
    }

    // Compare the indexed streams after the damage with the end of the output.
    let (mut offset, mut rest) = (file.len(), &output[..]);
    for stream in streams.iter().rev() {
        offset -= stream.compressed.len();
        if offset < damage.end || stream.index_offset.is_none() {
            break;
        }
        rest = rest.strip_suffix(&stream.original[..]).expect("a stream after the damage is lost");
    }
    Ok(())
}

fn to_usize(range: &Range<u64>) -> Range<usize> {
    range.start as usize..range.end as usize
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| lz78_fuzz::run_recipe(input, run));
