//! The report in the format of Gradescope's `results.json`.

use serde_json::json;

use super::ProgramReport;
use crate::analysis::Score;

/// Returns the JSON. Each program and category is one test, and each case is worth one point.
pub(super) fn results(programs: &[ProgramReport], summary: &str) -> String {
    let mut tests = Vec::new();
    for program in programs {
        for &Score { category, cases, passed, left_out, .. } in &program.results.scores {
            // An assignment has a fixed number of points, so a case that was not run still counts.
            let max_score = cases + left_out;
            let mut output = format!("{passed} of {max_score} cases pass.\n");
            if left_out > 0 {
                output += &format!("Not run for lack of time, and given no points: {left_out}.\n");
            }
            for (group, text) in &program.groups {
                if group.members.iter().any(|member| member.category == category) {
                    output += &format!("\n{text}");
                }
            }
            tests.push(json!({
                "name": format!("{}: {category}", program.runner.name),
                "score": passed,
                "max_score": max_score,
                "status": if passed == max_score { "passed" } else { "failed" },
                "output": output,
                // Plain text, so that a program's messages are never rendered as markup.
                "output_format": "text",
                "visibility": "visible",
            }));
        }
    }
    format!("{:#}\n", json!({ "output": summary, "output_format": "text", "tests": tests }))
}

/// Returns the JSON for a submission that could not be tested. Gradescope requires a top-level
/// score when there are no tests.
pub(crate) fn json_for_error(message: &str) -> String {
    format!(
        "{:#}\n",
        json!({ "output": message, "output_format": "text", "score": 0, "tests": [] })
    )
}
