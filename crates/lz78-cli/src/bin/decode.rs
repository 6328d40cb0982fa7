//! Restores LZ78, Huffman and Unix `.Z` files.

fn main() -> std::process::ExitCode {
    lz78_cli::decode_main()
}
