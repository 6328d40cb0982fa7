//! All that is found out about one program.

use std::time::Duration;

use anyhow::Result;

use crate::case::{Case, Role, Twist};
use crate::data;
use crate::explain::{self, Failure, Group};
use crate::harness::{File, Program, Sandbox, Setup};
use crate::runner::Runner;
use crate::subject::Subject;
use crate::suite;
use crate::trial::Trial;

pub(crate) struct Findings {
    pub(crate) runner: Runner,
    pub(crate) tallies: Vec<Tally>,
    pub(crate) groups: Vec<Group>,
    /// What the programs of some years need not do, so that it fails no case.
    pub(crate) extras: [(&'static str, Extra); 3],
    /// Why the case of a read-only input is in no tally.
    pub(crate) read_only_untested: Option<&'static str>,
}

/// How a family of cases went.
pub(crate) struct Tally {
    pub(crate) family: &'static str,
    pub(crate) cases: usize,
    pub(crate) passed: usize,
    /// Because the program had hung on everything before.
    pub(crate) not_run: usize,
}

pub(crate) enum Extra {
    Works,
    /// What is amiss.
    Fails(String),
    /// The same input fails without it.
    NotTried,
}

pub(crate) fn examine(mut subject: Subject) -> Result<Findings> {
    let (name, read_only_untested) = (subject.runner.name, why_not_read_only(&mut subject)?);
    let (mut tallies, mut failures) = (Vec::new(), Vec::new());
    for suite::Family { name: family, mut cases } in
        suite::families(subject.dialect, subject.role())
    {
        cases.retain(|it| it.1.twist != Some(Twist::ReadOnlyInput) || read_only_untested.is_none());
        let mut tally = Tally { family, cases: cases.len(), passed: 0, not_run: 0 };
        for (case_name, case) in cases {
            // The first case runs in any event, so that there is a failure to show.
            if subject.runner.always_hangs() && !failures.is_empty() {
                tally.not_run += 1;
                continue;
            }
            subject.progress.start(format!("{name}: {family}: {case_name}"));
            match subject.attempt(case)? {
                trial if trial.passed() => tally.passed += 1,
                trial => failures.push(Failure { family, name: case_name, trial }),
            }
        }
        tallies.push(tally);
    }
    subject.progress.start(format!("{name}: standard streams and -v"));
    let extras = extras(&mut subject)?;
    let groups = explain::group(&mut subject, failures)?;
    Ok(Findings { runner: subject.runner, tallies, groups, extras, read_only_untested })
}

fn sample() -> Case {
    Case::new(data::text(1, 1234))
}

/// Root can write to any file, unless that right can be taken from the program.
fn why_not_read_only(subject: &mut Subject) -> Result<Option<&'static str>> {
    let append = Program::new("/bin/sh").arg("-c").arg("echo >>input; echo >output");
    let setup = Setup { unprivileged: true, ..Setup::default() };
    let input = File { bytes: Vec::new(), mode: 0o444 };
    let run = Sandbox::new(Duration::from_secs(60)).observe(0, &append, &input, setup);
    if !run.is_ok_and(|run| run.fault.is_none() && run.mischief.is_none()) {
        return Ok(Some("this user can write to any file"));
    }
    if subject.runner.always_hangs() {
        return Ok(None);
    }
    let usual = subject.attempt(sample())?.ended_well;
    let unprivileged = subject.attempt(sample().with(Twist::Unprivileged));
    let is_hindered = unprivileged.map_or(true, |trial| usual && !trial.ended_well);
    Ok(is_hindered.then_some("the program does not run without the rights of root"))
}

fn extras(subject: &mut Subject) -> Result<[(&'static str, Extra); 3]> {
    let [streams, verbose, replacing] = ["Standard streams", "-v", "Replacing a file"];
    if subject.runner.always_hangs() || !subject.attempt(sample())?.passed() {
        return Ok([streams, verbose, replacing].map(|name| (name, Extra::NotTried)));
    }
    let mut attempt = |twist| subject.attempt(sample().with(twist));
    let complaint = |trial: &Trial, when| Some(format!("{when}: {}", trial.fault.as_ref()?));

    let of_streams = complaint(&*attempt(Twist::Redirected)?, "without -i and -o");
    let of_replacing =
        complaint(&*attempt(Twist::LongerOutput)?, "on a longer file, as without O_TRUNC");
    let talkative = attempt(Twist::Verbose)?;
    let mut of_verbose = complaint(&talkative, "with -v").or_else(|| missing_size(&talkative));
    if of_verbose.is_none() && of_streams.is_none() {
        let when = "with -v and no -o, as if the statistics went to standard output";
        of_verbose = complaint(&*attempt(Twist::VerboseRedirected)?, when);
    }
    let complaints = [(streams, of_streams), (verbose, of_verbose), (replacing, of_replacing)];
    Ok(complaints.map(|(name, complaint)| (name, complaint.map_or(Extra::Works, Extra::Fails))))
}

fn missing_size(trial: &Trial) -> Option<String> {
    let printed = String::from_utf8_lossy(&trial.printed).replace(',', "");
    let encoded = if trial.role == Role::Encoder { trial.written() } else { &trial.encoded };
    let sizes = [("original", trial.original().len()), ("encoded file", encoded.len())];
    let is_printed =
        |size: usize| printed.split(|c: char| !c.is_ascii_digit()).any(|it| it.parse() == Ok(size));
    let (file, size) = sizes.into_iter().find(|it| !is_printed(it.1))?;
    Some(format!("with -v: it does not print {size}, the size of the {file}"))
}
