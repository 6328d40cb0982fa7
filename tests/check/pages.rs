//! Tests the web page that the tester saves for each group of failures.

use std::fs;

use serde_json::Value;

use crate::harness::Folder;

/// Runs the tester. Returns the JSON data of the first page in the report, and the row at which
/// that page opens.
fn first_page(folder: &Folder) -> (Value, Value) {
    let report = folder.check(&[]);
    let paths = report.text.lines().filter_map(|line| line.strip_prefix("  Step by step:"));
    let paths: Vec<_> = paths.map(str::trim).collect();
    assert_eq!(paths.len(), report.text.matches("FAILED").count(), "{}", report.text);
    let html = fs::read_to_string(folder.path(paths[0])).unwrap();
    let content: Value = serde_json::from_str(lz78_model::page_content(&html)).unwrap();
    let focus = content["rows"][content["focus"].as_u64().unwrap() as usize].clone();
    (content, focus)
}

#[test]
fn an_encoders_page_shows_its_output_and_opens_at_the_fault() {
    let (content, focus) = first_page(&Folder::new("lz78 msb-first", &["encode"]));
    assert_eq!(content["name"], "What encode wrote");
    assert_eq!((&content["fault"]["step"], &focus["id"]), (&content["focus"], &"1".into()));
    assert!(content["remark"].as_str().unwrap().contains("Likely cause: msb-first."));
}

#[test]
fn a_decoders_page_shows_its_input_and_opens_at_the_first_wrong_byte() {
    let (content, focus) = first_page(&Folder::new("lz78 width-from-one-byte", &["decode"]));
    assert_eq!((&content["name"], &focus["id"]), (&"What decode was given".into(), &"255".into()));
}

#[test]
fn a_crashing_encoders_page_shows_the_correct_encoding() {
    let (content, focus) = first_page(&Folder::wrapped("encode", "[ $size -le 10 ] || exit 3"));
    assert_eq!(content["name"], "What encode should write");
    let len = focus["text"]["bytes"].as_array().unwrap().len() as u64;
    assert_eq!(focus["original"].as_u64().unwrap() + len, 11);
}

#[test]
fn a_wrong_mode_opens_at_the_mode_and_is_not_called_correct() {
    let (content, focus) = first_page(&Folder::new("lz78 mode-not-stored", &["encode"]));
    assert!(focus["label"].as_str().unwrap().starts_with("header: mode"));
    assert!(content["notes"].as_array().unwrap().is_empty());
}
