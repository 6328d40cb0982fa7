//! Tests the help, the names of the flags, and the combinations of flags that are refused.

use lz78_core::internal::MAX_THREADS;
use lz78_model::lz78;

use crate::harness::{Dir, Program};

#[test]
fn help_lists_every_flag_with_examples() {
    let dir = Dir::new();
    let [encode, decode] = lz78_cli::commands();
    for flag in ["-h", "--help"] {
        for (run, command) in [(dir.encode(flag), &encode), (dir.decode(flag), &decode)] {
            let help = String::from_utf8(run.ok()).unwrap();
            assert!(help.contains(&format!("Examples:\n  {} ", command.get_name())), "{help}");
            for argument in command.get_arguments().filter(|argument| !argument.is_positional()) {
                let long = argument.get_long().expect("every flag has a long name");
                let is_listed = help.split_whitespace().any(|word| word == format!("--{long}"));
                assert!(is_listed, "{long} is not in {help}");
            }
        }
    }
}

#[test]
fn short_help_has_one_line_for_each_flag_and_both_forms_fit_80_columns() {
    let dir = Dir::new();
    for program in [Dir::encode, Dir::decode] {
        let [short, long] =
            ["-h", "--help"].map(|flag| String::from_utf8(program(&dir, flag).ok()).unwrap());
        let (_, flags) = short.split_once("Options:").unwrap();
        let (flags, _) = flags.split_once("Examples:").unwrap();
        for line in flags.lines().filter(|line| line.starts_with(' ')) {
            assert!(line.trim_start().starts_with('-'), "{line}");
        }
        assert!(long.len() > 2 * short.len());
        for line in short.lines().chain(long.lines()) {
            assert!(line.len() <= 80, "{line}");
        }
    }
}

#[test]
fn help_states_the_thread_limit() {
    let help = String::from_utf8(Dir::new().encode("--help").ok()).unwrap();
    assert!(help.contains(&format!("At most {MAX_THREADS} threads")), "{help}");
}

#[test]
fn version_names_the_program() {
    let (dir, version) = (Dir::new(), env!("CARGO_PKG_VERSION"));
    assert_eq!(dir.encode("-V").ok(), format!("encode {version}\n").as_bytes());
    assert_eq!(dir.decode("--version").ok(), format!("decode {version}\n").as_bytes());
}

#[test]
fn flags_are_read_as_getopt_reads_them() {
    let dir = Dir::new();
    dir.write("in", "abab");
    for arguments in ["-qiin -oout", "-i other -i in -o out -q -q", "--input=in --output out"] {
        dir.write("out", "old");
        dir.encode(arguments).ok();
        assert_eq!(dir.read("out"), lz78::encode(b"abab"));
    }
    dir.write("-v", "abab");
    assert_eq!(dir.encode("-c -- -v").ok(), lz78::encode(b"abab"));
}

#[test]
fn a_dash_is_the_standard_stream() {
    let dir = Dir::new();
    for arguments in ["", "-", "-i - -o -", "-c -"] {
        let encoded = dir.encode(arguments).pipe("abab").ok();
        assert_eq!(dir.decode(arguments).pipe(encoded).ok(), b"abab");
    }
    assert_eq!(dir.names(), [""; 0]);
}

#[test]
fn either_program_accepts_the_decode_flag() {
    let dir = Dir::new();
    // `tar -I 'encode FLAGS'` decompresses by adding -d to the same flags.
    for flags in ["", "--format huffman --checksum", "--format z --bits 12", "-a -T 2"] {
        let encoded = dir.encode(flags).pipe("banana").ok();
        assert_eq!(dir.encode(&format!("{flags} -d")).pipe(&encoded).ok(), b"banana");
        assert_eq!(dir.decode("-d -a").pipe(&encoded).ok(), b"banana");
    }
    dir.encode("--decode").pipe("banana").fails("bad magic number");
}

#[test]
fn encode_checks_and_lists_as_decode_does() {
    let dir = Dir::new();
    dir.write("a.lz78", lz78::encode(b"banana"));
    dir.write("cut.lz78", &lz78::encode(b"banana")[..11]);
    for flags in ["-dt", "-t", "-dl", "-l -d --json", "-dc --length 2"] {
        let expected = dir.decode(flags).arg("a.lz78").ok();
        assert_eq!(dir.encode(flags).arg("a.lz78").ok(), expected);
        assert_eq!(dir.encode(&format!("--format z {flags} a.lz78")).ok(), expected);
    }
    dir.encode("-dt cut.lz78").fails("truncated");
    dir.encode("-dtl a.lz78").fails("cannot be used with");
    dir.encode("--salvage a.lz78").fails("'--salvage'");
    assert_eq!(dir.names(), ["a.lz78", "cut.lz78"]);
}

#[test]
fn the_flags_that_scripts_pass_to_gzip_are_accepted() {
    let (dir, encoded) = (Dir::new(), lz78::encode(b"abab"));
    dir.write("a", "abab");
    dir.write("b.lz78", &encoded);
    let ignored = "-1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best -n --no-name -k --keep -9nk";
    for stdout in ["-c", "--stdout", "--to-stdout"] {
        assert_eq!(dir.encode(&format!("{ignored} {stdout} a")).ok(), encoded);
        for flag in ["--decompress", "--uncompress"] {
            for program in [Dir::encode, Dir::decode] {
                assert_eq!(
                    program(&dir, &format!("{ignored} {flag} {stdout} b.lz78")).ok(),
                    b"abab"
                );
            }
        }
    }
    assert_eq!(dir.encode("-c --format z -b12 a").ok()[2], 0x80 | 12);
}

#[test]
fn the_later_of_keep_and_rm_wins() {
    let dir = Dir::new();
    dir.write("a", "abab");
    dir.encode("--rm -k -c a").ok();
    dir.encode("--rm -k a").ok();
    assert_eq!(dir.names(), ["a", "a.lz78"]);
    dir.decode("-f -k --rm a.lz78").ok();
    assert_eq!(dir.names(), ["a"]);
}

#[test]
fn an_unknown_flag_gets_no_misleading_suggestion() {
    let dir = Dir::new();
    for flag in [
        "--no-rm",
        "--no-force",
        "--name",
        "--compress",
        "--encode",
        "--text",
        "--max",
        "--r",
        "-x",
    ] {
        for program in [Dir::encode, Dir::decode] {
            program(&dir, flag).fails(&format!("unexpected argument '{flag}' found; see --help"));
        }
    }
    dir.encode("--format lz77").fails("[possible values: lz78, huffman, hc, z]; see --help");
}

#[test]
fn rust_log_traces_to_standard_error() {
    let dir = Dir::new();
    dir.write("in", "abab");
    let outcome = dir.encode("-i in").env("RUST_LOG", "debug").run().exits(0);
    assert!(outcome.stderr.contains("DEBUG") && outcome.stderr.contains("in: mode 100644"));
    assert_eq!(outcome.stdout, lz78::encode(b"abab"));
}

/// Asserts that each command line fails with the given message, and writes or removes nothing.
fn assert_refused(program: Program, cases: &[(&str, &str)]) {
    let dir = Dir::new();
    dir.write("a.lz78", lz78::encode(b"a"));
    dir.write("b.lz78", lz78::encode(b"b"));
    for (arguments, message) in cases {
        assert_eq!(program(&dir, arguments).fails(message).stdout, b"");
        assert_eq!(dir.names(), ["a.lz78", "b.lz78"], "{arguments}");
    }
}

#[test]
fn both_programs_refuse_invalid_flags() {
    let cases = [
        ("-x", "'-x'"),
        ("--verbos", "--verbose"),
        ("-i", "a value is required"),
        ("-T many", "'many'"),
        ("-T=-1", "'-1'"),
        ("--block-size 0", "multiple of 4096"),
        ("--block-size 5000", "multiple of 4096"),
        ("--block-size 4G", "256M"),
        ("--block-size 4Q", "K, M or G"),
        ("-i a.lz78 b.lz78", "cannot be used with"),
        ("-c -o out a.lz78", "cannot be used with"),
        ("-o out a.lz78 b.lz78", "one FILE"),
        ("--rm -c a.lz78", "cannot be used with"),
        ("--rm -o - a.lz78", "standard output"),
        ("--rm -o /dev/null a.lz78", "regular file"),
        ("--rm -i a.lz78 -o out", "cannot be used with"),
        ("-S a/b a.lz78", "slash"),
        ("--suffix= a.lz78", "empty"),
        ("--rm", "needs a FILE"),
        ("--rm a.lz78 -", "needs a FILE"),
    ];
    assert_refused(Dir::encode, &cases);
    assert_refused(Dir::decode, &cases);
}

#[test]
fn encode_refuses_what_a_format_cannot_do() {
    assert_refused(
        Dir::encode,
        &[
            ("a.lz78 --format gzip", "lz78, huffman, hc, z"),
            ("a.lz78 --magic beefy", "hexadecimal"),
            ("a.lz78 --magic 0x123456789", "hexadecimal"),
            ("a.lz78 --magic 0xbeefbbad", "0x8badbeef"),
            ("a.lz78 --magic 0x8badbeef --format huffman", "0xdeadbeef"),
            ("a.lz78 --magic 0x8badbeef --format z", ".Z"),
            ("a.lz78 -a --format huffman", "LZ78"),
            ("a.lz78 -a --format z", "LZ78"),
            ("a.lz78 -a --checksum", "text"),
            ("a.lz78 --checksum --format z", ".Z"),
            ("a.lz78 --bits 12", ".Z"),
            ("a.lz78 --bits 12 --format huffman", ".Z"),
            ("a.lz78 --bits 9 --format z", "10 to 16"),
            ("a.lz78 --bits 17 --format z", "10 to 16"),
            ("a.lz78 b.lz78 -c --format z", "cannot be joined"),
            ("a.lz78 b.lz78 -o - --format z", "cannot be joined"),
            ("- - --format z", "cannot be joined"),
        ],
    );
}

#[test]
fn decode_refuses_conflicting_modes() {
    let modes = ["-t", "-l", "--salvage", "--dump", "--graph", "--diagnose b.lz78", "--offset 1"];
    let mut lines = Vec::new();
    for (index, mode) in modes.iter().enumerate() {
        let others = modes[index + 1..].iter().chain(&["--rm"]);
        lines.extend(others.map(|other| format!("a.lz78 {mode} {other}")));
    }
    for (modes, others) in [
        (&modes[..2], &["-c", "-o out"][..]),
        (&modes[..6], &["--length 1"]),
        (&modes[3..], &["-v"]),
        (&modes[3..6], &["--max-size 1"]),
    ] {
        for mode in modes {
            lines.extend(others.iter().map(|other| format!("a.lz78 {mode} {other}")));
        }
    }
    let others =
        ["-t", "-l", "--salvage", "--dump", "--graph", "--rm", "-v", "--length 1", "--max-size 1"];
    lines.extend(others.map(|other| format!("a.lz78 --html {other}")));
    let cases: Vec<_> = lines.iter().map(|line| (line.as_str(), "cannot be used with")).collect();
    assert_refused(Dir::decode, &cases);
}

#[test]
fn decode_refuses_invalid_values_and_incomplete_combinations() {
    assert_refused(
        Dir::decode,
        &[
            ("a.lz78 --json", "needs -l"),
            ("a.lz78 --json -t", "needs -l"),
            ("a.lz78 --offset 1", "-c or -o"),
            ("a.lz78 --length 1", "-c or -o"),
            ("a.lz78 b.lz78 -c --length 1", "one FILE"),
            ("a.lz78 b.lz78 --dump", "one FILE"),
            ("a.lz78 b.lz78 --html --offset 1", "one FILE"),
            ("--diagnose -", "both files"),
            ("a.lz78 --max-size 1.5M", "whole number"),
            ("a.lz78 --max-size 99999999999G", "too large"),
            ("a.lz78 --format z", "'--format'"),
        ],
    );
}

#[test]
fn control_characters_in_an_unknown_flag_are_escaped() {
    Dir::new().encode("").arg("--a\u{9b}\r\nb").fails("unexpected argument");
}
