//! Reading a file out of order.

pub(crate) mod index;
pub(crate) mod salvage;
pub(crate) mod seek;
pub(crate) mod source;
