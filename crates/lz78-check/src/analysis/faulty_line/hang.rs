//! Finds the loop in which a program hangs.
//!
//! The program is stopped at several moments. The calls that all of its stacks share have not
//! returned in between, so the endless loop is around the innermost of them.

use anyhow::Result;

use super::sanitizer::{Frame, Severity};
use super::{Evidence, FaultyLine, MAX_RELATED_LINES, Search};
use crate::run::sources::SourceLine;
use crate::run::trial::Trial;

const EXTRA_STACKS: u32 = 3;

impl Search<'_> {
    /// `first_stack` is where the program was when it was first stopped.
    pub(super) fn find_endless_loop(
        &self,
        failed: &Trial,
        first_stack: Vec<Frame>,
    ) -> Result<Option<FaultyLine>> {
        let mut stacks = vec![first_stack];
        for _ in 0..EXTRA_STACKS {
            let report = self.reports(failed, self.time_limit(failed, true))?.pop();
            stacks.extend(
                report
                    .filter(|report| report.severity == Severity::Aborted)
                    .map(|report| report.stack),
            );
        }
        // A program can also be stopped before it gets to any loop.
        stacks.retain(|stack| !self.loops_around(stack).is_empty());
        let Some(mut stack) = stacks.pop().filter(|_| !stacks.is_empty()) else { return Ok(None) };
        for other in stacks {
            let pairs = || stack.iter().rev().zip(other.iter().rev());
            let same_function = pairs().take_while(|(a, b)| a.function == b.function).count();
            // Calls that were made from different lines are different calls.
            let same_line = pairs().take_while(|(a, b)| a == b).count();
            stack.drain(..stack.len() - same_function.min(same_line + 1));
        }

        // A short loop such as `for (i = 0; i < 8; i++)` can be in every stack by chance, so the
        // loops around it are shown too.
        let mut loops = self.loops_around(&stack).into_iter();
        Ok(loops.next().map(|line| FaultyLine {
            line,
            evidence: Evidence::Stop,
            sentence: "The program is in this loop every time that it is stopped.".into(),
            related: loops.map(|line| ("inside", line)).take(MAX_RELATED_LINES).collect(),
        }))
    }

    /// Returns the loops that the calls on `stack` are in, innermost first.
    fn loops_around(&self, stack: &[Frame]) -> Vec<SourceLine> {
        let loops = |frame: &Frame| {
            self.sources.enclosing_statements(&frame.path, frame.line, &["while", "for", "do"])
        };
        stack.iter().flat_map(loops).collect()
    }
}
