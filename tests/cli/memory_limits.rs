//! Tests that a command which fits within `ulimit -v` or `ulimit -d` on one thread also succeeds
//! with any `-T`.

use lz78_model::data;
use nix::sys::resource::Resource::{self, RLIMIT_AS, RLIMIT_DATA};
use nix::sys::resource::setrlimit;

use crate::harness::{Dir, FORMATS, Run, assert_same};

/// Limits in MiB. They range from little more than one thread needs to enough for a few threads.
const LIMITS: [(Resource, u64); 5] =
    [(RLIMIT_AS, 32), (RLIMIT_AS, 300), (RLIMIT_AS, 700), (RLIMIT_DATA, 12), (RLIMIT_DATA, 250)];

fn with_limit(run: Run, (resource, mebibytes): (Resource, u64)) -> Run {
    run.before_exec(move || setrlimit(resource, mebibytes << 20, mebibytes << 20))
}

#[test]
fn one_large_input_uses_only_the_threads_that_fit() {
    let (dir, original) = (Dir::new(), data::noise(1, 1 << 20).repeat(17));
    dir.write("in", &original);
    for (format, _) in FORMATS {
        let unlimited = dir.encode(format).args("-T 2 -i in").ok();
        for limit in LIMITS {
            with_limit(dir.encode(format).args("-T 64 -i in -o out"), limit).ok();
            assert_same(&with_limit(dir.decode("-T 64 -i out"), limit).ok(), &original);
            // As long as one piece fits in memory, the limit does not change the output.
            if limit.1 >= 250 {
                assert_same(&dir.read("out"), &unlimited);
            }
        }
    }
}

#[test]
fn many_files_use_only_the_threads_that_fit() {
    let (dir, original) = (Dir::new(), data::noise(1, 200_000));
    dir.write("in", &original);
    dir.encode("in").ok();
    for limit in LIMITS {
        let encoded = with_limit(dir.encode("-T 64 -c").args("in ".repeat(40)), limit).ok();
        assert_same(&encoded, &dir.read("in.lz78").repeat(40));
        with_limit(dir.decode("-T 64 -t").args("in.lz78 ".repeat(40)), limit).ok();
    }
}

#[test]
fn a_generous_limit_still_allows_threads() {
    let dir = Dir::new();
    dir.write("in", "abab");
    let run = dir.encode("-T 4 -f").args("in ".repeat(20)).env("RUST_LOG", "debug");
    assert!(with_limit(run, (RLIMIT_AS, 2000)).run().exits(0).stderr.contains("files at once: 4"));
}
