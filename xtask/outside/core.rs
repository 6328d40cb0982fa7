//! A crate outside the workspace that uses `lz78-core` without `std`. `cargo xtask package` builds
//! it.

#![cfg_attr(not(test), no_std)]

use lz78_core::{Format, Options};

/// Whether `data` comes back from `format`.
pub fn survives(data: &[u8], format: Format) -> bool {
    let encoded = lz78_core::encode(data, &Options::new(format));
    lz78_core::decode(&encoded).is_ok_and(|decoded| decoded == data)
}

// If any dependency brings in `std`, this clashes with its handler and the build fails.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

#[test]
fn every_format_makes_a_round_trip() {
    for format in [Format::Lz78, Format::Huffman, Format::Hc, Format::Lzw] {
        assert!(survives(b"abracadabra, abracadabra", format), "{format}");
    }
}
