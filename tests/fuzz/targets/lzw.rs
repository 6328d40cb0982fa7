//! Fuzzes the `.Z` decoder with arbitrary bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    lz78_fuzz::check_all_decoders(&lz78_fuzz::with_magic(&lz78_model::lzw::MAGIC, input));
});
