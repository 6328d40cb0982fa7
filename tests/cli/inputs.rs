//! Tests input from files, pipes and sockets, and the sizes of reads and writes.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::thread;

use lz78_model::{data, huffman, lz78};

use crate::harness::{Dir, FORMATS, Program, Run, assert_same, full_socket};

/// Larger than the 4 MiB that are mapped at a time.
const LARGE_LEN: usize = (4 << 20) + 300_001;

/// Returns the output of `run`, and asserts that `mapped` says whether it mapped its input.
#[track_caller]
fn output(run: Run, mapped: bool) -> Vec<u8> {
    let outcome = run.env("RUST_LOG", "debug").run().exits(0);
    assert_eq!(outcome.stderr.contains(": mapping "), mapped, "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn a_mapped_file_a_read_file_and_a_pipe_give_the_same_bytes() {
    let (dir, original) = (Dir::new(), data::noise(1, LARGE_LEN));
    dir.write("in", &original);
    for (format, suffix) in FORMATS {
        let encoded = output(dir.encode(format).arg("-iin"), true);
        assert_same(&output(dir.encode(format).stdin(dir.open("in")), true), &encoded);
        assert_same(
            &output(dir.encode(&format!("{format} -i in --block-size 4K")), false),
            &encoded,
        );
        let mut piped = output(dir.encode(format).pipe_in_chunks(&original, 1021), false);
        // A pipe's mode differs from the file's, and a header may store it in bytes 4 and 5.
        if suffix != "Z" {
            piped[4..6].copy_from_slice(&encoded[4..6]);
        }
        assert_same(&piped, &encoded);

        dir.write("compressed", &encoded);
        assert_same(&output(dir.decode("-i compressed"), true), &original);
        assert_same(&output(dir.decode("-i compressed --block-size 8192"), false), &original);
        assert_same(&output(dir.decode("").pipe_in_chunks(&encoded, 1021), false), &original);
    }
}

#[test]
fn a_pipe_may_deliver_a_few_bytes_at_a_time() {
    let (dir, original) = (Dir::new(), data::mixed(1, 20_000));
    for chunk_len in [1, 3] {
        let encode = |flags| dir.encode(flags).pipe_in_chunks(&original, chunk_len).ok();
        assert_same(&encode("--block-size 4096")[6..], &lz78::encode(&original)[6..]);
        let encoded = encode("--block-size 4096 --format huffman");
        assert_same(&encoded[6..], &huffman::encode(&original)[6..]);
        assert_same(&dir.decode("").pipe_in_chunks(encoded, chunk_len).ok(), &original);
    }
}

#[test]
fn standard_input_is_read_from_its_current_position_to_its_end() {
    let dir = Dir::new();
    let open_after_prefix = |bytes: &[u8]| {
        dir.write("in", [&[7; 5001], bytes].concat());
        let mut file = dir.open("in");
        file.seek(SeekFrom::Start(5001)).unwrap();
        file
    };
    for length in [0, 100, 200_000, LARGE_LEN] {
        let original = data::noise(1, length);
        for (format, _) in &FORMATS[..2] {
            let mut file = open_after_prefix(&original);
            let encoded = dir.encode(format).stdin(file.try_clone().unwrap()).ok();
            assert_eq!(file.stream_position().unwrap(), 5001 + length as u64);
            for (flags, skip) in [("", 0), ("--salvage", 0), ("--offset 50", length.min(50))] {
                let decoded = dir.decode(flags).stdin(open_after_prefix(&encoded)).ok();
                assert_same(&decoded, &original[skip..]);
            }
        }
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_is_an_error() {
    let (dir, original) = (Dir::new(), data::noise(1, LARGE_LEN));
    let encoded = dir.encode("").pipe(&original).ok();
    let changes: [fn(&mut std::fs::File, u64) -> io::Result<()>; 5] = [
        |file, _| file.set_len(0),
        |file, length| file.set_len(length - 1),
        |file, length| file.set_len(1 << 20).and_then(|()| file.set_len(length)),
        |file, length| file.set_len(length + 1),
        |file, _| file.seek(SeekFrom::End(-9)).and_then(|_| file.write_all(b"other")),
    ];
    let cases: [(Program, _, _); 5] = [
        (Dir::encode, "-i in", &original),
        (Dir::encode, "-i in --block-size 64K", &original),
        (Dir::encode, "-i in --format huffman", &original),
        (Dir::decode, "-i in -T 1", &encoded),
        (Dir::decode, "-i in -T 2", &encoded),
    ];
    for change in changes {
        for (program, arguments, input) in cases {
            dir.write("in", input);
            let mut file = std::fs::File::options().write(true).open(dir.path("in")).unwrap();
            // Start with an old modification time, so that even a coarse clock shows the change.
            file.set_modified(std::time::UNIX_EPOCH).unwrap();
            let mut running = program(&dir, arguments).spawn();
            // The program has begun, and cannot finish until its output is drained.
            running.child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
            change(&mut file, input.len() as u64).unwrap();
            running.wait().fails("in: the file changed while it was being read");
        }
    }
}

#[test]
fn a_file_whose_stated_size_is_wrong_is_read_to_its_end() {
    let dir = Dir::new();
    for path in ["/proc/version", "/proc/filesystems"] {
        let original = std::fs::read(path).unwrap();
        assert_ne!(std::fs::metadata(path).unwrap().len(), original.len() as u64);
        for (format, _) in FORMATS {
            let encoded = dir.encode(format).arg("-i").arg(path).ok();
            assert_eq!(dir.decode("").pipe(encoded).ok(), original);
        }
    }
    // This file is longer than a block, and is different each time that it is read.
    let encoded = dir.encode("--format huffman --block-size 4K -i /proc/self/smaps").ok();
    assert!(dir.decode("").pipe(encoded).ok().len() > 4096);
}

#[test]
fn a_spool_file_that_cannot_be_created_is_reported() {
    let dir = Dir::new();
    let encode = || dir.encode("--format huffman").env("TMPDIR", "missing");
    encode().pipe([0; 200_000]).fails("temporary file in missing: No such file");
    // An input that fits in one block needs no spool file.
    encode().pipe([0; 100_000]).ok();
}

#[test]
fn descriptors_in_non_blocking_mode_are_waited_for() {
    let (dir, original) = (Dir::new(), data::noise(1, 1_000_000));
    let [(mut to_program, stdin), (mut from_program, stdout)] = [(); 2].map(|()| {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        (ours, OwnedFd::from(theirs))
    });
    let running = dir.encode("").stdin(stdin).stdout(stdout).spawn();
    let mut encoded = Vec::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            original.chunks(100).for_each(|chunk| to_program.write_all(chunk).unwrap());
            to_program.shutdown(std::net::Shutdown::Write).unwrap();
        });
        from_program.read_to_end(&mut encoded).unwrap();
    });
    running.wait().ok();
    assert_same(&dir.decode("").pipe(encoded).ok(), &original);
}

#[test]
fn messages_and_help_wait_for_a_full_descriptor_in_non_blocking_mode() {
    let dir = Dir::new();
    dir.write("in", lz78::encode(b"abab"));
    let many = |words: &str| words.repeat(300);
    for arguments in ["--version", "--help", &many("-l in "), &many("missing ")] {
        let expected = dir.decode(arguments).run();
        let (mut ours, theirs, buffered) = full_socket();
        let [stdout, stderr] = [theirs.try_clone().unwrap(), theirs].map(OwnedFd::from);
        let running = dir.decode(arguments).stdout(stdout).stderr(stderr).spawn();
        // Wait for as long as one run takes, so that the program has found the socket full.
        dir.decode(arguments).run();
        let mut received = Vec::new();
        ours.read_to_end(&mut received).unwrap();
        assert_eq!(running.wait().status, expected.status);
        assert_same(
            &received[buffered..],
            &[&expected.stdout, expected.stderr.as_bytes()].concat(),
        );
    }
}

/// Returns the size of each `write` that `run` makes. On a datagram socket, each is one message.
fn write_sizes(run: Run) -> Vec<usize> {
    let (ours, theirs) = UnixDatagram::pair().unwrap();
    let running = run.stdout(OwnedFd::from(theirs.try_clone().unwrap())).spawn();
    thread::scope(|scope| {
        let sizes = scope.spawn(|| {
            let mut buffer = vec![0; 1 << 20];
            std::iter::repeat_with(|| ours.recv(&mut buffer).unwrap())
                .take_while(|&n| n > 0)
                .collect()
        });
        let outcome = running.wait();
        theirs.send(&[]).unwrap();
        outcome.ok();
        sizes.join().unwrap()
    })
}

#[test]
fn every_write_but_the_last_is_one_block() {
    let dir = Dir::new();
    dir.write("in", data::noise(1, 500_000));
    for (format, _) in FORMATS {
        dir.encode(&format!("{format} -i in -o compressed")).ok();
        for (flag, block) in
            [("--block-size 4096", 4096), ("--block-size 12K", 12288), ("", 128 << 10)]
        {
            for run in [
                dir.encode(&format!("{format} -i in {flag}")),
                dir.decode(&format!("-i compressed {flag}")),
                dir.decode(&format!("-i compressed --offset 5 {flag}")),
            ] {
                let sizes = write_sizes(run);
                let (last, others) = sizes.split_last().unwrap();
                assert!(*last <= block && others.len() > 1, "{sizes:?}");
                assert!(others.iter().all(|&size| size == block), "{sizes:?}");
            }
        }
    }
}

#[test]
fn every_read_asks_for_one_block() {
    let dir = Dir::new();
    for (flag, block) in [("--block-size 4096", 4096), ("", 128 << 10)] {
        // A read takes as much of a datagram as it asks for, and the rest is lost.
        let (ours, theirs) = UnixDatagram::pair().unwrap();
        let running = dir.encode(flag).arg("-oout").stdin(OwnedFd::from(theirs)).spawn();
        let datagram = data::noise(1, block + 100);
        for bytes in [&datagram[..], &datagram, &[]] {
            ours.send(bytes).unwrap();
        }
        running.wait().ok();
        assert_same(&dir.decode("-i out").ok(), &datagram[..block].repeat(2));
    }
}
