//! Runs the programs in scratch directories, and checks what they do.
//!
//! ```text
//! let dir = Dir::new();
//! dir.write("in", b"abab");
//! let encoded = dir.encode("-i in").ok();
//! dir.decode("-t").pipe(&encoded[..9]).fails("truncated");
//! ```

mod dir;
mod outcome;
mod run;

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::thread::sleep;
use std::time::{Duration, Instant};

pub(crate) use dir::Dir;
pub(crate) use run::Run;

/// `Dir::encode` or `Dir::decode`.
pub(crate) type Program = fn(&Dir, &str) -> Run;

/// Turns a hang into a failure. It is far longer than any run needs, even under emulation.
const TEST_TIMEOUT: Duration = Duration::from_secs(300);

/// The flags that select each format, with its suffix.
pub(crate) const FORMATS: [(&str, &str); 4] = [
    ("--format lz78", "lz78"),
    ("--format huffman", "huff"),
    ("--format z", "Z"),
    ("--format hc", "huff"),
];

/// The user and group ID of [`Run::unprivileged`] when the tests run as root.
pub(crate) const NOBODY: u32 = 65534;

/// Ends a test that needs root to create files for other users, and says so.
macro_rules! skip_unless_root {
    () => {
        if !nix::unistd::geteuid().is_root() {
            return $crate::harness::report_skipped("needs root");
        }
    };
}
pub(crate) use skip_unless_root;

/// Prints that the current test is skipped. `eprintln!` would be captured and never shown.
pub(crate) fn report_skipped(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("SKIPPED {test}: {reason}\n").as_bytes()).unwrap();
}

/// Calls `probe` repeatedly until it returns a value.
pub(crate) fn wait_for<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(start.elapsed() < TEST_TIMEOUT, "timed out");
        sleep(Duration::from_millis(5));
    }
}

/// Creates a socket whose buffer is full. Returns its reading end, its non-blocking writing end,
/// and the number of bytes in the buffer.
pub(crate) fn full_socket() -> (UnixStream, UnixStream, usize) {
    let (reader, mut writer) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    let buffered = std::iter::from_fn(|| writer.write(&[0; 4096]).ok()).sum();
    (reader, writer, buffered)
}

/// Like `assert_eq!`, but prints only the lengths and the offset of the first difference.
#[track_caller]
pub(crate) fn assert_same(found: &[u8], expected: &[u8]) {
    if found != expected {
        let at = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
        panic!(
            "found {} bytes, expected {}; they differ at byte {at}",
            found.len(),
            expected.len()
        );
    }
}
