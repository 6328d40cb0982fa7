//! A program that misbehaves on one input costs one case, and leaves nothing behind.

use std::fs;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::folder::Folder;

/// Runs `shell` in an encoder, on the input `banana` alone.
fn on_one_input(shell: &str) -> Folder {
    Folder::wrapped(
        "encode",
        &format!("if [ $size = 6 ] && grep -q banana \"$2\"; then {shell}\nfi"),
    )
}

#[track_caller]
fn assert_costs_one_case(shell: &str, fault: &str) -> Folder {
    let folder = on_one_input(shell);
    let report = folder.check(&["--timeout", "5"]);
    report.assert(1, &[&format!("FAILED encode: {fault}"), "\n1 of "]);
    assert_eq!(report.causes(), [""; 0]);
    folder
}

/// Starts a process that would stay, and notes its number.
const LINGER: &str = r#"sleep 600 & echo $! >>"$FOLDER/pids""#;

#[track_caller]
fn assert_all_have_ended(folder: &Folder) {
    let pids = fs::read_to_string(folder.path("pids")).unwrap();
    assert!(!pids.is_empty());
    for pid in pids.lines() {
        assert!(kill(Pid::from_raw(pid.parse().unwrap()), None).is_err(), "{pid} lives");
    }
}

#[test]
fn hanging() {
    assert_all_have_ended(&assert_costs_one_case(&format!("{LINGER}; wait"), "time-out after 5 s"));
}

#[test]
fn forking() {
    assert_all_have_ended(&assert_costs_one_case(LINGER, "leaves a process running"));
}

#[cfg(target_os = "linux")]
#[test]
fn forking_out_of_the_session() {
    let folder = assert_costs_one_case(&format!("setsid {LINGER}"), "leaves a process running");
    assert_all_have_ended(&folder);
}

#[test]
fn flooding() {
    for flood in ["exec yes", "exec yes >&2", r#"exec yes >"$4""#] {
        assert_costs_one_case(flood, "endless output");
    }
}

#[test]
fn reading_standard_input() {
    assert_costs_one_case("read -r line", "reads standard input despite -i");
}

#[test]
fn changing_modes() {
    let lock = r#""$real" "$@"; mkdir -p a/b; chmod 0 a/b a "$2" "$4" /dev/fd/1 .; exit 0"#;
    assert_costs_one_case(lock, "changes its input file");
}

#[test]
fn an_output_that_is_no_file() {
    for make in ["mkfifo", "mkdir", "ln -s input"] {
        assert_costs_one_case(&format!(r#"exec {make} "$4""#), "no output file");
    }
}

#[test]
fn always_hanging_does_not_take_every_case_its_time() {
    let folder = Folder::wrapped("decode", r#"echo >>"$FOLDER/runs"; exec sleep 600"#);
    folder.check(&["--timeout", "1"]).assert(1, &["decode always hangs"]);
    assert!(fs::read(folder.path("runs")).unwrap().len() < 10);
}

#[test]
fn what_it_prints_stays_text() {
    let folder = on_one_input(r#"printf 'a\033[2J\377\000"<b>\r\007z'; exit 3"#);
    let escaped = r#"exit status 3, saying "a\x1b[2J\xff\x00"<b>\r\x07z""#;
    folder.check(&[]).assert(1, &[escaped]);
    let test = &folder.check(&["--json"]).json()["tests"][0];
    assert!(test["output"].as_str().unwrap().contains(escaped));
    assert_eq!(test["output_format"], "text");
}

#[test]
fn ctrl_c_ends_the_program_under_test() {
    let folder = on_one_input(&format!("{LINGER}; wait"));
    let mut tester = folder.tester(&["--timeout", "500"]).stderr(Stdio::null()).spawn().unwrap();
    while !fs::read(folder.path("pids")).is_ok_and(|pids| pids.ends_with(b"\n")) {
        assert!(tester.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(10));
    }
    kill(Pid::from_raw(tester.id().cast_signed()), Signal::SIGINT).unwrap();
    assert_eq!(tester.wait().unwrap().code(), Some(2));
    assert_all_have_ended(&folder);
    folder.assert_no_scratch_is_left();
}
