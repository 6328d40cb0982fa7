//! `cargo xtask page`: checks the script of `decode --html`, and tests it in a browser.

use std::path::{self, PathBuf};

use anyhow::{Context, Result};
use xshell::cmd;

use crate::tool::{self, Tool};
use crate::workspace;

const WEB: &str = "crates/lz78-inspect/web";

const NODE: [Tool; 2] =
    [Tool { name: "node", package: "nodejs" }, Tool { name: "npm", package: "npm" }];
/// Either will do. The first is the smaller.
const BROWSERS: [Tool; 2] = [
    Tool { name: "chromium-headless-shell", package: "chromium-headless-shell" },
    Tool { name: "chromium", package: "chromium" },
];
const FONT: Tool = Tool {
    name: "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf",
    package: "fonts-dejavu-core",
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install Node.js and Chromium from Debian's packages, then stop
    #[arg(long, group = "instead")]
    setup: bool,
    /// Check nothing, but measure how long a step takes on the largest pages
    #[arg(long, group = "instead")]
    bench: bool,
    /// Check nothing, but leave pictures of each kind of page in DIR
    #[arg(long, value_name = "DIR", group = "instead")]
    screenshots: Option<PathBuf>,
    #[command(flatten)]
    ours: workspace::Ours,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let browser = BROWSERS.into_iter().find_map(Tool::path);
    if args.setup {
        let for_browser = if browser.is_some() { &[][..] } else { &[BROWSERS[0], FONT] };
        return tool::install(&[&NODE, for_browser].concat());
    }
    tool::require(&NODE)?;
    let sh = workspace::shell()?;
    sh.set_var("CHROMIUM", browser.context("no chromium; on Debian: cargo xtask page --setup")?);
    sh.set_var("LZ78_BIN_DIR", args.ours.debug_dir()?);
    sh.change_dir(WEB);
    cmd!(sh, "npm ci --ignore-scripts --no-audit --no-fund").run()?;
    if let Some(dir) = args.screenshots.as_ref().map(path::absolute).transpose()? {
        return Ok(cmd!(sh, "node tools/screenshots.js {dir}").run()?);
    }
    if args.bench {
        return Ok(cmd!(sh, "node tools/bench.js").run()?);
    }
    for script in ["lint", "types", "test"] {
        cmd!(sh, "npm run {script}").run()?;
    }
    Ok(())
}
