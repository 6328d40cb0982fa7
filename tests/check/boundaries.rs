//! Tests the boundary and the smallest input that the tester reports. Most of these bugs are not in
//! the catalogue, and must not be given the name of a known bug.

use std::fs;

use crate::harness::Folder;

#[track_caller]
fn assert_fails_with_no_known_bug(folder: &Folder, phrases: &[&str]) {
    let report = folder.check(&[]);
    report.assert(1, phrases);
    assert_eq!(report.causes(), [""; 0], "{}", report.text);
}

#[test]
fn a_limit_on_the_length_is_found() {
    let folder = Folder::wrapped("encode", "[ $size -le 1000 ] || kill -SEGV $$");
    assert_fails_with_no_known_bug(
        &folder,
        &["crashed with SIGSEGV", "only when the original's length is more than 1000"],
    );
    assert_eq!(fs::read(folder.path("lz78-failures/their-encode/1/input")).unwrap().len(), 1001);
}

#[test]
fn a_wrong_high_byte_is_traced_to_its_pair() {
    let mask = r#""$real" "$@"; LC_ALL=C tr '\200-\377' '\000-\177' <"$4" >x; cat x >"$4"; exit"#;
    let phrases = [
        "only for bytes of 0x80 and over",
        r#"1 byte, "\x80""#,
        r"at byte 0: expected '\x80', found '\x00'",
        "pair #1, at byte 8 (bit 64)",
    ];
    assert_fails_with_no_known_bug(&Folder::wrapped("decode", mask), &phrases);
}

#[test]
fn a_single_failing_byte_value_is_found() {
    let drop = r#"tr -d '\n' <"$2" >x; chmod "$(stat -c %a "$2" || stat -f %Lp "$2")" x
        exec "$real" -i x -o "$4""#;
    assert_fails_with_no_known_bug(
        &Folder::wrapped("encode", drop),
        &["only when the original contains the byte 0x0a"],
    );
}

#[test]
fn a_lost_last_byte_is_not_mistaken_for_a_lost_phrase_or_block() {
    let cut = r#""$real" "$@"; n=$(wc -c <"$4"); [ $n = 0 ] && exit
        head -c $((n - 1)) "$4" >x; cat x >"$4"; exit"#;
    assert_fails_with_no_known_bug(
        &Folder::wrapped("decode", cut),
        &["on every input but the empty one"],
    );
}

#[test]
fn known_bugs_get_a_boundary_too() {
    for (bug, program, boundary) in [
        ("width-from-one-byte", "decode", "from pair #255 on, which defines code 256"),
        ("trie-not-reset", "encode", "only after the first reset"),
        ("output-block-boundary", "decode", "only when the original's length is more than 4095"),
        ("extra-byte-at-4095", "encode", "only when the original's length is 4095 modulo 4096"),
        ("last-phrase-lost", "encode", "only when the original ends inside a known word"),
    ] {
        Folder::new(&format!("lz78 {bug}"), &[program]).check(&[]).assert(1, &[boundary]);
    }
}

#[test]
fn the_printed_commands_reproduce_the_failure() {
    for program in ["encode", "decode"] {
        let folder = Folder::new("lz78 last-phrase-lost", &[program]);
        let report = folder.check(&["--keep", "it's here"]);
        let lines = report.text.lines().skip_while(|line| !line.contains("To repeat it")).skip(1);
        let run = |line| folder.command("sh").args(["-c", line]).output().unwrap().status.code();
        let codes: Vec<_> = lines.take_while(|line| line.starts_with("    ")).map(run).collect();
        assert_eq!(codes, [Some(0), Some(1)], "the program succeeds, and cmp finds a difference");
    }
}

#[test]
fn a_failure_that_follows_no_rule_gets_no_boundary_and_one_group() {
    let by_checksum = r#"case $(cksum <"$2") in *[0-3]\ *) kill -SEGV $$;; esac"#;
    let report = Folder::wrapped("encode", by_checksum).check(&[]);
    report.assert(1, &["Failed cases:   "]);
    assert!(!report.text.contains("It fails:"), "{}", report.text);
    assert!(!report.text.contains("such inputs"), "{}", report.text);
    assert_eq!(report.text.matches("FAILED").count(), 1, "{}", report.text);
}

/// The ordinary cases fail first for their wrong output, so only the others show the changed input.
#[test]
fn a_fault_of_every_case_is_not_blamed_on_the_file_mode() {
    let report = Folder::wrapped("encode", r#": >"$2"; echo wrong >"$4"; exit 0"#)
        .check(&["--format", "lz78"]);
    report.assert(1, &["FAILED encode: changed its input file"]);
    assert!(!report.text.contains("in the cases that check the file mode"), "{}", report.text);
}
