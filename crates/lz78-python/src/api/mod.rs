//! The functions and classes that `lz78._native` exports.

pub(crate) mod formats;
pub(crate) mod settings;

pub(crate) mod compressor;
pub(crate) mod decompressor;
pub(crate) mod one_shot;
pub(crate) mod reader;
pub(crate) mod writer;
