//! Tests the library against each row of the four tables in `fixtures/`.

use lz78_core::{Format, Options};
use lz78_model::fixtures::{self, sha256};

use crate::compare::{assert_same_bytes, check_against_model, decode_split};

#[test]
fn golden_files_are_written_and_read_back() {
    for row in fixtures::golden() {
        let options = match row.flags.join(" ").as_str() {
            "" => Options::new(Format::Lz78),
            "-a" => Options::new(Format::Lz78).text().unwrap(),
            "--magic 0x8badbeef" => Options::new(Format::Lz78).magic(0x8bad_beef).unwrap(),
            "--format huffman" => Options::new(Format::Huffman),
            "--format hc" => Options::new(Format::Hc),
            flags => panic!("unknown flags {flags}"),
        };
        let file = lz78_core::encode(&row.original, &options);
        assert_eq!((file.len(), sha256(&file)), (row.size, row.sha256), "{}", row.name);
        assert_same_bytes(&lz78_core::decode(&file).unwrap(), &row.original, &row.name);
    }
}

#[test]
fn readable_files_decode() {
    for row in fixtures::readable() {
        let file = fixtures::read(&row.file);
        let outcome = check_against_model(&file, &row.file);
        decode_split(&file, || (1, 1)).assert_same(&outcome, &row.file);
        let found = (sha256(&outcome.data), outcome.result.unwrap().warning.is_some());
        assert_eq!(found, (row.sha256, row.warning), "{}", row.file);
    }
}

#[test]
fn damaged_files_give_a_one_line_error_that_names_the_cause() {
    for row in fixtures::damaged() {
        let file = fixtures::read(&row.file);
        let outcome = check_against_model(&file, &row.file);
        decode_split(&file, || (1, 1)).assert_same(&outcome, &row.file);
        let message = lz78_core::decode(&file).unwrap_err().to_string();
        let cause = row.cause.split(',').next().unwrap();
        assert!(message.contains(cause) && !message.contains('\n'), "{}: {message}", row.file);
    }
}

#[test]
fn the_output_of_buggy_encoders_does_not_decode_to_the_original() {
    for row in fixtures::mistakes() {
        let outcome = check_against_model(&fixtures::read(&row.file), &row.file);
        assert!(outcome.data != row.original, "{}", row.file);
    }
}
