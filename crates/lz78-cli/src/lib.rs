//! The inside of the programs `encode` and `decode`. It is no library: the codecs are in
//! `lz78-core`.

mod args;
mod decode;
mod encode;
mod examine;
mod fd;
mod input;
mod job;
mod name;
mod output;
mod report;
mod sys;
mod temporary;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::CommandFactory;

use args::{DecodeArgs, EncodeArgs};
use report::Console;
#[doc(hidden)]
pub use sys::start;

#[doc(hidden)]
pub fn encode_main(words: Vec<OsString>) -> ExitCode {
    main("encode", words, |args: EncodeArgs, console| {
        encode::run(&args, console.quiet(args.common.quiet))
    })
}

#[doc(hidden)]
pub fn decode_main(words: Vec<OsString>) -> ExitCode {
    main("decode", words, |DecodeArgs { common, task, .. }, console| {
        decode::run(&common, &task, console.quiet(common.quiet))
    })
}

/// The definitions from which man pages and completions are made.
#[doc(hidden)]
pub fn commands() -> [clap::Command; 2] {
    [EncodeArgs::command(), DecodeArgs::command()]
}

fn main<A: clap::Parser>(
    program: &'static str,
    words: Vec<OsString>,
    run: impl FnOnce(A, Console) -> io::Result<ExitCode>,
) -> ExitCode {
    env_logger::init();
    let console = Console::new(program);
    let outcome = match A::try_parse_from(words) {
        Ok(args) => run(args, console),
        Err(error) => args::explain(&error).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| console.fail(&error))
}
