//! Tests the ways in which HC differs from the older Huffman format.

use std::io::Cursor;

use lz78_core::io::salvage;
use lz78_core::{Error, Format, Header, Part, decode};
use lz78_model::data::{self, Rng};
use lz78_model::hc;
use lz78_model::lz78::{EPOCH_BYTES, HEADER_SIZE};

use crate::compare::{assert_same_bytes, check_against_model, decode_split};
use crate::support::Form;

#[test]
fn small_inputs_give_the_documented_bytes() {
    assert_eq!(Form::Hc.encode(b""), b"HC\0\0\0\0\x02\0\x01\xfe\x03");
    assert_eq!(Form::Hc.encode(b"banana"), b"HC\x06\0\0\0\x05\0\xc3\xba\xfd\x0f\x50\x0c\x5e\x02");
    let header = Header::parse(&Form::Hc.encode(b"banana")).unwrap();
    assert_eq!((header.format, header.magic, header.protection), (Format::Hc, 0x4348, None));
}

#[test]
fn ties_between_leaves_and_inner_nodes_are_broken_as_in_the_model() {
    for seed in 0..300 {
        let mut rng = Rng::new(seed);
        let symbols = rng.size(256);
        let data = Vec::from_iter((0..rng.size(400)).map(|_| rng.below(symbols) as u8));
        assert_same_bytes(&Form::Hc.encode(&data), &hc::encode(&data), &format!("seed {seed}"));
    }
}

#[test]
fn text_that_starts_with_hc_is_not_a_compressed_file() {
    for text in ["HCl is an acid.\n", "HC\t1\t2\t\t3\r\n", "HC: Ü ☃ é\n"] {
        for end in 1..=text.len() {
            let file = &text.as_bytes()[..end];
            assert_eq!(decode_split(file, || (1, 1)).result, Err(Error::BadMagic), "{file:?}");
            assert_eq!(check_against_model(file, text).result, Err(Error::BadMagic), "{file:?}");
        }
        let after = [Form::Hc.encode(b"banana"), text.into()].concat();
        assert!(check_against_model(&after, text).result.unwrap().warning.is_some());
    }
    assert!(Error::BadMagic.to_string().ends_with("not a compressed file"));
    assert_eq!(decode(b"HC\x06\0\0"), Err(Error::Truncated { part: Part::Header, offset: 5 }));
}

#[test]
fn salvage_ignores_a_false_hc_header_inside_a_damaged_epoch() {
    let original = data::noise(1, 500_000);
    let salvaged = |inserted: &[u8; 8]| {
        let (mut file, mut kept, mut losses) = (Form::Lz78.encode(&original), Vec::new(), 0);
        file[HEADER_SIZE + EPOCH_BYTES + 100..][..100].fill(0xff);
        file[HEADER_SIZE + EPOCH_BYTES + 5000..][..8].copy_from_slice(inserted);
        salvage(Cursor::new(file), &mut kept, u64::MAX, |_| losses += 1).unwrap();
        assert!(original.ends_with(&kept[kept.len() - 100_000..]));
        (kept.len(), losses)
    };
    // An HC header inside the damaged epoch must have no more effect than any other bytes.
    assert_eq!(salvaged(b"HC\x06\0\0\0\x05\0"), salvaged(b"hc\x06\0\0\0\x05\0"));
}

#[test]
fn salvage_finds_an_hc_stream_after_damage() {
    let file = [&Form::Lz78.encode(b"")[..8], &[0xff; 600], &Form::Hc.encode(b"banana")].concat();
    let mut kept = Vec::new();
    salvage(Cursor::new(file), &mut kept, u64::MAX, drop).unwrap();
    assert_eq!(kept, b"banana");
}

#[test]
fn only_hc_has_a_limit_on_the_size() {
    for &format in Format::ALL {
        assert_eq!(format.check_size((1 << 32) - 1), Ok(()));
        assert_eq!(format.check_size(1 << 32).is_err(), format == Format::Hc);
    }
}
