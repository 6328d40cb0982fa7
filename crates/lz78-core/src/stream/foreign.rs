//! Naming the files that people bring by mistake.

const MAGICS: [(&[u8], &str); 11] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x1f\x1e", "pack"),
    (b"\x1f\x1f", "pack"),
    (b"\x1f\xa0", "SCO LZH"),
    (b"\x1f\xa1", "Quasijarus"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh", "bzip2"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
    (b"\x04\x22\x4d\x18", "lz4"),
];

/// How what a server sends in place of a download starts, in any case of letters.
const TAGS: [(&[u8], &str); 7] = [
    (b"<!doctype html", "HTML"),
    (b"<html", "HTML"),
    (b"<head", "HTML"),
    (b"<body", "HTML"),
    (b"<title", "HTML"),
    (b"<!--", "HTML"),
    (b"<?xml", "XML"),
];

/// The format of a file that starts with `bytes`.
pub(super) fn name(bytes: &[u8]) -> Option<&'static str> {
    let text = text(bytes);
    let is_tag =
        |tag: &[u8]| text.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
    let magic = MAGICS.iter().find(|(magic, _)| bytes.starts_with(magic));
    magic.or_else(|| TAGS.iter().find(|(tag, _)| is_tag(tag))).map(|&(_, name)| name)
}

/// Whether more bytes could make a tag of these.
pub(super) fn may_be_markup(bytes: &[u8]) -> bool {
    matches!(text(bytes), [] | [b'<', ..])
}

fn text(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start()
}
