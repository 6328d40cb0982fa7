//! Someone else's `encode` and `decode` against ours.

use std::mem::discriminant;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use super::cases::{self, Case};
use super::shrink::shrink;
use super::trial::{Fault, File, Sandbox};
use crate::program::{Program, Programs};
use crate::table::{self, row};
use crate::workspace::{self, Ours};

#[derive(clap::Args)]
#[group(requires = "peer", args = ["format", "magic", "keep"])]
#[command(next_help_heading = "Other people's programs")]
pub(super) struct Args {
    /// Test the encode and decode in DIR against ours, in both directions; needs no QEMU
    #[arg(long, value_name = "DIR", conflicts_with = "setup")]
    pub(super) peer: Option<PathBuf>,
    /// The format that they speak [default: lz78]
    #[arg(long)]
    format: Option<Format>,
    /// The magic number that they expect, if it is not the format's default
    #[arg(long, value_name = "HEX")]
    magic: Option<String>,
    /// Leave failing inputs in DIR [default: target/peer]
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Lz78,
    Huffman,
    Z,
}

/// A program that hangs on this many inputs is given no more.
const TIME_OUTS: usize = 3;
/// How long to look for a smaller input, for each kind of failure.
const SHRINKING: Duration = Duration::from_secs(15);

pub(super) fn run(dir: &Path, args: &Args, ours: &Ours, sandbox: Sandbox) -> Result<()> {
    let format = args.format.unwrap_or(Format::Lz78);
    let flags =
        format!("--format {}", format.to_possible_value().expect("none is hidden").get_name());
    let mut theirs = Programs::in_dir(dir)?;
    // The course's programs speak one format, and refuse the flag.
    if format != Format::Lz78 && sandbox.printed_by(&theirs.encode.arg("-h"))?.contains("--format")
    {
        theirs = theirs.flags(&flags, "");
    }
    let mut ours = ours.release()?.flags(&flags, "");
    if let Some(magic) = &args.magic {
        ours.encode = ours.encode.arg("--magic").arg(magic);
    }
    let mut cases = cases::edges();
    cases.sort_by_key(|case| case.file.bytes.len());
    if let Err(fault) = sandbox.run(&ours.encode, &cases[0].file)? {
        bail!("{}: {fault}", ours.encode);
    }

    let keep = path::absolute(args.keep.clone().unwrap_or(workspace::target_dir()?.join("peer")))?;
    let direction = |name, encode: (_, &Program), decode: (_, &Program)| Direction {
        encode: Side { name: encode.0, program: encode.1.clone() },
        decode: Side { name: decode.0, program: decode.1.clone() },
        diagnose: ours.decode.arg("--diagnose"),
        keep: keep.join(name),
        stores_mode: format != Format::Z,
        sandbox,
    };
    let (mut rows, mut failed) = (Vec::new(), 0);
    for direction in [
        direction("their-encode", ("their encode", &theirs.encode), ("our decode", &ours.decode)),
        direction("their-decode", ("our encode", &ours.encode), ("their decode", &theirs.decode)),
    ] {
        let (passes, failures) = direction.test(&cases)?;
        rows.push(row![direction.name(), passes, failures, cases.len() - passes - failures]);
        failed += failures;
    }
    table::print("Direction | Passed | Failed | Not run", &rows);
    ensure!(failed == 0, "{failed} of {} cases failed", 2 * cases.len());
    Ok(())
}

struct Side {
    name: &'static str,
    program: Program,
}

/// One party's encoder feeding the other's decoder.
struct Direction {
    encode: Side,
    decode: Side,
    diagnose: Program,
    keep: PathBuf,
    stores_mode: bool,
    sandbox: Sandbox,
}

struct Failure {
    original: File,
    /// `None` if it was the encoder that failed.
    encoded: Option<File>,
    fault: Fault,
}

impl Failure {
    fn is_like(&self, other: &Self) -> bool {
        self.encoded.is_some() == other.encoded.is_some()
            && discriminant(&self.fault) == discriminant(&other.fault)
    }
}

impl Direction {
    fn name(&self) -> String {
        format!("{} → {}", self.encode.name, self.decode.name)
    }

    /// Explains each kind of failure on `cases`, which go from small to large, and counts the
    /// passes and the failures.
    fn test(&self, cases: &[Case]) -> Result<(usize, usize)> {
        let (mut passes, mut time_outs) = (0, 0);
        let mut kinds: Vec<Vec<(&str, Failure)>> = Vec::new();
        for case in cases {
            let Some(failure) = self.attempt(case.file.clone())? else {
                passes += 1;
                continue;
            };
            time_outs += usize::from(matches!(failure.fault, Fault::TimeOut(_)));
            match kinds.iter_mut().find(|kind| kind[0].1.is_like(&failure)) {
                Some(kind) => kind.push((&case.name, failure)),
                None => kinds.push(vec![(&case.name, failure)]),
            }
            if time_outs == TIME_OUTS {
                break;
            }
        }
        for (number, kind) in (1..).zip(&kinds) {
            self.explain(kind, &self.keep.join(number.to_string()))?;
        }
        Ok((passes, kinds.iter().map(Vec::len).sum()))
    }

    fn attempt(&self, original: File) -> Result<Option<Failure>> {
        let encoded = match self.sandbox.run(&self.encode.program, &original)? {
            Ok(file) => file.with_mode(original.mode),
            Err(fault) => return Ok(Some(Failure { original, encoded: None, fault })),
        };
        let restored = self.sandbox.run(&self.decode.program, &encoded)?;
        let verdict = restored.and_then(|file| match self.stores_mode {
            true => file.equals(&original),
            false => file.has_bytes(&original.bytes),
        });
        Ok(verdict.err().map(|fault| Failure { original, encoded: Some(encoded), fault }))
    }

    /// Reports failures of one kind by the smallest input that shows it, and leaves that in `dir`.
    fn explain(&self, kind: &[(&str, Failure)], dir: &Path) -> Result<()> {
        let first = &kind[0].1;
        let mut smaller = None;
        shrink(first.original.bytes.clone(), SHRINKING, |bytes| {
            let failure = self.attempt(File { bytes: bytes.to_vec(), ..first.original })?;
            let Some(failure) = failure.filter(|it| it.is_like(first)) else { return Ok(false) };
            smaller = Some(failure);
            Ok(true)
        })?;
        let Failure { original, encoded, fault } = smaller.as_ref().unwrap_or(first);

        let sh = xshell::Shell::new()?;
        let [input, packed, output] = ["input", "encoded", "restored"].map(|name| dir.join(name));
        sh.create_dir(dir)?;
        // An earlier run may have left read-only files.
        [&input, &packed, &output].into_iter().try_for_each(|path| sh.remove_path(path))?;
        original.write(&input)?;

        let side = if encoded.is_some() { &self.decode } else { &self.encode };
        let names: Vec<_> = kind.iter().map(|(name, _)| *name).take(4).collect();
        let more = if kind.len() > names.len() { ", ..." } else { "" };
        println!("\nFAILED {}, in {}: {fault}", self.name(), side.name);
        println!("  Inputs that fail this way: {} ({}{more})", kind.len(), names.join(", "));
        println!("  Smallest found: {} bytes, {}", original.bytes.len(), input.display());
        println!("  To repeat it:");
        println!("    {}", self.encode.program.arg("-i").arg(&input).arg("-o").arg(&packed));
        let Some(encoded) = encoded else { return Ok(()) };
        println!("    {}", self.decode.program.arg("-i").arg(&packed).arg("-o").arg(&output));
        let compare = if let Fault::OtherMode { .. } = fault {
            Program::new("ls").arg("-l")
        } else {
            Program::new("cmp")
        };
        println!("    {}", compare.arg(&input).arg(&output));

        encoded.write(&packed)?;
        println!("  decode --diagnose says of the encoded file:");
        let diagnosis =
            self.sandbox.printed_by(&self.diagnose.arg(&input).arg("-i").arg(&packed))?;
        diagnosis.lines().for_each(|line| println!("    {line}"));
        Ok(())
    }
}
