//! `--dump`, `--graph`, `--diagnose` and `--html`.

use std::io::{self, Seek, Write};

use lz78_inspect::{Diagnosis, Page};

use crate::args::Task;
use crate::batch::job::Job;
use crate::files::input::Input;
use crate::files::output::{Attributes, Inheritance, Permissions};
use crate::report::name::{Place, is_blamed};

pub(crate) fn examine(job: &Job, task: &Task, mut input: Input) -> io::Result<()> {
    let target = job.target(&input, None)?;
    let block_size = job.flags.block_size.unwrap_or_default();
    let original = task.diagnose.as_deref().map(|path| Input::open(Place::new(path), block_size));
    let mut original = original.transpose()?;
    if let Some(original) = &mut original {
        target.refuse_same(original.metadata())?;
        job.announce_terminal(original);
        original.spool()?;
    }
    if original.is_some() || task.html {
        input.spool()?;
    }
    // Every report quotes the original's text.
    let inputs = [&input].into_iter().chain(&original).map(Input::identity);
    let attributes = Attributes::new(Permissions::Unspecified, Inheritance::PrivacyOnly, inputs);
    let mut output = job.create(target, attributes, false)?;
    let result = match &mut original {
        None if task.html => page(task, None, &mut input, &mut output),
        None if task.graph => lz78_inspect::graph(&mut input, &mut output).map(drop),
        None => lz78_inspect::dump(&mut input, &mut output).map(drop),
        Some(original) => diagnose(task, original, &mut input, &mut output),
    };
    original.iter().chain([&input]).try_for_each(Input::verify)?;
    // A report that ends at the damage is whole, and is what the user asked for.
    if result.as_ref().err().is_none_or(|error| !is_blamed(error) && !output.is_empty()) {
        output.seal()?.commit()?;
    }
    result
}

fn diagnose(
    task: &Task,
    original: &mut Input,
    input: &mut Input,
    mut output: impl Write,
) -> io::Result<()> {
    let diagnosis = lz78_inspect::diagnose(&mut *original, &mut *input)?;
    if task.html {
        input.rewind()?;
        // Any damage is part of the diagnosis.
        page(task, Some(&diagnosis), input, output)
            .or_else(|error| error.downcast::<lz78_core::Error>().map(drop))?;
    } else {
        writeln!(output, "{diagnosis}")?;
    }
    if !diagnosis.is_right() {
        return Err(io::Error::other(format!("not a right encoding of {}", original.name())));
    }
    Ok(())
}

fn page(
    task: &Task,
    diagnosis: Option<&Diagnosis>,
    input: &mut Input,
    output: impl Write,
) -> io::Result<()> {
    let name = input.name().to_string();
    let page = Page::new(&name);
    let page = diagnosis.map_or(page, |diagnosis| page.diagnosis(diagnosis));
    task.offset.map_or(page, |offset| page.offset(offset)).write(input, output).map(drop)
}
