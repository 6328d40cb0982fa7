//! Checks that `interop --peer` runs the tester and passes its flags on. The tests of the tester
//! itself are in `tests/check`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

/// The folder of our own programs. `cargo test --workspace` builds them; `-p xtask` does not.
static OUR_BIN_DIR: LazyLock<PathBuf> = LazyLock::new(|| {
    let dir = Path::new(XTASK).parent().unwrap();
    let built = dir.join("encode").exists() && dir.join("decode").exists();
    assert!(built, "the programs are not built: run `cargo test --workspace`");
    dir.to_owned()
});

/// The result of one run of `interop --peer`.
struct PeerRun {
    dir: TempDir,
    passed: bool,
    report: String,
}

impl PeerRun {
    /// Tests a peer made of two shell scripts. Each runs the given shell code and then our own
    /// program, `$real`. The code can inject a bug; its arguments are `-i $2 -o $4`.
    fn new(before_encode: &str, before_decode: &str, flags: &[&str]) -> Self {
        let dir = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        for (name, before) in [("encode", before_encode), ("decode", before_decode)] {
            let script = format!(
                "#!/bin/sh\nreal=\"$OUR_BIN_DIR/{name}\"\n[ \"$1\" = -h ] || {{ :; {before}\n}}\nexec \"$real\" \"$@\"\n"
            );
            fs::write(dir.path().join(name), script).unwrap();
            fs::set_permissions(dir.path().join(name), Permissions::from_mode(0o755)).unwrap();
        }
        let mut xtask = Command::new(XTASK);
        xtask
            .arg("interop")
            .args(flags)
            .env("OUR_BIN_DIR", &*OUR_BIN_DIR)
            .arg("--bin-dir")
            .arg(&*OUR_BIN_DIR);
        let output =
            xtask.arg("--peer").arg(dir.path()).arg("--keep").arg(dir.path()).output().unwrap();
        let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Self { dir, passed: output.status.success(), report }
    }

    #[track_caller]
    fn assert_failed_with(&self, phrases: &[&str]) {
        assert!(!self.passed, "{}", self.report);
        for phrase in phrases {
            assert!(self.report.contains(phrase), "no {phrase:?} in:\n{}", self.report);
        }
    }

    /// The input that `--keep` saved for the first failure in `direction`.
    fn kept_input(&self, direction: &str) -> Vec<u8> {
        fs::read(self.dir.path().join(direction).join("1/input")).unwrap()
    }
}

#[test]
fn our_own_programs_pass_in_every_format() {
    for format in ["lz78", "huffman", "hc", "z"] {
        let run = PeerRun::new("", "", &["--format", format]);
        assert!(run.passed, "{}", run.report);
    }
}

#[test]
fn an_encoder_that_corrupts_inputs_of_length_4095_modulo_4096_is_caught() {
    let bug = r#"if [ $(($(wc -c <"$2") % 4096)) = 4095 ]; then
        { cat "$2"; printf x; } | "$real" -o "$4"; exit
    fi"#;
    let run = PeerRun::new(bug, "", &[]);
    run.assert_failed_with(&[
        "FAILED encode",
        "the decoded data differs from the original at byte 4095",
        "only when the original's length is 4095 modulo 4096",
    ]);
    assert!(!run.report.contains("FAILED decode"), "{}", run.report);
    assert_eq!(run.kept_input("their-encode").len(), 4095);
}

#[test]
fn a_decoder_that_hangs_is_stopped() {
    let run = PeerRun::new("", "sleep 600", &["--timeout", "2", "--magic", "0x8badbeef"]);
    run.assert_failed_with(&["FAILED decode: timed out after 2 s", "LZ78 (0x8BADBEEF)"]);
    assert_eq!(run.kept_input("their-decode"), b"");
}
