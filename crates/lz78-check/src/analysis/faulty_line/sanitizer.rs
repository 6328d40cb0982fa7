//! Parses the reports of sanitizers, and says in one plain sentence what each means.
//!
//! A report is a headline, a stack trace, and sometimes further traces that show where the memory
//! came from:
//!
//! ```text
//! ==7==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x602000000014 at pc ...
//! WRITE of size 1 at 0x602000000014 thread T0
//! frame|enqueue|31|/tmp/copy/pq.c
//! frame|main|80|/tmp/copy/encode.c
//! 0x602000000014 is located 0 bytes to the right of 4-byte region [...]
//! allocated by thread T0 here:
//! frame|malloc|0|<null>
//! frame|pq_create|12|/tmp/copy/pq.c
//! ```

use std::path::PathBuf;

use crate::run::rebuild::FRAME_PREFIX;
use crate::run::sandbox::printable;

/// If uninitialized bytes are passed to the C library, a line before the headline names the
/// function, and the stack trace does not.
const CHECKED_CALL_PREFIX: &str = "Uninitialized bytes in ";

/// One call on the stack, in the user's own code.
#[derive(Clone, PartialEq)]
pub(super) struct Frame {
    pub(super) function: String,
    /// Relative to the user's folder.
    pub(super) path: PathBuf,
    pub(super) line: usize,
}

/// How sure it is that a report shows a bug.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Severity {
    /// Correct programs do this too, for example when they keep the low byte of a number.
    Suspicious,
    /// This is always a bug, but the program may survive it.
    Bug,
    /// The program died here.
    Fatal,
    /// The program got SIGABRT, from a failed assertion or from the tester.
    Aborted,
}

pub(super) struct SanitizerReport {
    pub(super) severity: Severity,
    /// Without a sanitizer, the C library would usually abort the program for this.
    pub(super) is_invalid_free: bool,
    pub(super) sentence: String,
    /// The innermost call comes first. There is at least one.
    pub(super) stack: Vec<Frame>,
    /// Where the memory was `allocated` or `freed`, with that word.
    pub(super) origin: Option<(&'static str, Frame)>,
}

/// Returns the reports in `log` that have a frame in the user's code. `own_path` converts the path
/// of such a frame, and returns `None` for the C library's.
pub(super) fn parse(log: &str, own_path: impl Fn(&str) -> Option<PathBuf>) -> Vec<SanitizerReport> {
    let lines: Vec<_> = log.lines().collect();
    let is_headline = |line: &str| {
        line.contains(": runtime error: ") || line.starts_with("==") && line.contains("Sanitizer: ")
    };
    let own_frame = |line: &&str| {
        let [function, line, path] = frame_fields(line)?;
        Some(Frame {
            function: printable(function.as_bytes()),
            line: line.parse().ok()?,
            path: own_path(path)?,
        })
    };
    let parse_report = |lines: &[&str]| {
        let checked_call = between(lines[0], CHECKED_CALL_PREFIX, " ");
        let lines = &lines[usize::from(checked_call.is_some())..];
        let is_frame = |line: &str| line.starts_with(FRAME_PREFIX);
        let mut traces =
            lines.chunk_by(|a, b| is_frame(a) == is_frame(b)).filter(|run| is_frame(run[0]));
        let trace = traces.next()?;
        let stack: Vec<_> = trace.iter().filter_map(own_frame).collect();
        let library_calls = trace.iter().take_while(|line| own_frame(line).is_none());
        let library_call = library_calls.last().and_then(|line| frame_fields(line));
        let library_call = checked_call.or(library_call.map(|[name, ..]| name));
        let text = lines.join("\n");
        let (severity, sentence) = describe(lines[0], &text, library_call)?;
        // Of several further traces, the first is the `free`, and the last is the allocation.
        let origin = match () {
            _ if text.contains("freed by thread") => Some("freed").zip(traces.next()),
            _ if text.contains("allocated by thread") || text.contains("by a heap allocation") => {
                Some("allocated").zip(traces.next_back())
            }
            _ => None,
        };
        let origin =
            origin.and_then(|(verb, trace)| Some((verb, trace.iter().find_map(own_frame)?)));
        let sentence = printable(sentence.as_bytes());
        let is_invalid_free = lines[0].contains("Sanitizer: attempting ");
        let report = SanitizerReport { severity, is_invalid_free, sentence, stack, origin };
        (!report.stack.is_empty()).then_some(report)
    };
    let is_same_report = |line: &&str, next: &&str| {
        line.starts_with(CHECKED_CALL_PREFIX)
            || !(is_headline(next) || next.starts_with(CHECKED_CALL_PREFIX))
    };
    lines.chunk_by(is_same_report).filter_map(parse_report).collect()
}

fn frame_fields(line: &str) -> Option<[&str; 3]> {
    Vec::from_iter(line.strip_prefix(FRAME_PREFIX)?.splitn(3, '|')).try_into().ok()
}

/// Returns the text between the first `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    text.split_once(start)?.1.split(end).next()
}

/// Returns `None` for a report that is harmless in practice, or that another report repeats.
/// `library_call` is the function of the C library in which the error happened, if any.
fn describe(headline: &str, text: &str, library_call: Option<&str>) -> Option<(Severity, String)> {
    if let Some((_, message)) = headline.split_once(": runtime error: ") {
        return describe_undefined_behaviour(message);
    }
    let call = library_call
        .map(|name| name.trim_start_matches("__interceptor_").trim_start_matches("__asan_"));
    let subject = call.map_or("This".into(), |name| format!("This call of {name}"));
    let (severity, sentence) = match between(headline, "Sanitizer: ", " on ")? {
        "ABRT" => (Severity::Aborted, "The program aborts here."),
        "SEGV" if text.contains("zero page") => (Severity::Fatal, "This uses a NULL pointer."),
        "SEGV" | "BUS" => {
            (Severity::Fatal, "This uses an invalid pointer, or an index far out of range.")
        }
        "FPE" => (Severity::Fatal, "This divides by zero."),
        "stack-overflow" => (
            Severity::Fatal,
            "The stack overflows here, from endless recursion or a huge local array.",
        ),
        "attempting double-free" => (Severity::Fatal, "This frees memory that is already free."),
        "attempting free" => (Severity::Fatal, "This frees memory that did not come from malloc."),
        "heap-use-after-free" => (Severity::Bug, "This uses memory that has been freed."),
        "stack-use-after-scope" | "stack-use-after-return" => {
            (Severity::Bug, "This uses a local variable that no longer exists.")
        }
        "use-of-uninitialized-value" => {
            let value = between(text, "allocation of '", "'")
                .map_or("memory from malloc".into(), |name| format!("`{name}`"));
            // Writing a header with uninitialized padding is harmless.
            let severity = if call.is_some() { Severity::Suspicious } else { Severity::Bug };
            return Some((
                severity,
                format!("{subject} uses {value} before it has been given a value."),
            ));
        }
        kind if kind.starts_with("negative-size") => {
            return Some((Severity::Bug, format!("{subject} gets a negative length.")));
        }
        _ => return Some((Severity::Bug, describe_overrun(&subject, text)?)),
    };
    Some((severity, sentence.into()))
}

fn describe_overrun(subject: &str, text: &str) -> Option<String> {
    let (verb, len) = match between(text, "WRITE of size ", " ") {
        Some(len) => ("writes", len),
        None => ("reads", between(text, "READ of size ", " ")?),
    };
    let local = text.lines().find(|line| line.contains("<== Memory access"));
    let object = if let Some(name) = between(text, "global variable '", "'") {
        let size = between(text, ") of size ", "\n")?;
        format!("`{name}`, which has {size} bytes")
    } else if let Some(name) = local.and_then(|line| between(line, "'", "'")) {
        format!("`{name}`")
    } else if let Some((before, _)) = text.split_once("-byte region") {
        format!("a block of {} bytes from malloc", before.rsplit(' ').next()?)
    } else {
        "its array".into()
    };
    let bytes = if len == "1" { "1 byte".into() } else { format!("{len} bytes") };
    Some(format!("{subject} {verb} {bytes}, and goes outside {object}."))
}

fn describe_undefined_behaviour(message: &str) -> Option<(Severity, String)> {
    let field = |start| between(message, start, " ");
    let type_after = |start| between(message, start, "'");
    Some(if message.starts_with("implicit conversion") {
        let (value, target) = (field("of value ")?, type_after("to type '")?);
        (Severity::Suspicious, format!("{value} does not fit in this `{target}`."))
    } else if let Some(count) = field("shift exponent ") {
        let operand = type_after("type '")
            .map_or(String::new(), |name| format!(", which is too far for `{name}`"));
        (Severity::Bug, format!("This shifts by {count} bits{operand}."))
    } else if let Some((value, count)) = field("left shift of ").zip(field(" by ")) {
        (
            Severity::Suspicious,
            format!("{value} << {count} does not fit in `{}`.", type_after("type '")?),
        )
    } else if let Some(sum) = between(message, "integer overflow: ", " cannot") {
        (Severity::Suspicious, format!("{sum} does not fit in `{}`.", type_after("type '")?))
    } else if let Some(index) = field("index ").filter(|_| message.contains("out of bounds")) {
        (Severity::Bug, format!("Index {index} is outside this `{}`.", type_after("type '")?))
    } else if let Some(len) = between(message, "non-positive value ", " ") {
        (Severity::Suspicious, format!("This array gets the length {len}."))
    } else if message.contains("is not a valid value for type") {
        (Severity::Suspicious, "This reads a `bool` that has not been given a value.".into())
    } else {
        return None;
    })
}
