//! All the inputs of a run.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::args::Common;
use crate::fd;
use crate::job::Job;
use crate::name::{Name, Place};
use crate::output::Target;
use crate::report::{Console, progress};
use crate::suffix::Naming;
use crate::walk::walk;

/// An input, or the failure to list a folder.
type Entry = io::Result<PathBuf>;

pub(crate) struct Batch<'a> {
    flags: &'a Common,
    console: Console,
    naming: Naming<'a>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(flags: &'a Common, console: Console, naming: Naming<'a>) -> io::Result<Self> {
        flags.validate()?;
        let batch = Self { flags, console: console.quiet(flags.quiet), naming };
        if flags.joins() {
            batch.spare_inputs()?;
        }
        Ok(batch)
    }

    /// Fails if standard output is any of the inputs. When its turn came, that one would already
    /// hold the output of those before it.
    pub(crate) fn spare_inputs(&self) -> io::Result<()> {
        if !fd::duplicate(io::stdout())?.metadata()?.is_file() {
            return Ok(());
        }
        let stdout = Target::named(Place::Standard)?;
        let metadata = |file: PathBuf| match Place::new(&self.located(file)) {
            Place::Standard => fd::duplicate(io::stdin())?.metadata(),
            Place::Path(path) => path.metadata(),
        };
        self.groups()
            .flatten()
            .flatten()
            .flat_map(metadata)
            .try_for_each(|file| stdout.refuse_same(&file))
    }

    /// Runs `work` on each input in turn, and goes on after one fails.
    pub(crate) fn for_each(&self, mut work: impl FnMut(&Job) -> io::Result<()>) -> ExitCode {
        let mut status = ExitCode::SUCCESS;
        for entry in self.groups().flatten() {
            self.run(entry, &mut work, &mut status);
        }
        status
    }

    /// The inputs, with each folder as a group of its own. It is listed when its group is taken.
    fn groups(&self) -> impl Iterator<Item = Box<dyn Iterator<Item = Entry> + Send + 'a>> {
        let (flags, naming) = (self.flags, self.naming);
        let groups = flags.inputs().chunk_by(|a, b| !flags.walks(a) && !flags.walks(b));
        groups.map(move |group| -> Box<dyn Iterator<Item = _> + Send> {
            match group {
                [folder] if flags.walks(folder) => Box::new(walk(folder, naming)),
                files => Box::new(files.iter().cloned().map(Ok)),
            }
        })
    }

    /// The file that the user means by `file`.
    fn located(&self, file: PathBuf) -> PathBuf {
        let operand = self.flags.operand(Place::new(&file));
        operand.and_then(|path| self.naming.complete(path)).unwrap_or(file)
    }

    fn job<'b>(&'b self, file: &'b Path) -> Job<'b> {
        let Self { flags, console, naming } = *self;
        Job { flags, console, naming, source: Place::new(file) }
    }

    fn run(&self, entry: Entry, work: impl FnOnce(&Job) -> io::Result<()>, status: &mut ExitCode) {
        let result = entry.and_then(|file| {
            let file = self.located(file);
            let job = self.job(&file);
            work(&job).map_err(|error| Name::of_source(job.source).blame(error))
        });
        progress::stop();
        if let Err(error) = result {
            *status = self.console.fail(&error);
        }
    }
}
