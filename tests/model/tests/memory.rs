//! Tests that memory use stays small, whatever sizes a file claims and however far it expands.
//!
//! The allocator measures the whole process, so this file has its own binary and only one test.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use lz78_core::Decoder;
use lz78_core::io::SeekReader;
use lz78_model::data::{self, Rng};
use lz78_model::{fixtures, huffman, lz78, lzw, trailer, with_trailer};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The most heap memory that single-threaded decoding may use.
const HEAP_LIMIT: usize = 8 << 20;
/// An output size that is well above [`HEAP_LIMIT`], but below every size that the files claim.
const MAX_SIZE: u64 = 48 << 20;

/// Small files that claim to be huge, or that really do decode to a huge size.
fn files_with_huge_sizes() -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for size in [1 << 31, 1 << 32, 1 << 60, u64::MAX] {
        let mut file = huffman::encode(b"banana");
        file[8..huffman::HEADER_SIZE].copy_from_slice(&u64::to_le_bytes(size));
        files.push(file);

        let stream = lz78::encode(b"banana");
        let header = &stream[..lz78::HEADER_SIZE];
        for (entry_size, stream_size) in [(size, stream.len() as u64), (6, size)] {
            files.push(
                [&stream[..], &trailer::write(header, &[(entry_size, 0)], stream_size)].concat(),
            );
        }
        // A trailer whose stream size and number of entries are both too large for the file.
        let mut file = with_trailer(&stream);
        let totals = file.len() - 28;
        file[totals..][..16]
            .copy_from_slice([size, size >> 20].map(u64::to_le_bytes).as_flattened());
        files.push(file);
    }
    // Runs of zeros, in which each word is one byte longer than the previous one.
    files.push(lz78::write(&(1..11_000).map(|code| (code, 0)).collect::<Vec<_>>()));
    let run: Vec<_> = [0].into_iter().chain(257..11_000).collect();
    files.push(lzw::write(&run, lzw::Flags { max_bits: 16, block_mode: true }));
    files
}

fn assert_heap_below<T>(case: &str, limit: usize, run: impl FnOnce() -> io::Result<T>) {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    // Only memory matters here. Other tests check the result.
    drop(run());
    let used = HEAP.peak_usage().saturating_sub(before);
    assert!(used < limit, "{case}: {used} bytes");
}

#[test]
fn the_heap_stays_small() {
    let mut files = files_with_huge_sizes();
    files.extend(fixtures::damaged().iter().map(|row| fixtures::read(&row.file)));
    let (data, mut rng) = (data::text(1, 300), Rng::new(0));
    for file in [with_trailer(&lz78::encode(&data)), with_trailer(&huffman::encode(&data))] {
        files.extend((0..100).map(|_| data::mutate(&file, &mut rng)));
    }
    for (i, file) in files.iter().enumerate() {
        assert_heap_below(&format!("decoding file {i}"), HEAP_LIMIT, || {
            lz78_core::io::decode(&file[..], io::sink(), Decoder::new(), NonZeroUsize::MIN)
        });
        assert_heap_below(&format!("salvaging file {i}"), HEAP_LIMIT, || {
            lz78_core::io::salvage(Cursor::new(file), io::sink(), MAX_SIZE, drop)
        });
        assert_heap_below(&format!("seeking in file {i}"), HEAP_LIMIT, || {
            let mut reader = SeekReader::new(Cursor::new(file))?;
            reader.seek(SeekFrom::Start(MAX_SIZE))?;
            reader.read(&mut [0; 10])
        });
    }

    // A .Z file with no CLEAR that decodes to 40 GB of zeros, long enough to be split over threads.
    let codes: Vec<_> = [0].into_iter().chain(257..=65_535).chain(vec![65_535; 600_000]).collect();
    let zeros = lzw::write(&codes, lzw::Flags { max_bits: 16, block_mode: true });
    assert_heap_below("zeros on two threads", 2 * (64 << 20), || {
        let decoder = Decoder::new().max_size(4 * MAX_SIZE);
        lz78_core::io::decode(&zeros[..], io::sink(), decoder, NonZeroUsize::new(2).unwrap())
    });
    assert_heap_below("the end of the zeros", HEAP_LIMIT, || {
        let size = SeekReader::new(Cursor::new(&zeros))?.seek(SeekFrom::End(0));
        size.inspect(|&size| assert_eq!(size, 65_280 * 65_281 / 2 + 600_000 * 65_280))
    });
}
