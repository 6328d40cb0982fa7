//! The inside of the programs `encode` and `decode`. It is no library: the codecs are in
//! `lz78-core`.

mod args;
mod batch;
mod commands;
mod files;
mod report;
mod sys;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{DecodeArgs, EncodeArgs, Request, explain};
use commands::{decode, encode};
use report::Console;
#[doc(hidden)]
pub use sys::start;

#[doc(hidden)]
pub fn encode_main(words: Vec<OsString>) -> ExitCode {
    main("encode", |console| match Request::parse(&words) {
        Ok(Request::Encode(flags, encoding)) => encode::run(&flags, &encoding, console),
        Ok(Request::Decode(flags, task)) => decode::run(&flags, &task, console),
        Err(error) => explain(error, &EncodeArgs::command()),
    })
}

#[doc(hidden)]
pub fn decode_main(words: Vec<OsString>) -> ExitCode {
    main("decode", |console| match DecodeArgs::try_parse_from(words) {
        Ok(DecodeArgs { common, task, .. }) => decode::run(&common, &task, console),
        Err(error) => explain(error, &DecodeArgs::command()),
    })
}

/// The definitions from which man pages and completions are made.
#[doc(hidden)]
pub fn commands() -> [clap::Command; 2] {
    [EncodeArgs::command(), DecodeArgs::command()]
}

fn main(program: &'static str, run: impl FnOnce(Console) -> io::Result<ExitCode>) -> ExitCode {
    env_logger::init();
    let console = Console::new(program);
    run(console).unwrap_or_else(|error| console.fail(&error))
}
