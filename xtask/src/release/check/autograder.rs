//! Checks the Gradescope autograder, by running its two scripts as Gradescope does.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, iter};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use super::sample::{self, Bug};
use crate::release::artifact::{Artifact, Release};
use crate::support::tool::Tool;

const APT_GET: Tool = Tool { name: "apt-get", package: "apt" };

/// Writes a submission, grades it, and checks the results.
type Case = fn(&Grader) -> Result<()>;

pub(super) fn check(release: &Release) -> Result<String> {
    let (sh, temp_dir) = (&release.venv.sh, tempfile::tempdir()?);
    let grader =
        Grader { sh, dir: temp_dir.path(), submission: temp_dir.path().join("submission") };
    let extract = release.venv.program("python").args(["-m", "zipfile", "--extract"]);
    extract.arg(release.path(Artifact::Autograder)).arg(grader.dir.join("source")).run()?;
    grader.set_up()?;

    let cases: [(&str, Case); 11] = [
        ("a right program in a subfolder", right_program_in_a_subfolder),
        ("a program that crashes", program_that_crashes),
        ("a program that does not compile", program_that_does_not_compile),
        ("one of two programs does not compile", one_of_two_does_not_compile),
        ("a folder that the Makefile would create", submitted_build_folder),
        ("a build that never ends", build_that_never_ends),
        ("a Makefile that builds nothing", makefile_that_builds_nothing),
        ("a Makefile that needs root", makefile_that_needs_root),
        ("no Makefile", no_makefile),
        ("two Makefiles", two_makefiles),
        ("several Makefiles, one of them in the assignment's folder", whole_repository),
    ];
    for (name, case) in cases {
        println!("Grading: {name}");
        sh.remove_path(&grader.submission)?;
        let script = sh.read_file(grader.dir.join("source/run_autograder"))?;
        write_executable(sh, &grader.dir.join("run_autograder"), &script)?;
        case(&grader).context(name)?;
    }
    Ok(format!("setup.sh with a simulated apt, and {} submissions", cases.len()))
}

fn right_program_in_a_subfolder(grader: &Grader) -> Result<()> {
    sample::copy_source(grader.sh, &grader.submission.join("my lz78"), Bug::None)?;
    grader.expect(Points::All, &["cases pass"])
}

fn program_that_crashes(grader: &Grader) -> Result<()> {
    sample::copy_source(grader.sh, &grader.submission, Bug::NullWord)?;
    grader.expect(Points::NotAll, &["SIGSEGV", "word->len = prefix->len + 1;"])
}

/// A program and an object file from an earlier build are submitted too, and must not be graded.
fn program_that_does_not_compile(grader: &Grader) -> Result<()> {
    let dir = &grader.submission;
    sample::copy_source(grader.sh, dir, Bug::None)?;
    cmd!(grader.sh, "make -s -C {dir}").run()?;
    // The compiler's message quotes this line, which needs escaping in JSON and is not UTF-8.
    grader.sh.write_file(dir.join("decode.c"), b"#error \"\\ \t \xff \0\"\nint main() { oops }")?;
    grader.expect(Points::Zero, &["make failed", "decode.c:2:14: error:", "oops"])
}

fn one_of_two_does_not_compile(grader: &Grader) -> Result<()> {
    let (sh, dir) = (grader.sh, &grader.submission);
    sample::copy_source(sh, dir, Bug::None)?;
    sh.write_file(dir.join("GNUmakefile"), "all: encode decode\ninclude Makefile\n")?;
    sh.write_file(dir.join("encode.c"), "int main() { oops }")?;
    // There are points only for the decoder, and it earns them all.
    grader.expect(Points::All, &["make failed", "encode.c:1:14: error:", "cases pass"])
}

/// The folder has the name of a program, and `mkdir` would fail if make ran it.
fn submitted_build_folder(grader: &Grader) -> Result<()> {
    let (sh, dir) = (grader.sh, &grader.submission);
    sample::copy_source(sh, dir, Bug::None)?;
    sh.write_file(dir.join("huff/old.o"), "")?;
    sh.write_file(
        dir.join("GNUmakefile"),
        "include Makefile\ndecode: | huff\nhuff:; mkdir huff\n",
    )?;
    grader.expect(Points::All, &["cases pass"])
}

fn build_that_never_ends(grader: &Grader) -> Result<()> {
    grader.sh.write_file(grader.submission.join("Makefile"), "all:; sleep 1000\n")?;
    grader.edit_script("build_seconds=90", "build_seconds=1")?;
    grader.expect(Points::Zero, &["make did not finish in 1 s"])
}

fn makefile_that_builds_nothing(grader: &Grader) -> Result<()> {
    grader.sh.write_file(grader.submission.join("Makefile"), "all:\n")?;
    grader.expect(Points::Zero, &["make built no encode"])
}

fn makefile_that_needs_root(grader: &Grader) -> Result<()> {
    let makefile = "all:; [ $$(id -u) = 0 ] || { echo not running as root; false; }\n";
    grader.sh.write_file(grader.submission.join("Makefile"), makefile)?;
    grader.expect(Points::Zero, &["not running as root"])
}

fn no_makefile(grader: &Grader) -> Result<()> {
    grader.sh.write_file(grader.submission.join("decode.c"), "")?;
    grader.expect(Points::Zero, &["There is no Makefile"])
}

fn two_makefiles(grader: &Grader) -> Result<()> {
    for folder in ["asgn5", "asgn6"] {
        sample::copy_source(grader.sh, &grader.submission.join(folder), Bug::None)?;
    }
    grader.expect(Points::Zero, &["Submit only this assignment", "./asgn5", "./asgn6"])
}

fn whole_repository(grader: &Grader) -> Result<()> {
    let repository = grader.submission.join("repository-main");
    for folder in ["asgn5", "old-asgn6", "asgn6/tests"] {
        sample::copy_source(grader.sh, &repository.join(folder), Bug::None)?;
    }
    grader.sh.write_file(repository.join("asgn6/Makefile"), "$(error this is asgn6)\n")?;
    grader.edit_script("assignment_folder=", "assignment_folder=asgn6")?;
    grader.expect(Points::Zero, &["this is asgn6"])
}

/// The share of the points that a submission should get.
enum Points {
    All,
    NotAll,
    Zero,
}

/// A folder that is laid out like `/autograder` on Gradescope.
struct Grader<'a> {
    sh: &'a Shell,
    dir: &'a Path,
    submission: PathBuf,
}

impl Grader<'_> {
    /// Runs `setup.sh`. So that this machine is not changed, the script finds an `apt-get` that
    /// only checks that the packages could be installed.
    fn set_up(&self) -> Result<()> {
        let (sh, dir) = (self.sh, self.dir);
        let apt_get = APT_GET.path().context("apt-get is missing")?;
        let script = format!(
            "#!/bin/sh\n[ \"$1\" = update ] || {} -qq --simulate \"$@\"",
            apt_get.display()
        );
        write_executable(sh, &dir.join("bin/apt-get"), &script)?;
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths(iter::once(dir.join("bin")).chain(env::split_paths(&path)))?;
        Ok(cmd!(sh, "bash {dir}/source/setup.sh").env("PATH", path).ignore_stdout().run()?)
    }

    /// Changes a setting in `run_autograder`, as an instructor would.
    fn edit_script(&self, old: &str, new: &str) -> Result<()> {
        let path = self.dir.join("run_autograder");
        let script = self.sh.read_file(&path)?;
        ensure!(script.contains(old), "run_autograder has no {old}");
        Ok(self.sh.write_file(path, script.replacen(old, new, 1))?)
    }

    /// Grades the submission, and checks its points and that the student is shown each of `texts`.
    fn expect(&self, points: Points, texts: &[&str]) -> Result<()> {
        let (sh, dir) = (self.sh, self.dir);
        sh.remove_path(dir.join("results"))?;
        sh.create_dir(dir.join("results"))?;
        cmd!(sh, "{dir}/run_autograder").quiet().run()?;
        let json = sh.read_file(dir.join("results/results.json"))?;
        let results: Value = serde_json::from_str(&json)?;

        let tests = results["tests"].as_array().context("the results have no tests")?;
        let total = |key| tests.iter().filter_map(|test| test[key].as_u64()).sum::<u64>();
        let is_right = match points {
            Points::All => total("score") > 0 && total("score") == total("max_score"),
            Points::NotAll => total("score") < total("max_score"),
            Points::Zero => results["score"] == 0 && tests.is_empty(),
        };
        ensure!(is_right, "wrong points in {json}");

        let outputs = tests.iter().chain([&results]).filter_map(|part| part["output"].as_str());
        let shown: String = outputs.collect();
        for text in texts {
            ensure!(shown.contains(text), "{text:?} is missing from {json}");
        }
        Ok(())
    }
}

fn write_executable(sh: &Shell, path: &Path, script: &str) -> Result<()> {
    sh.write_file(path, script)?;
    Ok(fs::set_permissions(path, Permissions::from_mode(0o755))?)
}
