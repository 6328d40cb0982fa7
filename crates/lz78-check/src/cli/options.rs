//! The flags that `lz78-check` shares with `cargo xtask interop --peer`.
//!
//! The first paragraph of each doc comment is the flag's line in `-h`, and `--help` shows them all.

use std::path::PathBuf;

use anyhow::{Result, bail};
use lz78_core::Format;
use lz78_inspect::internal::{format_parser, parse_hex};

use crate::cases::format_spec::FormatSpec;

#[derive(clap::Args, Clone)]
pub struct CheckOptions {
    /// Required format [default: detect]
    ///
    /// By default, the format is the one that the encoder writes, or else
    /// the one that the decoder accepts. The flag is passed on to the
    /// encoder only if the encoder's -h mentions it.
    #[arg(long, value_parser = format_parser(), ignore_case = true, verbatim_doc_comment)]
    format: Option<Format>,

    /// Required magic number [default: detect]
    ///
    /// The course has changed its magic numbers over the years. For example,
    /// LZ78 programs from 2020 use 0x8badbeef. An encoder that writes a
    /// different magic number fails.
    #[arg(long, value_name = "HEX", value_parser = parse_hex, verbatim_doc_comment)]
    magic: Option<u32>,

    /// Save the files of each failure in DIR
    ///
    /// Each group of failures gets a folder with its smallest input, the
    /// encoded file, and a web page that steps through that file. The files
    /// of an earlier run are removed, but files that you added are kept.
    #[arg(long, value_name = "DIR", verbatim_doc_comment)]
    pub(super) keep: Option<PathBuf>,

    /// Do not rebuild the programs to find the faulty line
    ///
    /// By default, if a program fails and its folder has C sources, a copy
    /// of the folder is built with sanitizers. This runs its Makefile.
    #[arg(long, verbatim_doc_comment)]
    pub(super) no_rebuild: bool,

    /// Print Gradescope's results.json instead of the report
    ///
    /// There is one test for each program and category of inputs, and each
    /// case is worth one point. If nothing could be tested, the score is 0
    /// and the output gives the reason.
    #[arg(long, verbatim_doc_comment)]
    pub(super) json: bool,
}

impl CheckOptions {
    /// Returns the combinations of format and magic number that the flags allow.
    pub(super) fn allowed_formats(&self) -> Result<Vec<FormatSpec>> {
        let (allowed, wrong_magic): (Vec<_>, Vec<_>) = FormatSpec::all()
            .filter(|spec| self.format.is_none_or(|format| format == spec.format))
            .partition(|spec| self.magic.is_none_or(|magic| magic == spec.magic));
        if let Some(magic) = self.magic
            && allowed.is_empty()
        {
            let known: Vec<_> = wrong_magic.iter().map(FormatSpec::to_string).collect();
            bail!("{magic:#010X} is not the magic number of {}", known.join(", "));
        }
        Ok(allowed)
    }
}
