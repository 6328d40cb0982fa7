//! Everything that the programs tell the user: messages, statistics, listings and progress.

mod console;
mod error;
mod escape;
mod list;
mod name;
pub(crate) mod progress;
mod statistics;

pub(crate) use console::{Console, print_stdout};
pub(crate) use error::{cannot, error_text, has_file_name};
pub(crate) use escape::Escaped;
pub(crate) use list::Listing;
pub(crate) use name::DisplayName;
pub(crate) use statistics::{Direction, Statistics};
