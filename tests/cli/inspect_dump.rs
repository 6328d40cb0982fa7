//! Tests the output of `--dump` and `--graph`.

use lz78_model::{data, fixtures, huffman, lz78, lzw, with_trailer};

use crate::harness::{Dir, assert_same};

/// Returns what `flag` prints for a valid file, and asserts that it is all printable ASCII.
#[track_caller]
fn print(flag: &str, file: &[u8]) -> String {
    let text = Dir::new().decode(flag).pipe(file).ok();
    assert!(text.iter().all(|byte| matches!(byte, b'\n' | b' '..=b'~')));
    String::from_utf8(text).unwrap()
}

#[test]
fn dump_prints_a_row_for_each_pair() {
    let expected = r#"LZ78 stream at byte 0: magic 0xbaadbaac, mode 0100644
       #        bit width  code  symbol defines  word
       1         64     2     1  'a'          2  "a"
       2         74     2     1  '\n'         3  "\n"
       3         84     3     2  '\xff'       4  "a\xff"
       4         95     3     0  '\x00'       -  STOP
"#;
    assert_eq!(print("--dump", &lz78::encode(b"a\na\xff")), expected);
}

#[test]
fn dump_prints_a_row_for_each_z_code() {
    let expected = r#".Z stream at byte 0: magic 0x9d1f, codes of up to 12 bits, block mode
       #        bit width  code  symbol defines  word
       1         24     9    97  -            -  "a"
       2         33     9   257  -          257  "aa"
       3         42     9   256  -            -  CLEAR
the dictionary is reset
       4         96     9    98  -            -  "b"
"#;
    let file = lzw::write(&[97, 257, 256, 98], lzw::Flags { max_bits: 12, block_mode: true });
    assert_eq!(print("--dump", &file), expected);
}

#[test]
fn dump_prints_the_huffman_code_table() {
    let expected = r"Huffman stream at byte 0: magic 0xbeefbbad, mode 0100644, tree of 14 bytes, original of 6 bytes
symbol      count width  code
'\x00'          0     4  1110
'a'             3     1  0
'b'             1     3  110
'n'             2     2  10
'\xff'          0     4  1111
payload at byte 30: 6 symbols in 10 bits
";
    assert_eq!(print("--dump", &huffman::encode(b"banana")), expected);
}

#[test]
fn the_words_of_a_dump_add_up_to_the_original() {
    let original: Vec<u8> = data::noise(1, 190_000).iter().map(|byte| b'(' + byte % 50).collect();
    let flags = lzw::Flags { max_bits: 9, block_mode: true };
    for (file, length, resets) in [
        (lz78::write(&lz78::parse_with(&original[..132_000], || 2)), 132_000, 1),
        (lz78::encode_text(&original[..3000]), 3000, 0),
        (lzw::encode_with(&original[..3000], flags, |codes| codes == 1000), 3000, 2),
    ] {
        let dump = print("--dump", &file);
        let words: String = dump.lines().filter_map(|row| row.split('"').nth(1)).collect();
        assert!(words.as_bytes() == &original[..length]);
        assert_eq!(dump.matches("the dictionary is reset").count(), resets);
    }
}

#[test]
fn long_words_are_shortened() {
    let dump = print("--dump", &lz78::encode(&[b'x'; 5050]));
    assert!(
        dump.contains("101  \"xxxxxxxxxxxxxxxx\"...\"xxxxxxxxxxxxxxxx\" (100 bytes)\n"),
        "{dump}"
    );
}

#[test]
fn dump_lists_joined_streams_trailers_and_trailing_bytes() {
    let streams =
        [with_trailer(&lz78::encode(b"abab")), huffman::encode(b""), lz78::encode_text(b"")];
    let dump = print("--dump", &[&streams.concat()[..], b"\ntail"].concat());
    let lines = dump.lines().filter(|line| line.contains("at byte"));
    let expected = [
        "LZ78 stream at byte 0",
        "checksum trailer at byte 14",
        "Huffman stream at byte 78",
        "payload at byte 99",
        "LZ78 text stream at byte 99",
        "warning",
    ];
    assert_eq!(lines.map(|line| line.split(':').next().unwrap()).collect::<Vec<_>>(), expected);
}

#[test]
fn a_damaged_file_fails_as_in_decoding() {
    let dir = Dir::new();
    for row in fixtures::damaged() {
        let file = fixtures::read(&row.file);
        let message = lz78_core::decode(&file).unwrap_err().to_string();
        dir.decode("--dump").pipe(&file).fails(&message);
        let graph = dir.decode("--graph").pipe(&file).fails(&message).stdout;
        assert!(graph.is_empty() || graph.ends_with(b"}\n"), "{}", row.file);
    }
}

#[test]
fn everything_before_the_damage_is_shown() {
    let dump = |file: &[u8], cause| {
        String::from_utf8(Dir::new().decode("--dump").pipe(file).fails(cause).stdout).unwrap()
    };
    let file = lz78::encode(&data::text(1, 20_000));
    let (whole, cut) = (print("--dump", &file), dump(&file[..file.len() - 4], "truncated"));
    assert!(whole.starts_with(&cut) && whole.lines().count() - cut.lines().count() == 2);

    let undefined = dump(&lz78::write(&[(1, b'a'), (3, b'b')]), "code 3");
    assert!(undefined.ends_with("2         74     2     3  'b'          -  not defined yet\n"));
    let banana = huffman::encode(b"banana");
    assert!(dump(&banana[..20], "in the tree").ends_with("damage: \"LaLn\"\n"));
    assert!(dump(&banana[..31], "fewer symbols").ends_with(": 4 symbols in 7 bits\n"));
}

/// Returns the lines of the graph that define its nodes and edges.
fn graph_lines(file: &[u8]) -> Vec<String> {
    let graph = print("--graph", file);
    assert!(graph.starts_with("digraph ") && graph.ends_with("\n}\n"), "{graph}");
    let lines = graph.lines().filter_map(|line| line.strip_prefix("  n"));
    lines.filter(|line| !line.starts_with("ode")).map(|line| format!("n{line}")).collect()
}

#[test]
fn graph_escapes_the_bytes_that_graphviz_treats_specially() {
    let expected = [
        r#"n0 [label="1: EMPTY"];"#,
        r#"n1 [label="2: \"\\\"\""];"#,
        r#"n0 -> n1 [label="'\\\"'"];"#,
        r#"n2 [label="3: \"&amp;\""];"#,
        r#"n0 -> n2 [label="'&amp;'"];"#,
        r#"n3 [label="4: \"&amp;\\\\\""];"#,
        r#"n2 -> n3 [label="'\\\\'"];"#,
    ];
    assert_eq!(graph_lines(&lz78::encode(b"\"&&\\")), expected);
}

#[test]
fn the_trie_of_a_z_file_shows_only_the_bytes_in_use() {
    let edges: Vec<_> =
        graph_lines(&lzw::encode(b"abab")).into_iter().filter(|line| line.contains("->")).collect();
    let expected = [(0, 1, 'a'), (0, 2, 'b'), (1, 3, 'b'), (2, 4, 'a')];
    assert_eq!(
        edges,
        expected.map(|(from, to, byte)| format!("n{from} -> n{to} [label=\"'{byte}'\"];"))
    );
}

#[test]
fn a_large_trie_is_cut_and_says_so() {
    let original = data::noise(1, 5000);
    for file in [lz78::encode(&original), lzw::encode(&original)] {
        let graph = print("--graph", &file);
        assert!(graph.contains("trie, cut to the first 512 nodes"));
        assert_eq!(graph.matches(" -> ").count(), 511);
    }
}

#[test]
fn the_largest_huffman_tree_is_drawn_in_full() {
    let graph = print("--graph", &fixtures::read("readable/deepest-tree.huff"));
    assert!(graph.contains("Huffman tree, 511 nodes"));
    assert!(graph_lines(&huffman::encode(b"banana")).contains(&r#"n3 [label="'n': 10"];"#.into()));
}

#[test]
fn a_dump_that_ends_at_damage_is_kept() {
    let (dir, file) = (Dir::new(), fixtures::read("damaged/undefined-code.lz78"));
    let shown = dir.decode("--dump").pipe(&file).fails("code 511").stdout;
    dir.decode("--dump -o out").pipe(&file).fails("code 511");
    dir.decode("--dump -o out").pipe("plain text").fails("bad magic number");
    assert!(!shown.is_empty());
    assert_same(&dir.read("out"), &shown);
}
