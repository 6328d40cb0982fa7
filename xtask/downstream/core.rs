//! A downstream crate that uses `lz78-core` without `std`. `cargo xtask package` builds and tests
//! it.

#![cfg_attr(not(test), no_std)]

use lz78_core::{Format, Options};

/// Whether encoding `data` in `format` and decoding it again gives the same bytes.
pub fn round_trips(data: &[u8], format: Format) -> bool {
    let encoded = lz78_core::encode(data, &Options::new(format));
    lz78_core::decode(&encoded).is_ok_and(|decoded| decoded == data)
}

// If any dependency links `std`, this conflicts with the panic handler of `std` and the build
// fails.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

#[test]
fn every_format_round_trips() {
    for format in [Format::Lz78, Format::Huffman, Format::Hc, Format::Lzw] {
        assert!(round_trips(b"abracadabra, abracadabra", format), "{format}");
    }
}
