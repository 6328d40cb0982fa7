//! Any bytes as printable ASCII.

/// A symbol in single quotes.
pub(crate) fn symbol(byte: u8) -> String {
    format!("'{}'", byte.escape_ascii())
}

/// A word in double quotes. Words reach 64 KB, so a long one shows its ends and its length.
pub(crate) fn word(bytes: &[u8]) -> String {
    const END: usize = 16;
    match bytes.len() {
        len if len <= 3 * END => format!("\"{}\"", bytes.escape_ascii()),
        len => format!("{}...{} ({len} bytes)", word(&bytes[..END]), word(&bytes[len - END..])),
    }
}

/// Bytes as a hex dump shows them.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}
