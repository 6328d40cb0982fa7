//! Tests splitting one input between threads.

use lz78_model::data;

use crate::harness::{Dir, FORMATS, assert_same};

#[test]
fn the_number_of_threads_above_one_does_not_change_the_bytes() {
    let (dir, original) = (Dir::new(), data::mixed(2, 4_500_000));
    for (format, suffix) in FORMATS {
        let encode =
            |threads: &str| dir.encode(&format!("{format} {threads}")).pipe(&original).ok();
        let (one, two) = (encode("-T 1"), encode("-T 2"));
        assert_same(&encode(""), &one);
        assert_same(&encode("--threads 3"), &two);
        assert!([&one, &two].contains(&&encode("-T 0")));
        if suffix == "huff" {
            assert_same(&two, &one);
        }
        for threads in ["", "-T 0", "-T 1", "-T 3"] {
            assert_same(&dir.decode(threads).pipe(&two).ok(), &original);
        }
    }
}

#[test]
fn threads_are_used_by_default_only_if_the_output_stays_the_same() {
    let dir = Dir::new();
    let original = data::noise(1, 400_000);
    let compressed = dir.encode("").pipe(&original).ok();
    dir.write("small", &original);
    dir.write("large.lz78", compressed.repeat(9));
    let cores = std::thread::available_parallelism().unwrap().get();
    for (run, threads) in [
        (dir.encode("").pipe(&original), 1),
        (dir.encode("--format z").pipe(&original), 1),
        (dir.encode("--format huffman").pipe(&original), cores.min(8)),
        (dir.encode("--format huffman").pipe("abab"), 1),
        (dir.encode("-T 0").pipe(&original), cores.min(256)),
        (dir.encode("-T 1000000").pipe("abab"), 256),
        (dir.encode("-T 3 -c small"), 1),
        (dir.decode("").pipe(&compressed), cores.min(8)),
        (dir.decode("-t large.lz78"), cores.min(8)),
    ] {
        let trace = run.env("RUST_LOG", "debug").run().exits(0).stderr;
        assert!(trace.contains(&format!("threads: {threads}\n")), "{threads}: {trace}");
    }
}

#[test]
fn a_file_too_small_for_threads_gives_the_same_bytes_as_a_pipe() {
    let (dir, text) = (Dir::new(), data::text(1, 1 << 20).repeat(16));
    for (format, length) in [("lz78", 16 << 20), ("z", 4 << 20)] {
        dir.write("in", &text[1..length]);
        let encode = || dir.encode("-T 2 --format").arg(format);
        assert_same(&encode().arg("-iin").ok()[6..], &encode().pipe(&text[1..length]).ok()[6..]);
    }
}
