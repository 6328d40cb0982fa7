//! Reading and writing files.

pub(crate) mod fd;
pub(crate) mod input;
pub(crate) mod output;
pub(crate) mod temporary;
