//! Compresses files to LZ78, Huffman or Unix `.Z`.

#![no_main]

lz78_cli::entry_point!(lz78_cli::encode_main);
