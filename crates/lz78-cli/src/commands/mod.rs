//! What the programs do with each input.

pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod inspect;
