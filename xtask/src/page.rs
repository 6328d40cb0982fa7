//! `cargo xtask page`: lints the script of `decode --html`, and tests it in a browser.

use std::path::{self, PathBuf};

use anyhow::{Context, Result};
use xshell::cmd;

use crate::support::programs::OurPrograms;
use crate::support::tool::{self, Tool};
use crate::support::workspace;

const WEB_DIR: &str = "crates/lz78-inspect/web";

const NODE: [Tool; 2] =
    [Tool { name: "node", package: "nodejs" }, Tool { name: "npm", package: "npm" }];
/// Either browser works. `--setup` installs the first, which is smaller.
const BROWSERS: [Tool; 2] = [
    Tool { name: "chromium-headless-shell", package: "chromium-headless-shell" },
    Tool { name: "chromium", package: "chromium" },
];
/// A font for the page. A minimal Debian system has none.
const FONT: Tool = Tool {
    name: "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf",
    package: "fonts-dejavu-core",
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Install Node.js and Chromium from Debian's packages, then exit
    #[arg(long, group = "mode")]
    setup: bool,
    /// Instead of testing, measure how long a step takes on the largest pages
    #[arg(long, group = "mode")]
    bench: bool,
    /// Instead of testing, save screenshots of each kind of page in DIR
    ///
    /// docs/page.png is a copy of lz78-laptop.png.
    #[arg(long, value_name = "DIR", group = "mode")]
    screenshots: Option<PathBuf>,
    #[command(flatten)]
    ours: OurPrograms,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let browser = BROWSERS.into_iter().find_map(Tool::path);
    if args.setup {
        let browser_tools = if browser.is_some() { &[][..] } else { &[BROWSERS[0], FONT] };
        return tool::install(&[&NODE, browser_tools].concat());
    }
    tool::require(&NODE)?;
    let sh = workspace::shell()?;
    sh.set_var(
        "CHROMIUM",
        browser.context("Chromium not found; on Debian, run: cargo xtask page --setup")?,
    );
    sh.set_var("LZ78_BIN_DIR", args.ours.debug_dir()?);
    sh.change_dir(WEB_DIR);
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
