//! The `encode` program: compresses files to LZ78, Huffman, HC or Unix `.Z`.

#![no_main]

lz78_cli::entry_point!(lz78_cli::encode_main);
