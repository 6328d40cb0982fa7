//! Work on several threads.

pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod pipeline;
pub(crate) mod speculation;
