//! Wrappers around the files being read. The parsers read through a [`Scanner`], which can look
//! ahead, and code that needs several passes over a file holds a [`SeekableInput`].

mod scanner;
mod seekable;
mod verify;

pub(crate) use scanner::Scanner;
pub(crate) use seekable::{DynScanner, SeekableInput};
pub(crate) use verify::VerifyingReader;
