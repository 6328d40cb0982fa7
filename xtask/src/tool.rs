//! Other people's programs, and the Debian packages that hold them.

use std::env;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::program::Program;

/// An installed file that a task needs: a name on the `PATH`, or an absolute path.
#[derive(Clone, Copy)]
pub(crate) struct Tool {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
}

pub(crate) const COMPRESS: Tool = Tool { name: "compress", package: "ncompress" };
pub(crate) const GZIP: Tool = Tool { name: "gzip", package: "gzip" };

impl Tool {
    pub(crate) fn find(self) -> Option<Program> {
        let dirs = env::var_os("PATH")?;
        let mut paths = env::split_paths(&dirs).map(|dir| dir.join(self.name));
        paths.find(|path| is_executable(path)).map(Program::new)
    }
}

pub(crate) fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// Names the tools that are not installed, with the command that installs them.
pub(crate) fn missing(tools: &[Tool]) -> Option<String> {
    let absent = tools.iter().filter(|tool| tool.find().is_none());
    let (names, packages): (Vec<_>, Vec<_>) = absent.map(|tool| (tool.name, tool.package)).unzip();
    let (names, packages) = (names.join(", "), packages.join(" "));
    (!names.is_empty()).then(|| format!("not installed: {names} (apt-get install {packages})"))
}
