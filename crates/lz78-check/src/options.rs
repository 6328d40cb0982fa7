//! The flags that `lz78-check` shares with `cargo xtask interop --peer`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use lz78_core::Format;
use lz78_inspect::internal::{format_parser, parse_hex};

use crate::dialect::Dialect;

#[derive(clap::Args, Clone)]
pub struct Options {
    /// The format that the programs have to speak [default: the one that they do]
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<Format>,
    /// The magic number that they have to use, such as 0x8badbeef [default: the one that they do]
    #[arg(long, value_name = "HEX", value_parser = parse_hex)]
    magic: Option<u32>,
    /// Leave the files of each failure in DIR
    #[arg(long, value_name = "DIR")]
    pub(crate) keep: Option<PathBuf>,
    /// Print only the results.json of Gradescope
    #[arg(long)]
    pub(crate) json: bool,
}

impl Options {
    /// The dialects that the flags allow.
    pub(crate) fn dialects(&self) -> Result<Vec<Dialect>> {
        let of_format =
            Dialect::all().filter(|it| self.format.is_none_or(|format| format == it.format));
        let (allowed, others): (Vec<_>, Vec<_>) =
            of_format.partition(|it| self.magic.is_none_or(|magic| magic == it.magic));
        if let Some(magic) = self.magic.filter(|_| allowed.is_empty()) {
            let known: Vec<_> = others.iter().map(Dialect::to_string).collect();
            bail!("{magic:#010X} is not the magic number of {}", known.join(", "));
        }
        Ok(allowed)
    }
}
