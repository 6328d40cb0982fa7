//! Sets up a folder of programs like a student's, runs the tester on it, and checks the report.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub(crate) const CHECK: &str = env!("CARGO_BIN_EXE_lz78-check");

fn sample_program() -> PathBuf {
    let path = Path::new(CHECK).with_file_name("examples/sample");
    assert!(path.exists(), "the sample is not built: run `cargo test` without --test");
    path
}

/// A temporary folder of programs to test.
pub(crate) struct Folder {
    dir: TempDir,
    /// The value of `SAMPLE`: the sample program's format, followed by its bugs and quirks.
    switches: String,
}

impl Folder {
    /// Creates a folder with the sample program under each of `names`.
    pub(crate) fn new(switches: &str, names: &[&str]) -> Self {
        let dir = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let folder = Self { dir, switches: switches.into() };
        for subfolder in ["tmp", "real"] {
            fs::create_dir(folder.path(subfolder)).unwrap();
        }
        names.iter().for_each(|name| symlink(sample_program(), folder.path(name)).unwrap());
        folder
    }

    /// Creates a folder with one script, which runs the commands in `shell` and then a correct LZ78
    /// program.
    ///
    /// `shell` can use `$2` for the input file, `$4` for the output file, `$size` for the size of
    /// the input, and `$real` for the correct program.
    pub(crate) fn wrapped(name: &str, shell: &str) -> Self {
        let folder = Self::new("lz78", &[&format!("real/{name}")]);
        let script = format!(
            "#!/bin/sh\nreal=\"$FOLDER/real/{name}\"\n\
             if [ \"$1\" = -i ]; then size=$(wc -c <\"$2\")\n{shell}\nfi\nexec \"$real\" \"$@\"\n"
        );
        // Let a shell write the script. If this process had it open, a child of a parallel test
        // could inherit the descriptor, and running the script would fail with "text file busy".
        let mut write = Command::new("sh");
        write.args(["-c", r#"printf %s "$0" >"$1""#, &script]).arg(folder.path(name));
        assert!(write.status().unwrap().success());
        fs::set_permissions(folder.path(name), Permissions::from_mode(0o755)).unwrap();
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path(".")).env("SAMPLE", &self.switches);
        command.env("FOLDER", self.dir.path()).env("TMPDIR", self.path("tmp"));
        command
    }

    /// Returns the command that runs the tester. `PATH` has none of our programs, which shows that
    /// the tester does not need them.
    pub(crate) fn tester(&self, flags: &[&str]) -> Command {
        self.tester_for(".", flags)
    }

    pub(crate) fn tester_for(&self, subfolder: &str, flags: &[&str]) -> Command {
        let mut command = self.command(CHECK);
        command.arg(subfolder).args(flags).env("PATH", "/usr/bin:/bin");
        command
    }

    pub(crate) fn check(&self, flags: &[&str]) -> Report {
        self.report(&mut self.tester(flags))
    }

    /// Runs the tester, and asserts that it left no temporary files.
    pub(crate) fn report(&self, tester: &mut Command) -> Report {
        let output = tester.output().unwrap();
        self.assert_no_scratch_is_left();
        let [text, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Report { status: output.status.code().unwrap(), text, errors }
    }

    pub(crate) fn assert_no_scratch_is_left(&self) {
        assert_eq!(fs::read_dir(self.path("tmp")).unwrap().count(), 0);
    }
}

pub(crate) struct Report {
    pub(crate) status: i32,
    pub(crate) text: String,
    pub(crate) errors: String,
}

impl Report {
    /// Asserts the exit status, and that the output contains each of `phrases`.
    #[track_caller]
    pub(crate) fn assert(&self, status: i32, phrases: &[&str]) {
        let all = format!("{}{}", self.text, self.errors);
        assert_eq!(self.status, status, "{all}");
        for phrase in phrases {
            assert!(all.contains(phrase), "no {phrase:?} in:\n{all}");
        }
    }

    /// Returns the names after `likely cause:`, sorted and without duplicates.
    pub(crate) fn causes(&self) -> Vec<&str> {
        let names = self.text.lines().filter_map(|line| line.strip_prefix("likely cause: "));
        Vec::from_iter(std::collections::BTreeSet::from_iter(names))
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.text).unwrap()
    }
}
