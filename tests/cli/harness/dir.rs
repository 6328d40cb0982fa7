//! A scratch directory, with helpers that create and examine the files in it.

use std::fs::{self, File, Metadata, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use walkdir::WalkDir;

use super::Run;

/// A scratch directory. The programs use it as their working directory and as `$TMPDIR`.
pub(crate) struct Dir(TempDir);

impl Dir {
    pub(crate) fn new() -> Self {
        let dir = Self(TempDir::new().unwrap());
        dir.chmod(".", 0o777);
        dir
    }

    /// Prepares a run of `encode` with `arguments`, which are split at spaces.
    pub(crate) fn encode(&self, arguments: &str) -> Run {
        Run::new(self, program_path(env!("CARGO_BIN_EXE_encode")), arguments)
    }

    /// Prepares a run of `decode` with `arguments`, which are split at spaces.
    pub(crate) fn decode(&self, arguments: &str) -> Run {
        Run::new(self, program_path(env!("CARGO_BIN_EXE_decode")), arguments)
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file of mode 0644.
    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(&name), bytes).unwrap();
        self.chmod(name, 0o644);
    }

    #[track_caller]
    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn open(&self, name: &str) -> File {
        File::open(self.path(name)).unwrap()
    }

    /// Opens a file as the shell's `>` does, and sets its mode to `bits`.
    pub(crate) fn redirect(&self, name: &str, bits: u32) -> File {
        let file = File::create(self.path(name)).unwrap();
        self.chmod(name, bits);
        file
    }

    /// Opens a file as the shell's `>>` does.
    pub(crate) fn append(&self, name: &str) -> File {
        File::options().append(true).open(self.path(name)).unwrap()
    }

    pub(crate) fn symlink(&self, name: &str, to: &str) {
        std::os::unix::fs::symlink(to, self.path(name)).unwrap();
    }

    /// Makes a directory that anyone can write to.
    pub(crate) fn mkdir(&self, name: &str) {
        fs::create_dir(self.path(name)).unwrap();
        self.chmod(name, 0o777);
    }

    pub(crate) fn mkfifo(&self, name: &str) {
        nix::unistd::mkfifo(&self.path(name), nix::sys::stat::Mode::S_IRWXU).unwrap();
    }

    pub(crate) fn chmod(&self, name: impl AsRef<Path>, bits: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(bits)).unwrap();
    }

    #[track_caller]
    pub(crate) fn metadata(&self, name: &str) -> Metadata {
        fs::metadata(self.path(name)).unwrap()
    }

    /// Returns the permission bits, including set-user-ID, set-group-ID and sticky.
    #[track_caller]
    pub(crate) fn mode(&self, name: &str) -> u32 {
        self.metadata(name).mode() & 0o7777
    }

    /// Returns the sorted names of all entries, including hidden ones.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    /// Returns the sorted paths of all entries at any depth, except directories.
    pub(crate) fn names_recursive(&self) -> Vec<String> {
        let entries = WalkDir::new(self.0.path()).sort_by_file_name().into_iter();
        let files = entries.map(Result::unwrap).filter(|entry| !entry.file_type().is_dir());
        files.map(|file| file.relative_path().to_string_lossy().into_owned()).collect()
    }

    /// Waits until an output is partly written, and returns its temporary name.
    pub(crate) fn wait_for_temporary_file(&self) -> String {
        let has_data = |name: &String| name.starts_with('.') && self.metadata(name).len() > 0;
        super::wait_for(|| self.names().into_iter().find(has_data))
    }
}

/// Returns the program that was `built` with the tests or, if `LZ78_BIN_DIR` is set, the program of
/// the same name in that directory.
fn program_path(built: &str) -> PathBuf {
    let in_dir = |dir| Path::new(&dir).join(Path::new(built).file_name().unwrap());
    std::env::var_os("LZ78_BIN_DIR").map_or(built.into(), in_dir)
}
