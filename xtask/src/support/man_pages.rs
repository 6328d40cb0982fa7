//! Generates man pages and shell completions from the clap definitions.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use clap_complete::{Generator, Shell};

/// Each shell, and the folder under `/usr/share` in which it looks for completions.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Zsh, "zsh/site-functions"),
    (Shell::Fish, "fish/vendor_completions.d"),
];

/// The sections that are appended to every man page.
const MAN_FOOTER: &str = "\
.SH EXIT STATUS
0 on success and 1 on any failure. lz78-check exits with 2 if it could not run its tests.
.SH SEE ALSO
.BR encode (1),
.BR decode (1),
.BR lz78-check (1),
.BR compress (1),
.BR gzip (1)
";

/// Writes them under `out`, which is laid out like `/usr/share`, and prints the path of each.
pub(crate) fn write_with_completions(out: &Path) -> Result<()> {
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
        // clap_mangen puts the help text that follows the options under the heading EXTRA.
        let page = String::from_utf8(page)?.replace(".SH EXTRA\nExamples:", ".SH EXAMPLES");
        write("man/man1", &man.get_filename(), (page + MAN_FOOTER).as_bytes())?;
        for (shell, dir) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, &name, &mut script);
            write(dir, &shell.file_name(&name), &script)?;
        }
    }
    Ok(())
}
