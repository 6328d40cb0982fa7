//! A bug that is on no list gets its boundary and its smallest input, and no name.

use std::fs;

use crate::folder::Folder;

#[track_caller]
fn assert_unnamed(folder: &Folder, phrases: &[&str]) {
    let report = folder.check(&[]);
    report.assert(1, phrases);
    assert_eq!(report.causes(), [""; 0], "{}", report.text);
}

#[test]
fn a_length() {
    let folder = Folder::wrapped("encode", "[ $size -le 1000 ] || kill -SEGV $$");
    assert_unnamed(&folder, &["crash by SIGSEGV", "only past 1000 bytes of the original"]);
    assert_eq!(fs::read(folder.path("lz78-failures/their-encode/1/input")).unwrap().len(), 1001);
}

#[test]
fn high_bytes_in_a_decoder_with_the_pair_that_made_them() {
    let mask = r#""$real" "$@"; LC_ALL=C tr '\200-\377' '\000-\177' <"$4" >x; cat x >"$4"; exit"#;
    let phrases = [
        "only for bytes of 0x80 and over",
        r#"1 byte, "\x80""#,
        r"at byte 0: expected '\x80', found '\x00'",
        "pair #1, at byte 8 (bit 64)",
    ];
    assert_unnamed(&Folder::wrapped("decode", mask), &phrases);
}

#[test]
fn one_byte_value() {
    let drop = r#"tr -d '\n' <"$2" >x; chmod "$(stat -c %a "$2" || stat -f %Lp "$2")" x
        exec "$real" -i x -o "$4""#;
    assert_unnamed(&Folder::wrapped("encode", drop), &["only with the byte 0x0a in the original"]);
}

#[test]
fn a_last_byte_that_is_lost_is_no_lost_phrase_or_block() {
    let cut = r#""$real" "$@"; n=$(wc -c <"$4"); [ $n = 0 ] && exit
        head -c $((n - 1)) "$4" >x; cat x >"$4"; exit"#;
    assert_unnamed(&Folder::wrapped("decode", cut), &["on every input but the empty one"]);
}

#[test]
fn known_bugs_get_a_boundary_too() {
    for (bug, program, boundary) in [
        ("width-from-one-byte", "decode", "from pair #255 on, which defines code 256"),
        ("trie-not-reset", "encode", "only after the first reset"),
        ("output-block-boundary", "decode", "only past 4095 bytes of the original"),
        ("extra-byte-at-4095", "encode", "only at 4095 bytes of the original, modulo 4096"),
        ("last-phrase-lost", "encode", "only if the original ends inside a known word"),
    ] {
        Folder::new(&format!("lz78 {bug}"), &[program]).check(&[]).assert(1, &[boundary]);
    }
}

#[test]
fn the_commands_repeat_the_failure() {
    for program in ["encode", "decode"] {
        let folder = Folder::new("lz78 last-phrase-lost", &[program]);
        let report = folder.check(&["--keep", "it's here"]);
        let lines = report.text.lines().skip_while(|line| !line.contains("To repeat it")).skip(1);
        let run = |line| folder.command("sh").args(["-c", line]).output().unwrap().status.code();
        let codes: Vec<_> = lines.take_while(|line| line.starts_with("    ")).map(run).collect();
        assert_eq!(codes, [Some(0), Some(1)], "the program ends well, and cmp objects");
    }
}
