//! The flags of `encode`.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Args, Parser};
use lz78_core::Format;
use lz78_inspect::internal::{format_parser, parse_hex};

use super::common::CommonArgs;
use super::decode::DecodeModeArgs;

const EXAMPLES: &str = "\
Examples:
  encode notes.txt                      Write notes.txt.lz78
  encode -v -i notes.txt -o notes.lz78  Name both files, and print the saving
  encode --format z --rm *.log          Replace each log with a .Z file
  encode --checksum -T 0 disk.img       Add a checksum, and use every core
  tar -I encode -cf src.tar.lz78 src    Compress an archive
  encode -dt notes.txt.lz78             Check a file, as decode -t does";

/// Compress files to LZ78, Huffman, HC or Unix .Z
///
/// LZ78, Huffman and HC are the formats of UC Santa Cruz's course CSE 13S. The
/// output equals that of the course's encoders byte for byte, unless --checksum
/// is given or -T splits an LZ78 file. It gets the input's permission bits.
///
/// Sizes accept K, M and G for powers of 1024. The exit status is 0 for success
/// and 1 for any failure. RUST_LOG=debug traces how files are read and written.
#[derive(Parser)]
#[command(name = "encode", version, args_override_self = true, after_help = EXAMPLES)]
#[command(verbatim_doc_comment)]
#[group(skip)]
pub(crate) struct EncodeArgs {
    #[command(flatten)]
    common: CommonArgs,

    #[command(flatten)]
    format: FormatArgs,
}

/// The flags that choose the compressed format.
#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Format")]
pub(crate) struct FormatArgs {
    /// Write lz78 (the default), huffman, hc or z
    ///
    /// The suffixes are .lz78, .huff for both huffman and hc, and .Z. The
    /// output's name never chooses the format: without this flag, a name
    /// such as x.Z gets LZ78 and a warning.
    ///
    /// Huffman and HC read the input twice, so a pipe is first copied to a
    /// private file in $TMPDIR. HC refuses an input of 4 GiB or more.
    #[arg(long, value_parser = format_parser(), ignore_case = true, hide_possible_values = true)]
    #[arg(verbatim_doc_comment)]
    pub(crate) format: Option<Format>,

    /// Write an older magic number
    ///
    /// LZ78 accepts 0x8badbeef. Huffman accepts 0xbeefd00d and 0xdeadbeef.
    #[arg(long, value_name = "HEX", value_parser = parse_hex, verbatim_doc_comment)]
    pub(crate) magic: Option<u32>,

    /// Write each bit of LZ78 as the character 0 or 1
    #[arg(short, long)]
    pub(crate) ascii: bool,

    /// Maximum width of a .Z code, 10 to 16 [default: 16]
    #[arg(short, long, value_name = "N")]
    pub(crate) bits: Option<u32>,

    /// Append checksums and an index
    ///
    /// decode then detects damage, and can seek quickly in an LZ78 file.
    /// The course's decoders ignore the extra bytes. This cannot be used
    /// with .Z or -a.
    #[arg(long, verbatim_doc_comment)]
    pub(crate) checksum: bool,
}

/// Compress files, or with -d decompress them, accepting the flags of decode
#[derive(Parser)]
#[command(name = "encode", version, args_override_self = true, long_about = None)]
struct EncodeWithDecodeArgs {
    #[command(flatten)]
    args: EncodeArgs,

    #[command(flatten)]
    mode: DecodeModeArgs,
}

/// What the `encode` program was asked to do.
pub(crate) enum EncodeInvocation {
    Encode(CommonArgs, FormatArgs),
    /// The format flags are accepted and ignored, because tar decompresses by adding `-d` to the
    /// same command that compressed.
    Decode(CommonArgs, DecodeModeArgs),
}

impl EncodeInvocation {
    /// Parses the command line. The flags of `decode` are tried only after an unknown flag, so
    /// they neither slow down start-up nor appear in the help.
    pub(crate) fn parse(args: &[OsString]) -> clap::error::Result<Self> {
        match EncodeArgs::try_parse_from(args) {
            Ok(EncodeArgs { common, .. }) if common.decode => {
                Ok(Self::Decode(common, DecodeModeArgs::default()))
            }
            Ok(EncodeArgs { common, format }) => Ok(Self::Encode(common, format)),
            Err(error) if error.kind() == ErrorKind::UnknownArgument => {
                let EncodeWithDecodeArgs { args, mode } =
                    EncodeWithDecodeArgs::try_parse_from(args)?;
                let decodes = args.common.decode || mode.test || mode.list;
                decodes.then_some(Self::Decode(args.common, mode)).ok_or(error)
            }
            Err(error) => Err(error),
        }
    }
}
