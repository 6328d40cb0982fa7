//! The dictionaries that LZ78 and LZW share: a trie to encode with, and a word table to decode.

mod phrase;
mod trie;
mod word_table;

pub(crate) use phrase::Phrase;
pub(crate) use trie::PHRASES;
pub use trie::{Trie, TrieNode};
pub(crate) use word_table::PendingCopies;
pub use word_table::WordTable;
