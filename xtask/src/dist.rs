//! `cargo xtask dist`: man pages and shell completions, from the programs' own definitions.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap_complete::{Generator, Shell};

use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write under DIR, laid out as /usr/share is [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Zsh, "zsh/site-functions"),
    (Shell::Fish, "fish/vendor_completions.d"),
];

const MAN_ENDING: &str = "\
.SH EXIT STATUS
0 for success, and 1 for any failure. lz78-check exits with 2 if it could not test.
.SH SEE ALSO
.BR encode (1),
.BR decode (1),
.BR lz78-check (1),
.BR compress (1),
.BR gzip (1)
";

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or(workspace::target_dir()?.join("dist"));
    let write = |dir: &str, name: &str, text: &[u8]| {
        let path = out.join(dir).join(name);
        println!("{}", path.display());
        let written = fs::create_dir_all(out.join(dir)).and_then(|()| fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))
    };
    for mut command in lz78_cli::commands().into_iter().chain([lz78_check::internal::command()]) {
        let name = command.get_name().to_owned();
        let (man, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render(&mut page)?;
        // clap_mangen has one heading for whatever follows the options in the help.
        let page = String::from_utf8(page)?.replace(".SH EXTRA\nExamples:", ".SH EXAMPLES");
        write("man/man1", &man.get_filename(), (page + MAN_ENDING).as_bytes())?;
        for (shell, dir) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, &name, &mut script);
            write(dir, &shell.file_name(&name), &script)?;
        }
    }
    Ok(())
}
