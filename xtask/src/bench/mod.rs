//! `cargo xtask bench`: measures speed, size and memory.
//!
//! The benchmark is divided into sections, each of which prints one table. They are in `sections`.
//! `context` prepares their inputs, and `measure` runs and times the programs.

mod cells;
mod codecs;
mod context;
mod measure;
mod scratch_file;
mod sections;

use anyhow::Result;
use clap::ValueEnum;

use self::context::{Bench, BenchOptions};
use self::sections::Section;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure
    #[arg(value_name = "SECTION", default_value = "speed")]
    sections: Vec<Section>,
    #[command(flatten)]
    options: BenchOptions,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let bench = Bench::new(&args.options)?;
    let run_all = args.sections.contains(&Section::All);
    let sections = if run_all { Section::value_variants() } else { &args.sections };
    sections.iter().try_for_each(|section| section.run(&bench))
}
