//! The dictionaries that LZ78 and LZW (`.Z`) share.
//!
//! An encoder has bytes and needs their code, so it uses a [`Trie`]. A decoder has a code and needs
//! its bytes. It finds them in the [`History`] of its own output, or in a [`WordTable`] if that
//! output is too long to keep. All three grow by one [`Phrase`] at a time.

mod history;
mod phrase;
mod trie;
mod trie_hash;
mod word_table;

pub(crate) use history::History;
pub(crate) use phrase::Phrase;
pub(crate) use trie::PARSE_BATCH_LEN;
pub use trie::Trie;
pub use trie_hash::TrieNode;
pub use word_table::WordTable;
