//! The dictionaries of LZ78 and LZW.

pub(crate) mod trie;
pub(crate) mod word_table;
pub(crate) mod words;
