//! Formats arbitrary bytes as printable ASCII, so that no file can send escape codes to a terminal.

/// Formats a byte in single quotes, such as `'a'` or `'\xff'`.
pub fn symbol(byte: u8) -> String {
    format!("'{}'", byte.escape_ascii())
}

/// Formats a word in double quotes. A word can be 64 KB long, so a long one is shortened to its
/// first and last bytes and its length.
pub(crate) fn word(bytes: &[u8]) -> String {
    const END_LEN: usize = 16;
    match bytes.len() {
        len if len <= 3 * END_LEN => format!("\"{}\"", bytes.escape_ascii()),
        len => {
            format!("{}...{} ({len} bytes)", word(&bytes[..END_LEN]), word(&bytes[len - END_LEN..]))
        }
    }
}

/// Formats bytes as a hex dump does, such as `1f 9d`.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}
