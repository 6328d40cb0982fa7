//! The summary at the end of the report. It is kept short enough to fit on one screen.

use lz78_inspect::internal::KnownBug;

use super::style::{Style, wrap};
use super::{ProgramReport, Report};
use crate::analysis::{Evidence, FeatureStatus, Group, Score};
use crate::run::runner::{RunCost, Runner};

pub(super) fn summary(report: &Report, style: Style) -> String {
    let Report { title, missing, programs, build_problem, interrupted } = report;
    let mut lines = Vec::new();
    for ProgramReport { runner, results, .. } in programs {
        for (_, status) in &results.optional_features {
            if let FeatureStatus::Fails(problem) = status {
                lines.push(format!("Not counted: {} {problem}", runner.name));
            }
        }
    }
    // These can wait until the cases pass. The table shows them too.
    if !report.passed() {
        lines.clear();
    }
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(title.into());
    lines.extend(table(programs, style));
    lines.extend(missing.map(|name| {
        format!("There is no {name}, so only {} was tested.", programs[0].runner.name)
    }));
    if let Some(reason) = programs.iter().find_map(|program| program.results.read_only_skip_reason)
    {
        lines.push(format!("Not tested: a read-only input, because {reason}."));
    }
    lines.extend(
        build_problem.iter().map(|problem| format!("No faulty lines can be shown: {problem}.")),
    );
    for program in programs {
        lines.extend(remarks(program, *interrupted, style));
    }
    let scores = programs.iter().flat_map(|program| &program.results.scores);
    let cases: usize = scores.clone().map(|score| score.cases).sum();
    let passed: usize = scores.map(|score| score.passed).sum();
    lines.push(match cases - passed {
        failed if *interrupted => format!("Interrupted. So far, {failed} of {cases} cases fail."),
        0 => style.verdict(true, &format!("All {cases} cases pass.")),
        failed => style.verdict(false, &format!("{failed} of {cases} cases fail.")),
    });
    lines.join("\n") + "\n"
}

/// Returns the lines about one program: what to fix, and which cases were not run.
fn remarks(program: &ProgramReport, interrupted: bool, style: Style) -> Vec<String> {
    let (name, mut lines) = (program.runner.name, Vec::new());
    let mut to_fix: Vec<String> = Vec::new();
    for item in program.groups.iter().flat_map(|(group, _)| things_to_fix(group)) {
        if !to_fix.contains(&item) {
            to_fix.push(item);
        }
    }
    if !to_fix.is_empty() {
        lines.push(format!("To fix in {name}: {}", style.hint(&to_fix.join(", "))));
    }
    let total = |count: fn(&Score) -> usize| program.results.scores.iter().map(count).sum();
    if let not_run @ 1usize.. = total(|score| score.not_run) {
        lines.push(format!(
            "{name} always hangs, so {not_run} cases were not run and count as failed."
        ));
    }
    lines.extend(
        slowness(&program.runner, total(|score| score.left_out) > 0 && !interrupted)
            .map(|text| wrap(&text, 100)),
    );
    if let left_out @ 1.. = total(|score| score.left_out)
        && !interrupted
    {
        let cases = if left_out == 1 {
            "its largest case".into()
        } else {
            format!("its {left_out} largest cases")
        };
        lines.push(format!(
            "Not tested: {name} had no time for {cases}. Give --timeout 100 to allow more."
        ));
    }
    lines
}

/// Returns the confirmed causes of a group's failure, or else describes the failure itself.
fn things_to_fix(group: &Group) -> Vec<String> {
    let mut things = Vec::from_iter(group.causes.iter().map(|bug| bug.name().to_owned()));
    match group.faulty_line.as_ref().map(|faulty| (faulty.evidence, &faulty.line.place)) {
        Some((Evidence::Cause, place)) => things.push(place.clone()),
        _ if !things.is_empty() => {}
        Some((Evidence::Stop, place)) => things.push(format!("whatever stops it at {place}")),
        _ => things.extend(group.smallest.failure.as_ref().map(|failure| format!("\"{failure}\""))),
    }
    things
}

/// Tells a program that it is slow, if it makes far too many system calls or `ran_out_of_time`.
fn slowness(runner: &Runner, ran_out_of_time: bool) -> Option<String> {
    let RunCost { original_len, cpu_time, io_calls } = runner.largest_run?;
    let speed = format!(
        "{} is slow: {:.1} s for {original_len} bytes",
        runner.name,
        cpu_time.as_secs_f32()
    );
    if original_len >= 100_000 && io_calls >= original_len as u64 / 4 {
        let bug = KnownBug::SystemCallPerByte;
        return Some(format!(
            "{speed}, with {io_calls} reads and writes ({}). {}",
            bug.name(),
            bug.fix()
        ));
    }
    (ran_out_of_time && !runner.has_hung() && cpu_time.as_millis() >= 100)
        .then(|| format!("{speed}."))
}

/// Returns the lines of a table with a column for each program, and a row for each category and
/// each optional feature that was tried.
fn table(programs: &[ProgramReport], style: Style) -> Vec<String> {
    let row = |name: &str, cell: &dyn Fn(&ProgramReport) -> String| {
        format!("  {name:<32}{}", programs.iter().map(cell).collect::<String>())
    };
    let mut rows = vec![row("", &|program| format!("{:>12}", program.runner.name))];
    for (index, score) in programs[0].results.scores.iter().enumerate() {
        rows.push(row(score.category, &|program| {
            let Score { passed, cases, .. } = program.results.scores[index];
            style.verdict(passed == cases, &format!("{:>12}", format!("{passed}/{cases}")))
        }));
    }
    for (index, (name, _)) in programs[0].results.optional_features.iter().enumerate() {
        let word = |program: &ProgramReport| match program.results.optional_features[index].1 {
            FeatureStatus::Works => Some("works"),
            FeatureStatus::Fails(_) => Some("fails"),
            FeatureStatus::NotTried => None,
        };
        if programs.iter().any(|program| word(program).is_some()) {
            let cell =
                |program: &ProgramReport| format!("{:>12}", word(program).unwrap_or("not tried"));
            rows.push(row(&format!("{name} (not counted)"), &cell));
        }
    }
    rows
}
