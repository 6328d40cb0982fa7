//! Tests the JSON data that `--html` embeds in its page. `cargo xtask page` tests the page in a
//! browser.

use lz78_model::data::{self, Rng};
use lz78_model::{fixtures, hc, huffman, lz78, lzw, with_trailer};
use nix::sys::resource::{Resource, setrlimit};
use serde_json::{Value, json};

use crate::harness::Dir;

const FLAGS_16_BITS: lzw::Flags = lzw::Flags { max_bits: 16, block_mode: true };

struct Page(Value);

fn int(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn bytes(value: &Value) -> Vec<u8> {
    list(value).iter().map(|byte| int(byte) as u8).collect()
}

impl Page {
    /// Parses the page for `file`, and asserts the invariants that every page must satisfy.
    fn new(html: &[u8], file: &[u8]) -> Self {
        assert!(html.len() < 2_000_000, "{} bytes", html.len());
        let content = lz78_model::page_content(str::from_utf8(html).unwrap());
        let page = Self(serde_json::from_str(content).unwrap());
        let runs =
            list(&page.0["file"]).iter().map(|run| (int(&run["offset"]), bytes(&run["bytes"])));
        let runs: Vec<_> = runs.collect();
        assert!(runs.iter().all(|(offset, bytes)| file[*offset..].starts_with(bytes)));
        let mut end = 0;
        for row in page.rows() {
            assert!(
                int(&row["nodes"])
                    <= list(&page.0["sections"][int(&row["section"])]["edges"]).len()
            );
            for span in list(&row["spans"]) {
                let (bits, bit_range) =
                    (text(&span["bits"]), int(&span["start"])..int(&span["end"]));
                assert!(bit_range.start >= end, "{row}");
                end = bit_range.end;
                let covers_span = |(at, bytes): &(usize, Vec<u8>)| {
                    8 * at <= bit_range.start && end <= 8 * (at + bytes.len())
                };
                assert!(runs.iter().any(covers_span), "{row}");
                // The text form stores each bit as the character 0 or 1, whose lowest bit is the
                // value.
                let found = bit_range.clone().step_by(bit_range.len() / bits.len());
                let found: String =
                    found.map(|at| (file[at / 8] >> (at % 8) & 1).to_string()).collect();
                assert_eq!(found, bits, "{row}");
            }
        }
        let mut ids: Vec<_> = page.rows().iter().map(|row| text(&row["id"])).collect();
        ids.sort_unstable();
        assert!(ids.windows(2).all(|pair| pair[0] != pair[1]));
        assert!(page.focus().is_object());
        page
    }

    fn of(file: &[u8], flags: &str) -> Self {
        Self::new(&Dir::new().decode(format!("--html {flags}").trim()).pipe(file).ok(), file)
    }

    fn diagnosed(original: &[u8], file: &[u8]) -> Self {
        let dir = Dir::new();
        dir.write("original", original);
        let run = dir.decode("--html --diagnose original").pipe(file);
        Self::new(&run.fails("not a valid encoding").stdout, file)
    }

    fn rows(&self) -> &[Value] {
        list(&self.0["rows"])
    }

    fn focus(&self) -> &Value {
        &self.0["rows"][int(&self.0["focus"])]
    }

    fn notes(&self) -> String {
        list(&self.0["notes"]).iter().map(|note| text(&note["text"])).collect()
    }

    /// Returns the bits of each field on the "expected" or "found" side of the fault.
    fn side(&self, name: &str) -> Vec<&str> {
        list(&self.0["fault"][name]["fields"]).iter().map(|field| text(&field["bits"])).collect()
    }

    /// Asserts that each row's text matches `original`. The text is rebuilt from the trie, so this
    /// checks the trie too.
    fn assert_text_matches(&self, original: &[u8]) {
        for row in self.rows() {
            let (word, omitted) = (bytes(&row["text"]["bytes"]), int(&row["text"]["omitted"]));
            let (whole, half) =
                (&original[int(&row["original"])..][..word.len() + omitted], word.len() / 2);
            assert_eq!(word, [&whole[..half], &whole[half + omitted..]].concat(), "{row}");
        }
    }
}

#[test]
fn the_rows_match_the_dump() {
    let original = data::text(1, 2500);
    let narrow = lzw::Flags { max_bits: 9, block_mode: true };
    for file in [
        lz78::encode(&original),
        lz78::encode_text(&original),
        lzw::encode_with(&original, narrow, |codes| codes == 500),
        huffman::encode(&original),
        hc::encode(&original),
    ] {
        let page = Page::of(&file, "");
        page.assert_text_matches(&original);
        assert_eq!((page.notes(), &page.focus()["id"]), (String::new(), &json!("1")));
        assert_eq!(int(&page.rows().last().unwrap()["original"]), original.len());

        let collapse_spaces = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        let dump = String::from_utf8(Dir::new().decode("--dump").pipe(&file).ok()).unwrap();
        let dump = dump.lines().skip(2).filter(|line| line.starts_with([' ', '\'']));
        let mut dump: Vec<_> = dump.map(collapse_spaces).collect();
        let mut rows = Vec::new();
        for row in page.rows().iter().filter(|row| !list(&row["cells"]).is_empty()) {
            let cells: Vec<_> = list(&row["cells"]).iter().map(text).collect();
            let extra_cells = if row["kind"] == "tree" || row["kind"] == "symbol" { 2 } else { 0 };
            rows.push(collapse_spaces(&cells[extra_cells..].join(" ")));
        }
        dump.sort();
        rows.sort();
        rows.dedup();
        assert_eq!(rows, dump);
    }
}

#[test]
fn each_sentence_gives_the_true_reason_for_the_width() {
    let original = data::noise(1, 1500);
    let flags = |max_bits, block_mode| lzw::Flags { max_bits, block_mode };
    for (file, fills) in [
        (lz78::encode(&original), false),
        (lzw::encode_with(&original, flags(10, true), |codes| codes == 1001), true),
        (lzw::encode_with(&original, flags(9, true), |_| false), true),
        (lzw::encode_with(&original, flags(16, false), |_| false), false),
    ] {
        let (page, mut full, mut end) = (Page::of(&file, ""), false, 0);
        for row in page.rows().iter().filter(|row| row["kind"] != "reset" && row["kind"] != "end") {
            let (explanation, bit) = (text(&row["explanation"]), int(&row["bit"]));
            assert_eq!(
                explanation.contains(&format!(" {} bits before it", bit - end)),
                bit > end,
                "{explanation}"
            );
            end = int(&list(&row["spans"]).last().unwrap()["end"]);
            let [_, _, width, _, _, defines, _] = list(&row["cells"]) else { continue };
            let width: u32 = text(width).parse().unwrap();
            if let Some((_, rest)) = explanation.split_once("the next free code, ") {
                let next = rest.split(',').next().unwrap();
                assert_eq!(next.parse::<u32>().unwrap().ilog2() + 1, width, "{explanation}");
                assert!(defines == "-" || defines == next, "{explanation}");
            } else {
                full = true;
                assert!(
                    defines == "-"
                        && explanation.contains(&format!("full, so codes stay at {width} bits"))
                );
            }
        }
        assert_eq!(full, fills);
    }
}

#[test]
fn headers_trees_trailers_and_joined_streams_have_steps() {
    let file =
        [with_trailer(&lz78::encode(b"a")), hc::encode(b"a"), lz78::encode_text(b"a")].concat();
    let page = Page::of(&file, "");
    let kinds: Vec<_> = page.rows().iter().map(|row| text(&row["kind"])).collect();
    let expected = "header header header pair pair trailer \
        header header header tree tree tree tree tree symbol header header header pair pair end";
    assert_eq!(kinds.join(" "), expected);
    assert_eq!(page.rows()[1]["label"], "header: mode 0100644");
    assert_eq!(page.rows()[8]["label"], "header: leaves 3");
}

#[test]
fn symbol_counts_cover_one_payload_up_to_any_damage() {
    let count_in_first_step = |file: &[u8]| {
        let page = Page::new(&Dir::new().decode("--html --offset 0").pipe(file).run().stdout, file);
        page.focus()["cells"][3].clone()
    };
    let file = huffman::encode(&[b'a'; 80_000]);
    assert_eq!(count_in_first_step(&file.repeat(2)), "80000");
    assert_eq!(count_in_first_step(&file[..file.len() - 1]), "79992");
}

#[test]
fn a_symbol_with_two_leaves_highlights_the_leaf_that_its_code_reaches() {
    let mut file = huffman::encode(b"aa")[..huffman::HEADER_SIZE].to_vec();
    file[6] = 5;
    let page = Page::of(&[&file[..], b"LaLaI\x01"].concat(), "");
    let leaves = page.rows().iter().filter(|row| row["kind"] == "symbol").map(|row| &row["used"]);
    assert_eq!(leaves.collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn a_large_file_gives_the_window_around_an_offset() {
    let original = data::noise(1, 190_000);
    for file in [lz78::encode(&original), lzw::encode(&original), hc::encode(&original)] {
        // The second offset is just before LZ78's reset, where the dictionary is largest.
        for offset in [0, 153_000, 189_999] {
            let page = Page::of(&file, &format!("--offset {offset}"));
            page.assert_text_matches(&original);
            let start = int(&page.focus()["original"]);
            assert!((start..start + list(&page.focus()["text"]["bytes"]).len()).contains(&offset));
            assert!(page.rows().len() > 1000 && page.notes().contains("window of"));
        }
    }
    let beyond = Page::of(&lz78::encode(b"abab"), "--offset 1K");
    assert_eq!(beyond.notes(), "There is no byte 1024: the decoded data ends after 4 bytes.");
    assert_eq!(beyond.focus()["id"], "end");
}

#[test]
fn neither_memory_nor_the_page_grows_with_the_file() {
    let dir = Dir::new();
    let long_words: Vec<_> = [0xff].into_iter().chain(257..20_000).collect();
    let deep = huffman::Tree::with_shape(&Vec::from_iter(0..=255), &mut |_| 1);
    let spaced =
        [&lz78::encode_text(b"")[..lz78::HEADER_SIZE], &vec![b' '; 3 << 20], b"00 00000000"];
    for file in [
        lzw::write(&long_words, FLAGS_16_BITS),
        lzw::write(&[256; 5000], FLAGS_16_BITS),
        huffman::encode(&vec![0; 1 << 20]),
        huffman::encode_with(&deep, &[255; 5000]),
        huffman::encode_with(&deep, b"").repeat(20),
        lz78::encode(b"").repeat(3000),
        spaced.concat(),
    ] {
        let run = dir.decode("--html --offset 1G").pipe(&file);
        let html = run.before_exec(|| setrlimit(Resource::RLIMIT_DATA, 48 << 20, 48 << 20)).ok();
        assert_eq!(Page::new(&html, &file).focus()["id"], "end");
    }
}

#[test]
fn a_damaged_file_is_shown_up_to_the_damage() {
    let dir = Dir::new();
    for row in fixtures::damaged() {
        let file = fixtures::read(&row.file);
        let message = lz78_core::decode(&file).unwrap_err().to_string();
        dir.write("page", "old");
        dir.decode("--html -o page").pipe(&file).fails(&message);
        if message.contains("bad magic") || file.is_empty() {
            assert_eq!(dir.read("page"), b"old", "an unknown format must not overwrite the output");
            continue;
        }
        let page = Page::new(&dir.read("page"), &file);
        let expected = match row.file.rsplit('/').next().unwrap() {
            "bits-17.Z" => "header-16",
            "leaves-miscounted.hc" | "no-leaves.hc" => "header-48",
            _ => text(&page.rows().last().unwrap()["id"]),
        };
        assert_eq!(page.focus()["id"], expected, "{}: {message}", row.file);
        assert!(page.notes().contains(&message));
    }
}

#[test]
fn a_failed_checksum_opens_at_the_part_that_it_covers() {
    let mut file = [with_trailer(&huffman::encode(b"aab")), huffman::encode(&[0; 9000])].concat();
    file[4] ^= 1;
    let page = Page::new(&Dir::new().decode("--html").pipe(&file).fails("checksum").stdout, &file);
    assert_eq!(page.focus()["bit"], 0);

    let mut file = with_trailer(&lz78::encode(b"aab"));
    let total = file.len() - 36;
    file[total] ^= 1;
    let page = Page::new(&Dir::new().decode("--html").pipe(&file).fails("trailer").stdout, &file);
    assert_eq!(page.focus()["kind"], "trailer");
}

#[test]
fn a_bad_digit_is_marked_and_not_the_pair_before_it() {
    let mut file = lz78::encode_text(b"abab");
    file[18] = b'7';
    let page = Page::new(&Dir::new().decode("--html").pipe(&file).fails("digit").stdout, &file);
    assert_eq!(page.focus()["spans"][0]["start"], 8 * 18);
}

#[test]
fn an_empty_original_opens_at_stop() {
    assert_eq!(Page::of(&lz78::encode(b""), "").focus()["cells"][6], "STOP");
}

#[test]
fn each_mistake_opens_at_its_fault_with_its_cause() {
    for row in fixtures::mistakes() {
        let page = Page::diagnosed(&row.original, &fixtures::read(&row.file));
        assert_eq!(page.0["fault"]["causes"][0][0], row.name);
        assert_eq!(page.0["focus"], page.0["fault"]["step"]);
        let (fault, bit) = (text(&page.0["fault"]["title"]), int(&page.focus()["bit"]));
        assert!(fault.contains(&format!("at byte {} ", bit / 8)), "{fault}");
        assert!(!page.side("expected").is_empty() && page.side("expected") != page.side("found"));
    }
}

#[test]
fn a_fault_has_the_expected_and_the_found_bits() {
    let sides = |original: &[u8], file: &[u8]| {
        let page = Page::diagnosed(original, file);
        assert_eq!(page.0["focus"], page.0["fault"]["step"]);
        format!("{} / {}", page.side("expected").join(" "), page.side("found").join(" "))
    };
    assert_eq!(sides(b"abaa", &lz78::encode(b"abab")), "010 10000110 / 010 01000110");
    assert_eq!(sides(b"abaa", &lz78::encode_text(b"abab")), "010 10000110 / 010 01000110");
    assert_eq!(sides(b"ab", &lzw::encode(b"ac")), "010001100 / 110001100");
    assert_eq!(sides(b"ab", &lzw::encode(b"a")), "010001100 / ");
    assert_eq!(sides(b"bananb", &huffman::encode(b"banana")), "110 / 0");
    let zeros = "0".repeat(29);
    assert_eq!(sides(b"banan", &hc::encode(b"banana")), format!("101{zeros} / 011{zeros}"));
    let mut file = huffman::encode(b"banana");
    file.swap(huffman::HEADER_SIZE + 1, huffman::HEADER_SIZE + 3);
    let page = Page::diagnosed(b"banana", &file);
    assert_eq!([page.side("expected"), page.side("found")], [["10000110"], ["01110110"]]);
    assert_eq!(page.focus()["label"], "tree: a leaf for 'n'");
}

#[test]
fn a_correct_file_has_no_fault_and_offset_overrides_a_fault() {
    let (dir, file) = (Dir::new(), lz78::encode(b"abab"));
    dir.write("abab", "abab");
    dir.write("abba", "abba");
    let valid = Page::new(&dir.decode("--html --diagnose abab").pipe(&file).ok(), &file);
    assert!(valid.notes().contains("a correct LZ78 encoding") && valid.0["fault"].is_null());
    let wrong = dir.decode("--html --diagnose abba --offset 1").pipe(&file).fails("not a valid");
    let wrong = Page::new(&wrong.stdout, &file);
    assert_eq!(wrong.focus()["id"], "2");
    assert_eq!(wrong.rows()[int(&wrong.0["fault"]["step"])]["id"], "3");
}

#[test]
fn any_damage_gives_a_valid_page() {
    let (dir, original, mut rng) = (Dir::new(), data::text(1, 60), Rng::new(1));
    dir.write("original", &original);
    for encode in [lz78::encode, lz78::encode_text, huffman::encode, hc::encode, lzw::encode] {
        let valid = encode(&original);
        let cuts = (0..18).map(|len| valid[..len].to_vec());
        for file in cuts.chain((0..25).map(|_| data::mutate(&valid, &mut rng))) {
            let outcome = dir.decode("--html --diagnose original").pipe(&file).run();
            let is_valid = lz78_core::decode(&file).as_ref() == Ok(&original);
            Page::new(&outcome.exits(i32::from(!is_valid)).stdout, &file);
        }
    }
}

#[test]
fn a_name_or_content_cannot_close_the_script_element() {
    let (dir, name) = (Dir::new(), "<!--<script>.lz78");
    let file = lz78::encode(&b"</script><!--<script>".repeat(40));
    dir.write(name, &file);
    let html = dir.decode("--html").arg(name).ok();
    assert_eq!(Page::new(&html, &file).0["name"], name);
    let html = String::from_utf8(html).unwrap();
    assert_eq!((html.matches("</script").count(), html.matches("<!--").count()), (2, 0));
    assert_eq!(dir.names(), [name]);
}
