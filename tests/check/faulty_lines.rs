//! Tests that the report points to the faulty line of the C program in `c/`, with gcc and with
//! clang, and what happens when the program cannot be rebuilt.

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use crate::harness::{Folder, Report};

const SOURCE: &str = include_str!("c/decode.c");
const MAKEFILE: &str = include_str!("c/Makefile");

/// A folder whose `project` holds the C program, already built, and whose `bin` is the tester's
/// whole `PATH`.
struct Project(Folder);

impl Project {
    fn new(compiler: &str, bug: &str) -> Self {
        let folder = Folder::new("", &[]);
        for subfolder in ["project", "bin"] {
            fs::create_dir(folder.path(subfolder)).unwrap();
        }
        for tool in [compiler, "make", "as", "ld", "addr2line"] {
            symlink(find_tool(tool), folder.path("bin").join(tool)).unwrap();
        }
        let project = Self(folder);
        project.write("decode.c", SOURCE);
        project.write("Makefile", MAKEFILE);
        project.write("bug.mk", &format!("BUG = {bug}\n"));
        let mut make = project.0.command("make");
        let built =
            make.args(["-C", "project", "WARNINGS=-w"]).arg(format!("CC={compiler}")).output();
        assert!(built.as_ref().unwrap().status.success(), "{built:?}");
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path("project").join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Runs the tester, and asserts that the project's files are unchanged.
    fn check(&self, flags: &[&str]) -> Report {
        let before = snapshot(&self.path(""));
        let mut tester = self.0.tester_for("project", flags);
        let report = self.0.report(tester.env("PATH", self.0.path("bin")));
        assert_eq!(snapshot(&self.path("")), before);
        report
    }
}

fn find_tool(name: &str) -> PathBuf {
    let paths = env::var_os("PATH").unwrap();
    env::split_paths(&paths).map(|dir| dir.join(name)).find(|path| path.exists()).unwrap_or_else(
        || {
            panic!(
                "these tests need {name}; on Debian: apt-get install gcc make clang libclang-rt-dev"
            )
        },
    )
}

/// Returns the size and time of each file in `dir`, following symbolic links.
fn snapshot(dir: &Path) -> BTreeMap<PathBuf, (u64, SystemTime)> {
    let describe = |path: PathBuf| {
        let file = path.metadata().unwrap();
        (path, (file.len(), file.modified().unwrap()))
    };
    fs::read_dir(dir).unwrap().map(|entry| describe(entry.unwrap().path())).collect()
}

/// Returns the place and text of the line that ends with the comment `// bug`.
fn marked_line(bug: &str) -> String {
    let strip_marker = |line: &'static str| line.strip_suffix(&format!(" // {bug}"));
    let marked =
        |(number, line)| Some(format!("decode.c:{number}: {}", strip_marker(line)?.trim()));
    (1..).zip(SOURCE.lines()).find_map(marked).unwrap()
}

/// Asserts that the report's first clue is the line of `bug`, with this `label` and `sentence`.
#[track_caller]
fn assert_line(compiler: &str, bug: &str, label: &str, sentence: &str) {
    let report = Project::new(compiler, bug).check(&[]);
    report.assert(1, &[]);
    let lines: Vec<_> = report.text.lines().collect();
    assert_eq!(lines[1], format!("  {label:<15} {}", marked_line(bug)), "{}", report.text);
    assert!(lines[2].contains(sentence), "{}", report.text);
    assert!(lines.len() <= 48, "{}", report.text);
    assert!(!report.text.contains("low_byte"), "a harmless report is shown:\n{}", report.text);
}

fn assert_common_bugs_found(compiler: &str) {
    let overrun = "reads 4104 bytes, and goes outside `buffer`, which has 4096 bytes.";
    assert_line(compiler, "OVERRUN", "Faulty line:", overrun);
    assert_line(compiler, "SHIFT", "Faulty line:", "This shifts by 33 bits");
    assert_line(compiler, "NULL_WORD", "It stops at:", "This uses a NULL pointer.");
    assert_line(compiler, "ASSERTION", "It stops at:", "This assertion fails.");
}

#[test]
fn gcc_finds_the_line() {
    assert_common_bugs_found("gcc");
    assert_line("gcc", "HANG", "It stops at:", "in this loop");
}

#[test]
fn clang_finds_the_line() {
    assert_common_bugs_found("clang");
    // `HANG` would use up the tester's whole time budget again.
    assert_line("clang", "RARE_HANG", "It stops at:", "in this loop");
    assert_line("clang", "TRUNCATION", "Faulty line:", "256 does not fit in this `uint8_t`.");
    if cfg!(target_os = "linux") {
        assert_line("clang", "UNINITIALIZED", "Faulty line:", "before it has been given a value");
    }
}

#[test]
fn an_overrun_is_not_blamed_for_a_crash_elsewhere() {
    let report = Project::new("gcc", "OVERRUN_AND_NULL_WORD").check(&[]);
    let overrun = format!("Also a bug:     {}", marked_line("OVERRUN_AND_NULL_WORD"));
    let crash = format!("crashes at {}", marked_line("NULL_WORD"));
    report.assert(1, &[&overrun, &crash, "To fix in decode: \"crashed with SIGSEGV\"\n"]);
}

#[test]
fn writing_uninitialized_padding_is_not_blamed() {
    let report = Project::new("clang", "PADDING_AND_EXTRA_BYTE").check(&[]);
    report.assert(1, &["To fix in decode: \"output differs at byte 0"]);
    assert!(!report.text.contains("given a value"), "{}", report.text);
}

#[test]
fn a_correct_program_passes_in_spite_of_harmless_reports() {
    let report = Project::new("gcc", "NONE").check(&[]);
    report.assert(0, &["cases pass."]);
    assert!(!report.text.contains("decode.c"), "{}", report.text);
}

#[test]
fn json_has_the_line_and_a_makefile_cannot_write_through_a_link() {
    let project = Project::new("gcc", "NULL_WORD");
    for name in ["decode.o", "build.log"] {
        fs::rename(project.path(name), project.0.path(name)).unwrap();
        symlink(project.0.path(name), project.path(name)).unwrap();
    }
    let results = project.check(&["--json"]).json();
    assert!(results["tests"][0]["output"].as_str().unwrap().contains(&marked_line("NULL_WORD")));
}

#[test]
fn an_error_message_is_traced_to_its_test_without_a_rebuild() {
    let report = Project::new("gcc", "REFUSAL").check(&["--no-rebuild"]);
    report
        .assert(1, &[&marked_line("REFUSAL"), "LZ78 (0xBAADBAAC), judging by the programs' code"]);
}

#[test]
fn without_a_rebuild_the_report_says_why_and_names_the_function() {
    let project = Project::new("gcc", "ASSERTION");
    let assert_no_line = |flags: &[&str], phrase: &str| {
        let report = project.check(flags);
        report.assert(1, &["FAILED decode: crashed with SIGABRT", "main (decode.c:", phrase]);
        assert!(!report.text.contains("It stops at:"), "{}", report.text);
        assert_eq!(report.text.contains("No faulty lines"), flags.is_empty(), "{}", report.text);
    };
    assert_no_line(&["--no-rebuild"], "cases fail.");

    project
        .write("Makefile", &format!("decode:\n\techo >{}\n", project.path("build.log").display()));
    assert_no_line(&[], "the Makefile could change your folder");
    project.write("Makefile", "decode:\n\texit 3\n");
    assert_no_line(&[], "fix `make -B`, which fails with \"make: *** [Makefile:2: decode] Error 3");
    fs::remove_file(project.0.path("bin/gcc")).unwrap();
    assert_no_line(&[], "there is no C compiler; install clang or gcc.");
}
