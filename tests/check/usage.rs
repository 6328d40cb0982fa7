//! Tests how the tester finds programs and detects their format, and its help and report formats.

use std::fs::{self, File};
use std::io::Read;

use lz78_inspect::internal::KnownBug;
use nix::pty::openpty;

use crate::harness::Folder;

#[test]
fn a_decoders_format_is_detected_from_what_it_accepts() {
    for (switches, name, format) in [
        ("lz78 old-magic", "decode", "LZ78 (0x8BADBEEF), which decode accepts"),
        ("huffman", "decode", "Huffman (0xBEEFBBAD), which decode accepts"),
        ("hc", "decode", "HC, which decode accepts"),
        ("hc", "dehuff", "There is no huff, so only dehuff was tested."),
    ] {
        Folder::new(switches, &[name]).check(&[]).assert(0, &[format]);
    }
}

#[test]
fn an_encoders_format_is_detected_from_what_it_writes() {
    let folder = Folder::new("lz78 old-magic", &["encode"]);
    folder.check(&[]).assert(0, &["LZ78 (0x8BADBEEF), which encode writes", "There is no decode"]);
    assert!(!folder.path("lz78-failures").exists());
    folder.check(&["--magic", "0xbaadbaac"]).assert(1, &["wrong magic number"]);
}

#[test]
fn the_exit_status_is_2_if_nothing_can_be_tested() {
    let folder = Folder::new("lz78", &[]);
    folder.check(&[]).assert(2, &["no program called encode, decode, huff or dehuff\n"]);
    fs::write(folder.path("Makefile"), "").unwrap();
    folder.check(&[]).assert(2, &["run make first"]);
    fs::write(folder.path("huff"), "").unwrap();
    folder.check(&[]).assert(2, &["huff is there, but is not executable"]);
    folder.check(&["--magic", "1234"]).assert(2, &["is not the magic number of"]);
    folder.check(&["--timeout", "0"]).assert(2, &["--timeout"]);

    let report = folder.check(&["--json"]);
    assert_eq!((report.status, &report.json()["score"]), (2, &0.into()));
}

#[test]
fn long_help_lists_every_known_bug_and_short_help_fits_a_screen() {
    let folder = Folder::new("lz78", &[]);
    let (short, long) = (folder.check(&["-h"]), folder.check(&["--help"]));
    short.assert(0, &["Required format [default: detect]"]);
    assert!(short.text.lines().count() <= 24, "{}", short.text);
    for bug in KnownBug::ALL {
        long.assert(0, &[&format!("\n  {}\n", bug.name())]);
    }
    assert!(long.text.lines().all(|line| line.len() <= 80), "{}", long.text);
}

#[test]
fn standard_streams_and_v_are_reported_but_not_counted() {
    let report = Folder::new("lz78 needs-names", &["decode"]).check(&[]);
    report.assert(0, &["Not counted: decode without -i and -o: exited with status 1"]);
    let verbose = report.text.lines().find(|line| line.contains("-v (not counted)"));
    assert!(verbose.unwrap().ends_with("works"));
}

#[test]
fn standard_input_is_a_real_pipe_and_hc_is_not_asked_for_it() {
    let report = Folder::new("huffman", &["encode"]).check(&[]);
    report.assert(0, &["Not counted: encode reading a pipe"]);
    let report = Folder::new("hc needs-names", &["dehuff"]).check(&[]);
    report.assert(0, &["Replacing a file"]);
    assert!(!report.text.contains("fails") && !report.text.contains("-v"), "{}", report.text);
}

#[test]
fn the_format_of_an_encoder_that_writes_nothing_comes_from_its_sources() {
    let folder = Folder::new("huffman refuses", &["encode"]);
    fs::write(folder.path("defines.h"), "#define MAGIC 0xBEEFD00D\n").unwrap();
    folder.check(&[]).assert(1, &["Huffman (0xBEEFD00D)", "The output file is empty."]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_slow_program_passes_and_is_told_that_it_is_slow() {
    let report = Folder::new("huffman system-call-per-byte", &["encode"]).check(&["--json"]);
    report.assert(
        0,
        &["encode is slow: ", "(system-call-per-byte)", "Not tested: encode had no time"],
    );

    // On Gradescope, it is graded out of as many points as a fast program.
    let fast = Folder::new("huffman", &["encode"]).check(&["--json"]).json();
    let slow = report.json();
    let tests = slow["tests"].as_array().unwrap();
    for (test, fast_test) in tests.iter().zip(fast["tests"].as_array().unwrap()) {
        assert_eq!(test["max_score"], fast_test["score"]);
        let lost_points = test["score"] != test["max_score"];
        assert_eq!(test["status"] == "failed", lost_points);
        assert_eq!(test["output"].as_str().unwrap().contains("for lack of time"), lost_points);
    }
    assert!(tests.iter().any(|test| test["status"] == "failed"));
}

#[test]
fn json_has_a_test_for_each_program_and_category() {
    let report = Folder::new("lz78 mode-not-stored", &["encode", "decode"]).check(&["--json"]);
    assert_eq!((report.status, &report.errors[..]), (1, ""));
    let results = report.json();
    assert!(results["output"].as_str().unwrap().contains("To fix in encode: mode-not-stored"));
    let tests = results["tests"].as_array().unwrap();
    assert_eq!(tests.len(), 2 * 8);
    for test in tests {
        let fails = test["name"] == "encode: Modes";
        assert_eq!(test["status"], if fails { "failed" } else { "passed" });
        assert_eq!(test["score"].as_u64().unwrap() < test["max_score"].as_u64().unwrap(), fails);
        assert_eq!(test["output"].as_str().unwrap().contains("likely cause"), fails);
        assert_eq!(test["visibility"], "visible");
    }
}

#[test]
fn only_a_terminal_gets_colour_and_progress_and_the_summary_fits_a_screen() {
    let folder = Folder::new("lz78 needs-names", &["encode", "decode"]);
    let report = folder.check(&[]);
    assert!(!report.text.contains('\x1b') && report.errors.is_empty());
    assert!(report.text.lines().count() <= 24, "{}", report.text);

    let pty = openpty(None, None).unwrap();
    let mut command = folder.tester(&[]);
    command.env_remove("NO_COLOR").stdout(pty.slave.try_clone().unwrap()).stderr(pty.slave);
    let mut tester = command.spawn().unwrap();
    drop(command);
    let mut screen = Vec::new();
    // On Linux, reading fails with EIO once the other end of the terminal is closed.
    let _ = File::from(pty.master).read_to_end(&mut screen);
    assert!(tester.wait().unwrap().success());
    let screen = String::from_utf8(screen).unwrap();
    assert!(
        screen.contains(": decode: Block edges") && screen.contains("\x1b[32mAll "),
        "{screen}"
    );
}

#[test]
fn a_second_run_clears_its_own_files_and_no_others() {
    let folder = Folder::new("lz78 last-phrase-lost", &["encode"]);
    folder.check(&[]).assert(1, &[]);
    let kept = folder.path("lz78-failures/their-encode/1");
    fs::write(kept.join("notes"), "mine").unwrap();
    let fixed = folder.tester(&[]).env("SAMPLE", "lz78").output().unwrap();
    assert!(fixed.status.success());
    let left: Vec<_> =
        fs::read_dir(kept).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(left, ["notes"]);
}
