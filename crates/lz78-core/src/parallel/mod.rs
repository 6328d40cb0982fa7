//! Encodes or decodes a whole input on several threads.
//!
//! The input is cut into *pieces*. A worker processes its piece *speculatively*: it assumes the
//! state that the codec will be in at the start of the piece. The calling thread owns the one real
//! encoder or decoder. It uses a worker's result only if the assumption turns out right, and
//! otherwise processes the piece itself. So errors, warnings and checksums need no second, parallel
//! implementation.
//!
//! | File | Job |
//! |---|---|
//! | `count`, `encode`, `decode` | The public functions |
//! | `fixed_pieces` | Decodes LZ78 and Huffman, whose pieces are at fixed offsets |
//! | `lzw_pieces` | Decodes `.Z`, which has to be scanned to find its pieces |
//! | `writing_decoder` | The real decoder, with its output |
//! | `pipeline` | The worker threads |
//! | `memory` | How many threads fit within the memory limits |

mod count;
mod decode;
mod encode;
mod fixed_pieces;
mod lzw_pieces;
pub(crate) mod memory;
mod pipeline;
mod writing_decoder;

pub use count::count;
pub use decode::decode;
pub use encode::{Sizes, encode};
pub(crate) use writing_decoder::WritingDecoder;
