//! Paths in the checkout, and a shell for running cargo there.

use std::env;
use std::path::{self, Path, PathBuf};

use anyhow::Result;
use xshell::Shell;

/// The version that all the crates share.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The top folder of the checkout.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// Cargo's build folder, as an absolute path.
pub(crate) fn target_dir() -> Result<PathBuf> {
    let from_env = env::var_os("CARGO_TARGET_DIR").map(path::absolute).transpose()?;
    Ok(from_env.unwrap_or_else(|| root().join("target")))
}

/// A shell that starts in [`root`] and makes cargo build into [`target_dir`].
pub(crate) fn shell() -> Result<Shell> {
    let sh = Shell::new()?;
    sh.change_dir(root());
    sh.set_var("CARGO_TARGET_DIR", target_dir()?);
    Ok(sh)
}
