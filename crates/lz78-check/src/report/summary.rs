//! The summary at the end of the report. It is kept short enough to fit on one screen.

use super::style::Style;
use crate::analysis::{FeatureStatus, ProgramResults, Score};

pub(super) fn summary(
    title: &str,
    missing: Option<&str>,
    programs: &[ProgramResults],
    style: Style,
) -> String {
    let mut lines = Vec::new();
    for program in programs {
        for (_, status) in &program.optional_features {
            if let FeatureStatus::Fails(problem) = status {
                lines.push(format!("Not counted: {} {problem}", program.runner.name));
            }
        }
    }
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(title.into());
    lines.extend(table(programs, style));
    lines.extend(missing.map(|name| {
        format!("There is no {name}, so only {} was tested.", programs[0].runner.name)
    }));
    if let Some(reason) = programs.iter().find_map(|program| program.read_only_skip_reason) {
        lines.push(format!("Not tested: a read-only input, because {reason}."));
    }
    for ProgramResults { runner, groups, scores, .. } in programs {
        let names: Vec<_> =
            groups.iter().flat_map(|group| &group.causes).map(|bug| bug.name()).collect();
        if !names.is_empty() {
            lines.push(format!("To fix in {}: {}", runner.name, style.hint(&names.join(", "))));
        }
        if let not_run @ 1.. = scores.iter().map(|score| score.not_run).sum::<usize>() {
            lines.push(format!(
                "{} always hangs, so {not_run} cases were not run and count as failed.",
                runner.name
            ));
        }
    }
    let scores = programs.iter().flat_map(|program| &program.scores);
    let cases: usize = scores.clone().map(|score| score.cases).sum();
    let passed: usize = scores.map(|score| score.passed).sum();
    lines.push(match cases - passed {
        0 => style.verdict(true, &format!("All {cases} cases pass.")),
        failed => style.verdict(false, &format!("{failed} of {cases} cases fail.")),
    });
    lines.join("\n") + "\n"
}

/// Returns the lines of a table with a column for each program, and a row for each category and
/// each optional feature.
fn table(programs: &[ProgramResults], style: Style) -> Vec<String> {
    let row = |name: &str, cell: &dyn Fn(&ProgramResults) -> String| {
        format!("  {name:<32}{}", programs.iter().map(cell).collect::<String>())
    };
    let mut rows = vec![row("", &|program| format!("{:>12}", program.runner.name))];
    for (index, score) in programs[0].scores.iter().enumerate() {
        rows.push(row(score.category, &|program| {
            let Score { passed, cases, .. } = program.scores[index];
            style.verdict(passed == cases, &format!("{:>12}", format!("{passed}/{cases}")))
        }));
    }
    for (index, (name, _)) in programs[0].optional_features.iter().enumerate() {
        rows.push(row(&format!("{name} (not counted)"), &|program| {
            let word = match program.optional_features[index].1 {
                FeatureStatus::Works => "works",
                FeatureStatus::Fails(_) => "fails",
                FeatureStatus::NotTried => "not tried",
            };
            format!("{word:>12}")
        }));
    }
    rows
}
