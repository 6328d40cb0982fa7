//! Tests the permission bits of outputs.

use std::process::Stdio;

use lz78_model::{data, lz78};

use crate::harness::{Dir, FORMATS, Program, skip_unless_root};

/// Returns an encoding of `abab` whose header stores `mode`.
fn with_stored_mode(mode: u16) -> Vec<u8> {
    let mut file = lz78::encode(b"abab");
    file[4..6].copy_from_slice(&mode.to_le_bytes());
    file
}

#[test]
fn both_outputs_get_the_originals_bits_whatever_the_umask() {
    for (format, _) in FORMATS {
        let dir = Dir::new();
        dir.write("in", "abab");
        for bits in [0o600, 0o444, 0o751, 0o666, 0o4755, 0o3750] {
            dir.chmod("in", bits);
            dir.encode(&format!("{format} -i in -o compressed")).umask(0o077).ok();
            dir.decode("-i compressed -o out").umask(0o077).ok();
            assert_eq!([dir.mode("compressed"), dir.mode("out")], [bits & 0o777; 2], "{format}");
        }
    }
}

#[test]
fn the_header_holds_the_whole_mode() {
    let dir = Dir::new();
    dir.write("in", "abab");
    dir.chmod("in", 0o4750);
    assert_eq!(dir.encode("-i in").ok(), with_stored_mode(0o104750));
    assert_eq!(dir.encode("").stdin(dir.open("in")).ok(), with_stored_mode(0o104750));
    assert_eq!(dir.encode("").pipe("abab").ok(), with_stored_mode(0o010600));
    assert_eq!(dir.encode("--format huffman").pipe("abab").ok()[4..6], [0x80, 0x81]);
}

#[test]
fn special_bits_are_dropped_and_mode_000_becomes_0600() {
    let dir = Dir::new();
    for (mode, bits) in [(0o107777, 0o777), (0o100000, 0o600), (0, 0o600), (0o640, 0o640)] {
        dir.decode("-o out").pipe(with_stored_mode(mode)).ok();
        assert_eq!(dir.mode("out"), bits, "{mode:o}");
    }
}

#[test]
fn for_a_piped_original_an_old_file_keeps_its_bits_and_a_new_one_follows_the_umask() {
    let z = lz78_model::lzw::encode(b"abab");
    let cases: [(Program, &str, &[u8]); 5] = [
        (Dir::encode, "-o out", b"abab"),
        (Dir::encode, "-o out --format huffman", b"abab"),
        (Dir::decode, "-o out", &with_stored_mode(0o010600)),
        (Dir::decode, "-o out", &with_stored_mode(0o020666)),
        (Dir::decode, "-o out", &z),
    ];
    for (program, arguments, input) in cases {
        let dir = Dir::new();
        program(&dir, arguments).pipe(input).umask(0o027).ok();
        assert_eq!(dir.mode("out"), 0o640);
        dir.chmod("out", 0o705);
        program(&dir, arguments).pipe(input).umask(0o027).ok();
        assert_eq!(dir.mode("out"), 0o705);
    }
}

#[test]
fn a_restored_file_is_never_more_accessible_than_the_compressed_one() {
    for (mode, compressed, restored) in [
        (0o100644, 0o600, 0o600),
        (0o100666, 0o640, 0o640),
        (0o100755, 0o400, 0o711),
        (0o100600, 0o666, 0o600),
        // The original was a pipe, so the umask applies too.
        (0o010600, 0o600, 0o600),
        (0o010600, 0o666, 0o644),
    ] {
        let dir = Dir::new();
        dir.write("a.lz78", with_stored_mode(mode));
        dir.chmod("a.lz78", compressed);
        dir.decode("a.lz78").ok();
        dir.decode("a.lz78 -o named").ok();
        dir.decode("a.lz78 --salvage -o salvaged").ok();
        dir.decode("a.lz78 -c").stdout(dir.redirect("stdout", 0o644)).ok();
        for name in ["a", "named", "salvaged"] {
            assert_eq!(dir.mode(name), restored, "{name}: {mode:o} in {compressed:o}");
        }
        assert_eq!(dir.mode("stdout"), restored & 0o644);
    }
}

#[test]
fn the_mode_of_the_compressed_file_limits_the_output_except_with_the_input_flag() {
    let dir = Dir::new();
    for (name, mode) in [("piped.lz78", 0o010600), ("public.lz78", 0o100644)] {
        dir.write(name, with_stored_mode(mode));
        dir.chmod(name, 0o600);
    }
    dir.write("piped", "old");
    dir.decode("-f piped.lz78").ok();
    dir.decode("-i public.lz78 -o public").ok();
    assert_eq!([dir.mode("piped"), dir.mode("public")], [0o600, 0o644]);
}

#[test]
fn the_group_keeps_its_extra_bits_if_the_group_is_kept() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.chmod("a", 0o674);
    dir.encode("a").ok();
    assert_eq!(dir.mode("a.lz78"), 0o674);
}

#[test]
fn the_group_loses_its_extra_bits_if_the_group_cannot_be_kept() {
    skip_unless_root!();
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.chmod("a", 0o674);
    dir.encode("a").unprivileged().ok();
    assert_eq!(dir.mode("a.lz78"), 0o644);
}

#[test]
fn an_empty_standard_output_gets_the_bits_but_gains_no_access() {
    let dir = Dir::new();
    dir.write("in", "abab");
    for (before, original, after) in [
        (0o644, 0o600, 0o600),
        (0o644, 0o4755, 0o755),
        (0o600, 0o666, 0o600),
        (0o640, 0o606, 0o600),
    ] {
        dir.chmod("in", original);
        dir.encode("-i in").stdout(dir.redirect("compressed", before)).ok();
        dir.decode("-i compressed").stdout(dir.redirect("out", before)).ok();
        assert_eq!([dir.mode("compressed"), dir.mode("out")], [after; 2]);
    }
}

#[test]
fn a_standard_output_that_is_appended_to_or_has_data_keeps_its_bits() {
    let dir = Dir::new();
    dir.write("appended", "");
    dir.decode("").pipe(with_stored_mode(0o100700)).stdout(dir.append("appended")).ok();
    let mut not_empty = dir.redirect("not-empty", 0o644);
    std::io::Write::write_all(&mut not_empty, b"old ").unwrap();
    dir.decode("").pipe(with_stored_mode(0o100700)).stdout(not_empty).ok();
    assert_eq!([dir.mode("appended"), dir.mode("not-empty")], [0o644; 2]);
    assert_eq!(dir.read("not-empty"), b"old abab");
}

#[test]
fn joined_outputs_are_as_private_as_any_of_them() {
    let dir = Dir::new();
    dir.write("public", "a");
    dir.write("private", "b");
    dir.chmod("private", 0o600);
    dir.encode("-c public private public").stdout(dir.redirect("out", 0o644)).ok();
    assert_eq!(dir.mode("out"), 0o600);

    for flags in ["", "--salvage", "--offset 1"] {
        dir.decode(&format!("-i out -o restored {flags}")).ok();
        dir.decode(flags).stdin(dir.open("out")).stdout(dir.redirect("stdout", 0o644)).ok();
        assert_eq!([dir.mode("restored"), dir.mode("stdout")], [0o600; 2], "{flags}");
    }
}

#[test]
fn private_data_is_private_while_it_is_written() {
    let dir = Dir::new();
    let mut file = dir.encode("").pipe(data::noise(1, 1_000_000)).ok();
    file[4..6].copy_from_slice(&0o100600_u16.to_le_bytes());
    let (most, rest) = file.split_at(file.len() - 10);

    dir.write("out", "old");
    let mut running = dir.decode("-T 1 -o out").umask(0).stdin(Stdio::piped()).spawn();
    running.write_stdin(most);
    assert_eq!(dir.mode(&dir.wait_for_temporary_file()), 0o600);
    running.write_stdin(rest);
    running.wait().ok();

    let stdout = dir.redirect("redirected", 0o666);
    let mut running = dir.decode("-T 1").stdin(Stdio::piped()).stdout(stdout).spawn();
    running.write_stdin(most);
    assert_eq!(dir.mode("redirected"), 0o600);
    running.write_stdin(rest);
    running.wait().ok();
}

#[test]
fn a_report_on_a_pipe_is_private_if_the_stored_mode_is_and_never_executable() {
    for report in ["--dump", "--graph", "--html"] {
        for (stored, expected) in
            [(0o100755, 0o644), (0o010600, 0o644), (0o100700, 0o600), (0o100640, 0o600)]
        {
            let (dir, file) = (Dir::new(), with_stored_mode(stored));
            dir.decode(report).arg("-oout").pipe(&file).ok();
            dir.decode(report).pipe(&file).stdout(dir.redirect("stdout", 0o644)).ok();
            assert_eq!(
                [dir.mode("out"), dir.mode("stdout")],
                [expected; 2],
                "{report}: {stored:o}"
            );
        }
    }
}

#[test]
fn the_stdout_flag_leaves_the_file_writable_and_not_executable() {
    for (format, suffix) in FORMATS {
        for (input_mode, expected) in [(0o444, 0o644), (0o555, 0o644), (0o400, 0o600)] {
            let dir = Dir::new();
            dir.write("a", "abab");
            dir.write("b", "banana");
            dir.chmod("a", input_mode);
            dir.encode(&format!("{format} a b")).ok();
            for run in [
                dir.encode(&format!("{format} -c a")),
                dir.decode(&format!("-c a.{suffix}")),
                dir.encode(&format!("{format} -c")).stdin(dir.open("a")),
                dir.decode("-c").stdin(dir.open(&format!("a.{suffix}"))),
                dir.decode(&format!("-o - --offset 1 a.{suffix}")),
                dir.decode(&format!("-c --salvage a.{suffix}")),
                dir.decode("-T 3 -c").args(format!("b.{suffix} a.{suffix} ").repeat(10)),
            ] {
                run.stdout(dir.redirect("out", 0o644)).ok();
                assert_eq!(dir.mode("out"), expected, "{format}, mode {input_mode:o}");
            }
        }
    }
}

#[test]
fn a_report_is_no_more_readable_than_its_inputs() {
    let reports = ["--dump", "--graph", "--html", "--diagnose a", "--html --diagnose a"];
    for ((format, _), report) in FORMATS.into_iter().flat_map(|f| reports.map(|r| (f, r))) {
        let dir = Dir::new();
        dir.write("a", "secret");
        dir.encode(&format!("{format} -i a -o in")).ok();
        for (file, mode, expected) in [
            ("in", 0o600, 0o600),
            ("in", 0o550, 0o640),
            ("a", 0o600, if report.contains("--diagnose") { 0o600 } else { 0o644 }),
        ] {
            dir.chmod(file, mode);
            dir.write("existing", "old");
            dir.decode(&format!("{report} in -o new")).ok();
            dir.decode(&format!("{report} -i in -o existing")).ok();
            dir.decode(report).stdin(dir.open("in")).stdout(dir.redirect("stdout", 0o644)).ok();
            let modes = ["new", "existing", "stdout"].map(|name| dir.mode(name));
            assert_eq!(modes, [expected; 3], "{format} {report}: {file} has mode {mode:o}");
            dir.chmod(file, 0o644);
            std::fs::remove_file(dir.path("new")).unwrap();
        }
    }
}
