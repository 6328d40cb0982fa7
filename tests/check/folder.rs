//! A student's folder, and what the tester says of it.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const CHECK: &str = env!("CARGO_BIN_EXE_lz78-check");

fn sample() -> PathBuf {
    let path = Path::new(CHECK).with_file_name("examples/sample");
    assert!(path.exists(), "the sample is not built: run `cargo test` without --test");
    path
}

pub(crate) struct Folder {
    dir: TempDir,
    /// The format, bugs and habits of the sample programs.
    words: String,
}

impl Folder {
    /// Holds the sample program under each of `names`.
    pub(crate) fn new(words: &str, names: &[&str]) -> Self {
        let dir = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let folder = Self { dir, words: words.into() };
        for sub in ["tmp", "real"] {
            fs::create_dir(folder.path(sub)).unwrap();
        }
        names.iter().for_each(|name| symlink(sample(), folder.path(name)).unwrap());
        folder
    }

    /// Holds one right LZ78 program, which runs after some `shell` that sees `-i $2 -o $4`, the
    /// program as `$real`, and the input's `$size`.
    pub(crate) fn wrapped(name: &str, shell: &str) -> Self {
        let folder = Self::new("lz78", &[&format!("real/{name}")]);
        let script = format!(
            "#!/bin/sh\nreal=\"$FOLDER/real/{name}\"\n\
             if [ \"$1\" = -i ]; then size=$(wc -c <\"$2\")\n{shell}\nfi\nexec \"$real\" \"$@\"\n"
        );
        // A descriptor of ours would reach another test's child, and make the script busy.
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
        command.current_dir(self.path(".")).env("SAMPLE", &self.words);
        command.env("FOLDER", self.dir.path()).env("TMPDIR", self.path("tmp"));
        command
    }

    /// It needs none of our programs, so none is on its path.
    pub(crate) fn tester(&self, flags: &[&str]) -> Command {
        let mut command = self.command(CHECK);
        command.arg(".").args(flags).env("PATH", "/usr/bin:/bin");
        command
    }

    pub(crate) fn check(&self, flags: &[&str]) -> Report {
        let output = self.tester(flags).output().unwrap();
        self.assert_no_scratch_is_left();
        let [text, errors] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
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
    #[track_caller]
    pub(crate) fn assert(&self, status: i32, phrases: &[&str]) {
        let all = format!("{}{}", self.text, self.errors);
        assert_eq!(self.status, status, "{all}");
        for phrase in phrases {
            assert!(all.contains(phrase), "no {phrase:?} in:\n{all}");
        }
    }

    /// Each name once, sorted.
    pub(crate) fn causes(&self) -> Vec<&str> {
        let names = self.text.lines().filter_map(|line| line.strip_prefix("likely cause: "));
        Vec::from_iter(std::collections::BTreeSet::from_iter(names))
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.text).unwrap()
    }
}
