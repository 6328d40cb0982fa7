//! Builds a copy of the user's folder through its own Makefile, with a compiler and flags of our
//! choice.

use std::env;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::Result;

use crate::run::sandbox::{FileData, ScratchDir, is_executable, printable, run_tool};
use crate::run::sources::Sources;

const MAKE_TIMEOUT: Duration = Duration::from_secs(120);

/// A temporary folder with the copy in `work/src`, and the compiler's wrapper in `bin`. The copy is
/// two levels down so that a Makefile that writes to `..` stays inside.
pub(super) struct BuildDir(ScratchDir);

impl BuildDir {
    /// Copies the folder, apart from the `programs` themselves. Symbolic links become files and
    /// folders of their own, so nothing that is written to the copy can reach the original.
    pub(super) fn copy_from(sources: &Sources, programs: &[&str]) -> Result<Self> {
        let dir = Self(ScratchDir::new()?);
        fs::create_dir_all(dir.copy())?;
        for entry in &sources.entries {
            let (from, to) = (sources.folder.join(entry), dir.copy().join(entry));
            if from.is_dir() {
                fs::create_dir(to)?;
            } else if !programs.iter().any(|program| entry.as_os_str() == *program) {
                // A file that cannot be read is left out. If it is needed, `make` will say so.
                let _ = fs::copy(from, to);
            }
        }
        Ok(dir)
    }

    pub(super) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(super) fn copy(&self) -> PathBuf {
        self.path().join("work/src")
    }

    /// Returns whether `program` exists in the copy, and was built with a sanitizer.
    pub(super) fn has_sanitized(&self, program: &str) -> bool {
        let bytes = fs::read(self.copy().join(program)).unwrap_or_default();
        bytes.windows(8).any(|name| name == b"san_init")
    }

    /// Builds as many of `programs` as possible. Returns the messages of the first attempt.
    pub(super) fn make(&self, programs: &[&str], compiler: &Path, flags: &str) -> Result<String> {
        let wrapper = self.install_wrapper()?;
        let override_cc = format!("CC={}", wrapper.display());
        // Some Makefiles have no target for a program, and some give the compiler's whole path.
        let attempts = [programs.to_vec(), Vec::new(), [programs, &[&override_cc]].concat()];
        let (original_path, log) =
            (env::var_os("PATH").unwrap_or_default(), self.path().join("log"));
        let dirs = [self.path().join("bin")].into_iter().chain(env::split_paths(&original_path));
        let path = env::join_paths(dirs)?;
        let mut first_messages = None;
        for args in attempts {
            let messages = fs::File::create(&log)?;
            let mut make = Command::new("make");
            // -B rebuilds the objects that were copied, and -k goes on to the other program.
            make.args(["-B", "-k", "-s"]).args(args).current_dir(self.copy());
            make.stdin(Stdio::piped()).stdout(messages.try_clone()?).stderr(messages);
            make.env_remove("MAKEFLAGS").env("LC_ALL", "C").env("PATH", &path);
            make.env("PWD", self.copy()).env("HOME", self.path()).env("TMPDIR", self.path());
            make.env("LZ78_CHECK_PATH", &original_path);
            make.env("LZ78_CHECK_CC", compiler).env("LZ78_CHECK_CFLAGS", flags);
            let finished = run_tool(make, MAKE_TIMEOUT)?;
            first_messages.get_or_insert(String::from_utf8_lossy(&fs::read(&log)?).into_owned());
            if !finished || programs.iter().all(|program| self.has_sanitized(program)) {
                break;
            }
        }
        Ok(first_messages.unwrap_or_default())
    }

    /// Puts the wrapper in `bin` under each name of a compiler, and returns its path.
    fn install_wrapper(&self) -> Result<PathBuf> {
        let bin = self.path().join("bin");
        let write_script = |name: &str, text: &str| {
            FileData { bytes: text.into(), mode: 0o755 }.write(&bin.join(name))
        };
        fs::create_dir(&bin)?;
        write_script("cc", include_str!("wrapper.sh"))?;
        for name in ["gcc", "clang"] {
            symlink("cc", bin.join(name))?;
        }
        // Some Makefiles format the sources first, which would change their line numbers.
        write_script("clang-format", "#!/bin/sh\n")?;
        Ok(bin.join("cc"))
    }
}

/// Returns the path of the program that a shell would run for `name`.
pub(super) fn find_on_path(name: &str) -> Option<PathBuf> {
    let paths = env::var_os("PATH")?;
    let found = env::split_paths(&paths).map(|dir| dir.join(name)).find(|path| is_executable(path));
    std::path::absolute(found?).ok()
}

/// Returns the line of `messages` that best says why a build failed.
pub(super) fn first_error(messages: &str) -> String {
    let markers = ["undefined reference", "multiple definition", "error:", "***"];
    let line = messages.lines().find(|line| markers.iter().any(|marker| line.contains(marker)));
    line.map_or("it did not build the program".into(), |line| printable(line.as_bytes()))
}
