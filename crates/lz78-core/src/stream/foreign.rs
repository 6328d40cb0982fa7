//! Recognising other programs' formats, so that an error can say what a file really is.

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

/// The first tag of a web page, in any letter case. A failed download often leaves an error page
/// under the name of the file that was asked for.
const TAGS: [(&[u8], &str); 7] = [
    (b"<!doctype html", "HTML"),
    (b"<html", "HTML"),
    (b"<head", "HTML"),
    (b"<body", "HTML"),
    (b"<title", "HTML"),
    (b"<!--", "HTML"),
    (b"<?xml", "XML"),
];

/// The name of the format of a file that starts with `bytes`.
pub(super) fn format_name(bytes: &[u8]) -> Option<&'static str> {
    let text = skip_bom_and_whitespace(bytes);
    let starts_with_tag =
        |tag: &[u8]| text.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
    let magic = MAGICS.iter().find(|(magic, _)| bytes.starts_with(magic));
    magic.or_else(|| TAGS.iter().find(|(tag, _)| starts_with_tag(tag))).map(|&(_, name)| name)
}

/// Whether `bytes` could be the start of a web page.
pub(super) fn may_be_markup(bytes: &[u8]) -> bool {
    matches!(skip_bom_and_whitespace(bytes), [] | [b'<', ..])
}

fn skip_bom_and_whitespace(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start()
}
