//! One of their programs under test: gives it a case, and judges what comes back.

use std::rc::Rc;

use anyhow::{Result, anyhow};
use lz78_core::{Decoder, Summary};

use crate::case::{Case, Role, Twist, USUAL_MODE};
use crate::dialect::Dialect;
use crate::forge::{self, Slip};
use crate::harness::{Fault, File, Program, Sandbox, Setup};
use crate::progress::Progress;
use crate::runner::Runner;
use crate::trial::Trial;

/// An `encode` and a `decode` of ours, to be run where the library would be called.
pub struct Reference {
    pub encode: Program,
    pub decode: Program,
}

pub(crate) struct Subject<'a> {
    pub(crate) runner: Runner,
    pub(crate) dialect: Dialect,
    pub(crate) reference: Option<(&'a Reference, Sandbox)>,
    pub(crate) progress: &'a Progress,
    /// Every trial so far that is about bytes.
    pub(crate) tried: Vec<Rc<Trial>>,
}

impl Subject<'_> {
    pub(crate) fn role(&self) -> Role {
        self.runner.role
    }

    pub(crate) fn attempt(&mut self, case: Case) -> Result<Rc<Trial>> {
        let encoded = match case.twist {
            Some(Twist::DeepTree) => {
                forge::with_deep_tree(self.dialect, &case.original, case.mode())
            }
            _ => self.our_encoding(&case)?,
        };
        let trial = Rc::new(self.run(case, encoded)?);
        if trial.case.is_about_bytes() {
            self.tried.push(Rc::clone(&trial));
        }
        Ok(trial)
    }

    /// Whether the decoder passes `case` if its encoding has these `slips`.
    pub(crate) fn reads(&mut self, case: &Case, slips: &[Slip]) -> Result<bool> {
        let encoded = forge::with_slips(self.dialect, &case.original, case.mode(), slips);
        Ok(self.run(case.clone(), encoded)?.passed())
    }

    /// Judges `case` as if this were its encoding.
    pub(crate) fn run(&mut self, case: Case, encoded: Vec<u8>) -> Result<Trial> {
        self.progress.count_run();
        let (role, usual) = (self.role(), self.runner.usual_setup());
        let (flags, setup) = match case.twist {
            None | Some(Twist::DeepTree | Twist::Mode(_)) => ("", usual),
            Some(Twist::NewOutput) => ("", Setup::default()),
            Some(Twist::ReadOnlyInput | Twist::Unprivileged) => {
                ("", Setup { unprivileged: true, ..usual })
            }
            Some(Twist::LongerOutput) => ("", Setup { existing: Some(&[b'#'; 10_000]), ..usual }),
            Some(Twist::Redirected) => ("", Setup { redirected: true, ..usual }),
            Some(Twist::Verbose) => ("-v", usual),
            Some(Twist::VerboseRedirected) => ("-v", Setup { redirected: true, ..usual }),
        };
        let bytes = if role == Role::Encoder { &case.original } else { &encoded };
        let input = File { bytes: bytes.clone(), mode: case.input_mode(role) };
        let mut run = self.runner.run(flags, &input, setup)?;

        let ended_well = run.fault.is_none();
        let fault = match &mut run.output {
            Some(output) if ended_well => self.judge(&case, output)?.err().or(run.mischief),
            Some(output) => {
                // Many trials are kept, and the rest of a flood tells nothing.
                output.bytes.truncate(case.original.len() + encoded.len() + (64 << 10));
                output.bytes.shrink_to_fit();
                run.fault
            }
            None => run.fault,
        };
        let (output, printed) = (run.output, run.printed);
        let (facts, diagnosis) = Default::default();
        Ok(Trial { role, case, encoded, output, fault, ended_well, printed, facts, diagnosis })
    }

    fn judge(&self, case: &Case, output: &File) -> Result<Result<(), Fault>> {
        let stored = self.dialect.stored_mode(&output.bytes);
        Ok(match (case.twist, self.role()) {
            (Some(Twist::NewOutput), _) => Ok(()),
            (Some(Twist::Mode(mode)), Role::Decoder) => Fault::unless_mode(output.mode, mode),
            (Some(Twist::Mode(mode)), _) if let Some(it) = stored => Fault::unless_mode(it, mode),
            (_, Role::Decoder) => output.has_bytes(&case.original),
            (_, Role::Encoder) => return self.judge_encoding(&case.original, &output.bytes),
        })
    }

    fn judge_encoding(&self, original: &[u8], file: &[u8]) -> Result<Result<(), Fault>> {
        let whole = decodes_to(original, file, Decoder::new());
        let stream = decodes_to(original, file, Decoder::new().single_stream());
        // Several streams or a checksum are no trailing bytes, and one byte is common and harmless.
        let is_more = |it: Summary| it.warning.is_none() && it.streams + it.checksums > 1;
        let trailing = stream.map_or(0, |it| file.len() - it.compressed as usize);
        Ok(Err(if trailing > 1 && !whole.is_some_and(is_more) {
            Fault::TrailingBytes(trailing)
        } else if whole.is_none() || !self.reference_restores(original, file)? {
            Fault::WrongEncoding
        } else if !self.dialect.starts(file) {
            Fault::WrongMagic { expected: self.dialect.to_string() }
        } else {
            return Ok(Ok(()));
        }))
    }

    fn our_encoding(&self, case: &Case) -> Result<Vec<u8>> {
        let Some((ours, sandbox)) = self.reference.filter(|_| self.role() == Role::Decoder) else {
            return Ok(self.dialect.encode(&case.original, case.mode()));
        };
        let flags = self.dialect.flags().map(Option::unwrap_or_default).join(" ");
        let encode = ours.encode.flags(&flags);
        let encoded =
            sandbox.run(&encode, &File { bytes: case.original.clone(), mode: case.mode() });
        Ok(encoded?.map_err(|fault| anyhow!("{encode}: {fault}"))?.bytes)
    }

    fn reference_restores(&self, original: &[u8], file: &[u8]) -> Result<bool> {
        let Some((ours, sandbox)) = self.reference else { return Ok(true) };
        let restored =
            sandbox.run(&ours.decode, &File { bytes: file.to_vec(), mode: USUAL_MODE })?;
        Ok(restored.is_ok_and(|restored| restored.bytes == original))
    }
}

/// What `decoder` says of `file`, if that gives `original`.
fn decodes_to(mut original: &[u8], mut file: &[u8], mut decoder: Decoder) -> Option<Summary> {
    let mut room = vec![0; 1 << 16];
    loop {
        let progress = match file {
            [] => decoder.finish(&mut room).ok()?,
            _ => decoder.decode(file, &mut room).ok()?,
        };
        original = original.strip_prefix(&room[..progress.produced])?;
        file = &file[progress.consumed..];
        if progress.done {
            return original.is_empty().then(|| decoder.summary());
        }
    }
}
