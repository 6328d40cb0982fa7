//! The two dictionaries that LZ78 and LZW (`.Z`) share.
//!
//! An encoder has bytes and needs their code, so it uses a [`Trie`]. A decoder has a code and needs
//! its bytes, so it uses a [`WordTable`]. Both grow by one [`Phrase`] at a time.

mod phrase;
mod trie;
mod trie_hash;
mod word_table;

pub(crate) use phrase::Phrase;
pub(crate) use trie::PARSE_BATCH_LEN;
pub use trie::Trie;
pub use trie_hash::TrieNode;
pub(crate) use word_table::PendingCopies;
pub use word_table::WordTable;
