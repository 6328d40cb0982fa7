//! What the programs tell the user.

mod console;
pub(crate) mod list;
pub(crate) mod name;
pub(crate) mod progress;
pub(crate) mod statistics;

pub(crate) use console::{Console, print};
