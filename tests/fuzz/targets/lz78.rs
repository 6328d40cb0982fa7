//! Fuzzes the LZ78 decoder with arbitrary bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    lz78_fuzz::check_all_decoders(&lz78_fuzz::with_magic(
        &lz78_model::lz78::MAGICS[0].to_le_bytes(),
        input,
    ));
});
