//! Compresses files to LZ78, Huffman or Unix `.Z`.

fn main() -> std::process::ExitCode {
    lz78_cli::encode_main()
}
