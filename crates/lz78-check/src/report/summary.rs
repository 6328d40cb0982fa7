//! The end of the report, which fits one screen.

use super::paint::Paint;
use crate::examine::{Extra, Findings, Tally};

pub(super) fn summary(
    title: &str,
    missing: Option<&str>,
    programs: &[Findings],
    paint: Paint,
) -> String {
    let mut lines = Vec::new();
    for program in programs {
        for (_, extra) in &program.extras {
            if let Extra::Fails(complaint) = extra {
                lines.push(format!("Not counted: {} {complaint}", program.runner.name));
            }
        }
    }
    lines.extend((!lines.is_empty()).then(String::new));
    lines.push(title.into());
    lines.extend(table(programs, paint));
    lines.extend(missing.map(|name| {
        format!("There is no {name}, so only {} was tested.", programs[0].runner.name)
    }));
    if let Some(reason) = programs.iter().find_map(|it| it.read_only_untested) {
        lines.push(format!("Not tested: a read-only input, as {reason}."));
    }
    for Findings { runner, groups, tallies, .. } in programs {
        let names: Vec<_> = groups.iter().flat_map(|it| &it.causes).map(|it| it.name).collect();
        if !names.is_empty() {
            lines.push(format!("To mend in {}: {}", runner.name, paint.hint(&names.join(", "))));
        }
        if let not_run @ 1.. = tallies.iter().map(|it| it.not_run).sum::<usize>() {
            lines.push(format!(
                "{} always hangs, so {not_run} cases fail without a run.",
                runner.name
            ));
        }
    }
    let tallies = programs.iter().flat_map(|it| &it.tallies);
    let (cases, passed) = tallies.fold((0, 0), |sum, it| (sum.0 + it.cases, sum.1 + it.passed));
    lines.push(match cases - passed {
        0 => paint.verdict(true, &format!("All {cases} cases pass.")),
        failed => paint.verdict(false, &format!("{failed} of {cases} cases fail.")),
    });
    lines.join("\n") + "\n"
}

/// A column for each program, and a row for each family and extra.
fn table(programs: &[Findings], paint: Paint) -> Vec<String> {
    let row = |name: &str, cell: &dyn Fn(&Findings) -> String| {
        format!("  {name:<32}{}", programs.iter().map(cell).collect::<String>())
    };
    let mut rows = vec![row("", &|it| format!("{:>12}", it.runner.name))];
    for (index, tally) in programs[0].tallies.iter().enumerate() {
        rows.push(row(tally.family, &|it| {
            let Tally { passed, cases, .. } = it.tallies[index];
            paint.verdict(passed == cases, &format!("{:>12}", format!("{passed}/{cases}")))
        }));
    }
    for (index, (name, _)) in programs[0].extras.iter().enumerate() {
        rows.push(row(&format!("{name} (not counted)"), &|it| {
            let word = match it.extras[index].1 {
                Extra::Works => "works",
                Extra::Fails(_) => "fails",
                Extra::NotTried => "not tried",
            };
            format!("{word:>12}")
        }));
    }
    rows
}
