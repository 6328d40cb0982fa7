//! Whole inputs on several threads. Workers speculate, and the one decoder or encoder decides.

mod decode;
mod encode;
pub(crate) mod memory;
mod pipeline;
mod segments;
mod speculation;
mod writing_decoder;

pub use decode::decode;
pub use encode::{Sizes, count, encode};
pub(crate) use writing_decoder::WritingDecoder;
