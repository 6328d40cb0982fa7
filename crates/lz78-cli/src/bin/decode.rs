//! The `decode` program: decompresses LZ78, Huffman, HC and Unix `.Z` files.

#![no_main]

lz78_cli::entry_point!(lz78_cli::decode_main);
