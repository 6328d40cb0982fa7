//! The flags of `encode`.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Args, Parser};
use lz78_core::Format;
use lz78_inspect::internal::{format_parser, parse_hex};

use super::common::Common;
use super::decode::Task;

const EXAMPLES: &str = "\
Examples:
  encode notes.txt                        Write notes.txt.lz78
  encode -v -i notes.txt -o notes.lz78    Name both files, and print the saving
  encode --format z --rm *.log            Replace each log with a .Z file
  encode --checksum -T 0 disk.img         Detect damage later; use every core
  tar -I encode -cf src.tar.lz78 src      Compress an archive
  encode -dt notes.txt.lz78               With -d, any flag of decode works";

/// Compress files to LZ78, Huffman, HC or Unix .Z
#[derive(Parser)]
#[command(name = "encode", version, args_override_self = true, after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct EncodeArgs {
    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    encoding: Encoding,
}

/// What `encode` is to write.
#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Format")]
pub(crate) struct Encoding {
    /// Format to write [default: lz78]
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    pub(crate) format: Option<Format>,

    /// Write another of the format's magic numbers, such as 0x8badbeef
    #[arg(long, value_name = "HEX", value_parser = parse_hex)]
    pub(crate) magic: Option<u32>,

    /// Spell the bits of LZ78 out as text
    #[arg(short, long)]
    pub(crate) ascii: bool,

    /// Widest .Z code, 10 to 16 [default: 16]
    #[arg(short, long, value_name = "N")]
    pub(crate) bits: Option<u32>,

    /// Append a checksum and an index, which other decoders ignore
    #[arg(long)]
    pub(crate) checksum: bool,
}

/// With -d, encode takes the flags of decode and ignores those of the format
#[derive(Parser)]
#[command(name = "encode", version, args_override_self = true)]
struct ReversedArgs {
    #[command(flatten)]
    args: EncodeArgs,

    #[command(flatten)]
    task: Task,
}

pub(crate) enum Request {
    Encode(Common, Encoding),
    /// tar adds -d to the command that wrote the archive, format flags and all.
    Decode(Common, Task),
}

impl Request {
    /// The flags of `decode` are tried second, so they cost neither time nor room in the help.
    pub(crate) fn parse(words: &[OsString]) -> clap::error::Result<Self> {
        match EncodeArgs::try_parse_from(words) {
            Ok(EncodeArgs { common, .. }) if common.decode => {
                Ok(Self::Decode(common, Task::default()))
            }
            Ok(EncodeArgs { common, encoding }) => Ok(Self::Encode(common, encoding)),
            Err(error) if error.kind() == ErrorKind::UnknownArgument => {
                let ReversedArgs { args, task } = ReversedArgs::try_parse_from(words)?;
                let decodes = args.common.decode || task.test || task.list;
                decodes.then_some(Self::Decode(args.common, task)).ok_or(error)
            }
            Err(error) => Err(error),
        }
    }
}
