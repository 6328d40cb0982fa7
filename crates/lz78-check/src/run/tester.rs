//! Tests one program on one case at a time: prepares the input, runs the program, and records the
//! result as a [`Trial`].

use std::cell::OnceCell;
use std::rc::Rc;

use anyhow::Result;
use lz78_inspect::internal::KnownBug;

use super::budget::Budget;
use super::judge::check_output;
use super::progress::StatusLine;
use super::reference::Reference;
use super::runner::Runner;
use super::sandbox::Setup;
use super::trial::{Trial, input_file};
use crate::cases::case::{Case, CaseVariant, Role};
use crate::cases::crafted;
use crate::cases::format_spec::FormatSpec;

/// Tests one encoder or decoder in one format.
pub(crate) struct Tester<'a> {
    pub(crate) runner: Runner,
    pub(crate) spec: FormatSpec,
    pub(crate) reference: Option<&'a Reference>,
    pub(crate) progress: &'a StatusLine,
    pub(crate) budget: &'a Budget,
    /// Every trial so far that tests only the data. Boundaries are found from these. They lack
    /// their outputs, because a faulty program can write megabytes in each of a thousand runs.
    pub(crate) history: Vec<Rc<Trial>>,
}

impl Tester<'_> {
    pub(crate) fn role(&self) -> Role {
        self.runner.role
    }

    /// Runs the program on `case`, and adds the trial to the history.
    pub(crate) fn test(&mut self, case: Case) -> Result<Rc<Trial>> {
        let is_standard = case.variant != Some(CaseVariant::DeepTree);
        let encoded = match self.reference {
            Some(reference) if self.role() == Role::Decoder && is_standard => {
                reference.encode_case(self.spec, &case)?
            }
            _ => self.encode(&case),
        };
        let trial = Rc::new(self.test_with_encoding(case, encoded)?);
        if trial.case.tests_only_data() {
            self.history.push(Rc::new(trial.without_output()));
        }
        Ok(trial)
    }

    /// Returns the library's encoding of `case`.
    pub(crate) fn encode(&self, case: &Case) -> Vec<u8> {
        match case.variant {
            Some(CaseVariant::DeepTree) => {
                crafted::encode_with_deep_tree(self.spec, &case.original, case.mode())
            }
            _ => self.spec.encode(&case.original, case.mode()),
        }
    }

    /// Returns whether a decoder passes `case` when its input was written with these `bugs`.
    pub(crate) fn decodes_buggy_file(&mut self, case: &Case, bugs: &[KnownBug]) -> Result<bool> {
        let encoded = crafted::encode_with_bugs(self.spec, &case.original, case.mode(), bugs);
        Ok(self.test_with_encoding(case.clone(), encoded)?.passed())
    }

    /// Runs the program on `case`, with `encoded` as the encoding of the original. The trial is not
    /// added to the history.
    pub(crate) fn test_with_encoding(&mut self, case: Case, encoded: Vec<u8>) -> Result<Trial> {
        let (role, len) = (self.role(), case.original.len());
        self.budget.require(self.runner.expected_time(len))?;
        self.progress.count_run();
        let (flags, setup) = self.flags_and_setup(case.variant);
        let time_before = self.runner.total_time;
        let mut run = self.runner.run(flags, &input_file(role, &case, &encoded), len, setup)?;
        self.budget.charge(self.runner.total_time - time_before);

        let exited_cleanly = run.failure.is_none();
        let failure = match &mut run.output {
            Some(output) if exited_cleanly => {
                check_output(role, self.spec, self.reference, &case, &encoded, output)?
                    .or(run.side_effect)
            }
            Some(output) => {
                // Many trials stay in memory, so drop most of a runaway program's output.
                output.bytes.truncate(case.original.len() + encoded.len() + (64 << 10));
                output.bytes.shrink_to_fit();
                run.failure
            }
            None => run.failure,
        };
        Ok(Trial {
            role,
            case,
            encoded,
            output: run.output,
            failure,
            exited_cleanly,
            printed: run.printed,
            stats: OnceCell::new(),
            diagnosis: OnceCell::new(),
        })
    }

    fn flags_and_setup(&self, variant: Option<CaseVariant>) -> (&'static str, Setup) {
        use CaseVariant::*;
        let default = self.runner.default_setup();
        match variant {
            None | Some(DeepTree | Mode(_)) => ("", default),
            Some(NewOutput) => ("", Setup { existing_output: None, ..default }),
            Some(ReadOnlyInput | Unprivileged) => ("", Setup { unprivileged: true, ..default }),
            Some(LongerOutput) => ("", Setup { existing_output: Some(&[b'#'; 10_000]), ..default }),
            Some(Redirected) => ("", Setup { redirected: true, ..default }),
            Some(Piped) => ("", Setup { redirected: true, piped: true, ..default }),
            Some(Verbose) => ("-v", default),
            Some(VerboseRedirected) => ("-v", Setup { redirected: true, ..default }),
        }
    }
}
