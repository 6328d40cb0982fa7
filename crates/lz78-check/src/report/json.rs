//! Gradescope's `results.json`.

use std::path::Path;

use serde_json::json;

use super::failure::describe_all;
use super::paint::Paint;
use crate::examine::{Findings, Tally};

/// One test for each program and family, with a point for each case.
pub(super) fn results(programs: &[Findings], summary: &str, keep: &Path) -> String {
    let mut tests = Vec::new();
    for program in programs {
        let texts = describe_all(program, keep, Paint::Plain);
        for &Tally { family, cases, passed, .. } in &program.tallies {
            let mut output = format!("{passed} of {cases} cases pass.\n");
            for (group, text) in program.groups.iter().zip(&texts) {
                if group.members.iter().any(|member| member.family == family) {
                    output += &format!("\n{text}");
                }
            }
            tests.push(json!({
                "name": format!("{}: {family}", program.runner.name),
                "score": passed,
                "max_score": cases,
                "status": if passed == cases { "passed" } else { "failed" },
                "output": output,
                // Whatever a program has printed must not be taken for markup.
                "output_format": "text",
                "visibility": "visible",
            }));
        }
    }
    format!("{:#}\n", json!({ "output": summary, "output_format": "text", "tests": tests }))
}

/// Without tests, Gradescope needs a score.
pub(crate) fn json_for_error(message: &str) -> String {
    format!(
        "{:#}\n",
        json!({ "output": message, "output_format": "text", "score": 0, "tests": [] })
    )
}
