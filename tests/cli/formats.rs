//! The flags of `encode` that choose the bytes, threads, and the statistics.

use lz78_model::{data, huffman, lz78};

use crate::harness::{Dir, FORMATS, assert_same};

#[test]
fn magic_changes_the_first_four_bytes_only() {
    let dir = Dir::new();
    dir.write("in", "banana");
    for (flags, magic, plain) in [
        ("--magic 8BADBEEF", 0x8bad_beef_u32, lz78::encode(b"banana")),
        ("--format huffman --magic 0xbeefd00d", 0xbeef_d00d, huffman::encode(b"banana")),
        ("--format Huffman --magic 0XDEADBEEF", 0xdead_beef, huffman::encode(b"banana")),
    ] {
        let encoded = dir.encode(flags).arg("-iin").ok();
        assert_eq!(encoded, [&magic.to_le_bytes(), &plain[4..]].concat());
        assert_eq!(dir.decode("").pipe(encoded).ok(), b"banana");
    }
}

#[test]
fn bits_sets_the_widest_code() {
    let (dir, original) = (Dir::new(), data::mixed(1, 100_000));
    assert_eq!(
        dir.encode("--format z").pipe("abababab").ok(),
        b"\x1f\x9d\x90\x61\xc4\x04\x1c\x28\x06"
    );
    for bits in 10..=16 {
        let encoded = dir.encode(&format!("--format z --bits {bits}")).pipe(&original).ok();
        assert_eq!(encoded[2], 0x80 | bits);
        assert_same(&lz78_model::decode(&encoded).data, &original);
    }
}

#[test]
fn checksum_follows_the_plain_bytes_and_finds_a_flipped_bit() {
    let dir = Dir::new();
    dir.write("in", data::text(1, 5000));
    for (format, _) in &FORMATS[..2] {
        let mut plain = dir.encode(format).arg("-iin").ok();
        let mut checked = dir.encode(format).arg("-iin").arg("--checksum").ok();
        assert!(checked.len() > plain.len() && checked.starts_with(&plain));
        assert_same(&dir.decode("").pipe(&checked).ok(), &dir.read("in"));
        // A bit of the first symbol, or of a leaf: the stream stays well formed.
        let at = if format.ends_with("lz78") { 9 } else { 17 };
        plain[at] ^= 1;
        checked[at] ^= 1;
        dir.decode("-t").pipe(&checked).fails("standard input: ");
        if format.ends_with("lz78") {
            dir.decode("-t").pipe(&plain).ok();
        }
    }
}

#[test]
fn the_number_of_threads_above_one_does_not_change_the_bytes() {
    let (dir, original) = (Dir::new(), data::mixed(2, 4_500_000));
    for (format, _) in FORMATS {
        let encode =
            |threads: &str| dir.encode(&format!("{format} {threads}")).pipe(&original).ok();
        let (one, two) = (encode("-T 1"), encode("-T 2"));
        assert_same(&encode(""), &one);
        assert_same(&encode("--threads 3"), &two);
        assert!([&one, &two].contains(&&encode("-T 0")));
        if format.ends_with("huffman") {
            assert_same(&two, &one);
        }
        for threads in ["", "-T 0", "-T 1", "-T 3"] {
            assert_same(&dir.decode(threads).pipe(&two).ok(), &original);
        }
    }
}

#[test]
fn threads_are_taken_by_default_only_where_they_change_nothing() {
    let dir = Dir::new();
    let original = data::noise(1, 400_000);
    let packed = dir.encode("").pipe(&original).ok();
    dir.write("small", &original);
    dir.write("large.lz78", packed.repeat(9));
    let cores = std::thread::available_parallelism().unwrap().get();
    for (run, threads) in [
        (dir.encode("").pipe(&original), 1),
        (dir.encode("--format z").pipe(&original), 1),
        (dir.encode("--format huffman").pipe(&original), cores.min(8)),
        (dir.encode("--format huffman").pipe("abab"), 1),
        (dir.encode("-T 0").pipe(&original), cores.min(256)),
        (dir.encode("-T 1000000").pipe("abab"), 256),
        (dir.encode("-T 3 -c small"), 1),
        (dir.decode("").pipe(&packed), cores.min(8)),
        (dir.decode("-t large.lz78"), cores.min(8)),
    ] {
        let trace = run.env("RUST_LOG", "debug").run().exits(0).stderr;
        assert!(trace.contains(&format!("threads: {threads}\n")), "{threads}: {trace}");
    }
}

#[test]
fn a_file_too_small_for_threads_gives_the_bytes_of_a_pipe() {
    let (dir, text) = (Dir::new(), data::text(1, 1 << 20).repeat(16));
    for (format, length) in [("lz78", 16 << 20), ("z", 4 << 20)] {
        dir.write("in", &text[1..length]);
        let encode = || dir.encode("-T 2 --format").arg(format);
        assert_same(&encode().arg("-iin").ok()[6..], &encode().pipe(&text[1..length]).ok()[6..]);
    }
}

/// What `-v` prints on the way there and on the way back.
fn statistics(flags: &str, original: &[u8]) -> [String; 2] {
    let dir = Dir::new();
    let encoded = dir.encode(flags).arg("-v").pipe(original).run().exits(0);
    let decoded = dir.decode("--verbose").pipe(encoded.stdout).run().exits(0);
    assert_same(&decoded.stdout, original);
    [encoded.stderr, decoded.stderr]
}

#[test]
fn statistics_are_the_same_in_both_directions() {
    for (flags, original, compressed, saving) in [
        ("", &b"abab"[..], 14, "-250.00"),
        ("", b"", 10, "0.00"),
        ("", &[0; 20_000], 380, "98.10"),
        ("-a", b"abab", 58, "-1350.00"),
        ("--format z", b"abababab", 9, "-12.50"),
    ] {
        let expected = format!(
            "Compressed file size: {compressed} bytes\n\
             Uncompressed file size: {} bytes\n\
             Space saving: {saving}%\n",
            original.len()
        );
        assert_eq!(statistics(flags, original), [expected.as_str(); 2]);
    }
}

#[test]
fn huffman_has_its_own_statistics() {
    assert_eq!(
        statistics("--format huffman", b"banana"),
        [
            "Uncompressed file size: 6 bytes\nCompressed file size: 32 bytes\nSpace saving: -433.33%\n",
            "Compressed file size: 32 bytes\nDecompressed file size: 6 bytes\nSpace saving: -433.33%\n",
        ]
    );
}

#[test]
fn statistics_of_several_files_have_headings() {
    let dir = Dir::new();
    dir.write("a", "a");
    dir.write("b", "b");
    let text = dir.encode("-v a b").run().exits(0).stderr;
    assert_eq!(text.lines().step_by(4).collect::<Vec<_>>(), ["a:", "b:"]);
}
