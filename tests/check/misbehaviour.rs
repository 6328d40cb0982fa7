//! Tests programs that hang, fork or otherwise misbehave on one input. Only that case may fail, and
//! no process or file may be left behind.

use std::fs;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::harness::{CHECK, Folder};

/// Creates an encoder that runs the commands in `shell` when its input is `banana`.
fn on_one_input(shell: &str) -> Folder {
    Folder::wrapped(
        "encode",
        &format!("if [ $size = 6 ] && grep -q banana \"$2\"; then {shell}\nfi"),
    )
}

#[track_caller]
fn assert_fails_one_case(shell: &str, failure: &str) -> Folder {
    let folder = on_one_input(shell);
    let report = folder.check(&["--timeout", "5"]);
    report.assert(1, &[&format!("FAILED encode: {failure}"), "\n1 of "]);
    assert_eq!(report.causes(), [""; 0]);
    folder
}

/// Shell commands that start a long-running process and record its process ID.
const START_SLEEPER: &str = r#"sleep 600 & echo $! >>"$FOLDER/pids""#;

#[track_caller]
fn assert_sleepers_were_killed(folder: &Folder) {
    let pids = fs::read_to_string(folder.path("pids")).unwrap();
    assert!(!pids.is_empty());
    for pid in pids.lines() {
        assert!(kill(Pid::from_raw(pid.parse().unwrap()), None).is_err(), "{pid} is still running");
    }
}

#[test]
fn a_hanging_program_is_killed() {
    assert_sleepers_were_killed(&assert_fails_one_case(
        &format!("{START_SLEEPER}; wait"),
        "timed out after 5 s",
    ));
}

#[test]
fn a_leftover_process_is_killed() {
    assert_sleepers_were_killed(&assert_fails_one_case(START_SLEEPER, "left a process running"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_leftover_process_in_another_session_is_killed() {
    let folder =
        assert_fails_one_case(&format!("setsid {START_SLEEPER}"), "left a process running");
    assert_sleepers_were_killed(&folder);
}

#[test]
fn endless_output_is_stopped() {
    for flood in ["exec yes", "exec yes >&2", r#"exec yes >"$4""#] {
        assert_fails_one_case(flood, "wrote too much output");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn large_outputs_do_not_pile_up_in_memory() {
    // The case of 4096 bytes fails. About 50 attempts to shrink it write 8 MB each, and exit with 0.
    let shell = r#"[ $size != 4096 ] || exit 3
        if [ $size -gt 3000 ] && [ $size -le 4080 ]; then
            echo >>"$FOLDER/large-outputs"; exec truncate -s 8000000 "$4"
        fi"#;
    let folder = Folder::wrapped("encode", shell);
    let mut limited = folder.command("sh");
    limited.args(["-c", r#"ulimit -v 300000; exec "$0" --timeout 60 ."#, CHECK]);
    folder.report(&mut limited).assert(1, &["FAILED encode: exited with status 3"]);
    assert!(fs::read(folder.path("large-outputs")).unwrap().len() > 40);
}

#[test]
fn reading_standard_input_fails_the_case() {
    assert_fails_one_case("read -r line", "read standard input although -i was given");
}

#[test]
fn changing_file_modes_fails_the_case() {
    let lock = r#""$real" "$@"; mkdir -p a/b; chmod 0 a/b a "$2" "$4" /dev/fd/1 .; exit 0"#;
    assert_fails_one_case(lock, "changed its input file");
}

#[test]
fn an_output_that_is_not_a_regular_file_fails_the_case() {
    for make in ["mkfifo", "mkdir", "ln -s input"] {
        assert_fails_one_case(&format!(r#"exec {make} "$4""#), "created no output file");
    }
}

#[test]
fn a_program_that_always_hangs_is_not_run_on_every_case() {
    let folder = Folder::wrapped("decode", r#"echo >>"$FOLDER/runs"; exec sleep 600"#);
    folder.check(&["--timeout", "1"]).assert(1, &["decode always hangs"]);
    assert!(fs::read(folder.path("runs")).unwrap().len() < 10);
}

#[test]
fn a_programs_messages_are_escaped() {
    let folder = on_one_input(r#"printf 'a\033[2J\377\000"<b>\r\007z'; exit 3"#);
    let escaped = r#"exited with status 3 and printed "a\x1b[2J\xff\x00"<b>\r\x07z""#;
    folder.check(&[]).assert(1, &[escaped]);
    let test = &folder.check(&["--json"]).json()["tests"][0];
    assert!(test["output"].as_str().unwrap().contains(escaped));
    assert_eq!(test["output_format"], "text");
}

#[test]
fn ctrl_c_ends_the_program_under_test_and_keeps_the_results_so_far() {
    let folder = Folder::wrapped(
        "encode",
        &format!("[ $size != 4 ] || exit 3\n[ $size != 6 ] || {{ {START_SLEEPER}; wait; }}"),
    );
    let mut command = folder.tester(&["--timeout", "500"]);
    let mut tester = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while !fs::read(folder.path("pids")).is_ok_and(|pids| pids.ends_with(b"\n")) {
        assert!(tester.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(10));
    }
    kill(Pid::from_raw(tester.id().cast_signed()), Signal::SIGINT).unwrap();
    let output = tester.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report.starts_with("FAILED encode: exited with status 3"), "{report}");
    assert!(report.ends_with("Interrupted. So far, 1 of 13 cases fail.\n"), "{report}");
    assert_sleepers_were_killed(&folder);
    folder.assert_no_scratch_is_left();
}
