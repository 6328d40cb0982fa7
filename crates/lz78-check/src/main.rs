//! The `lz78-check` program.

fn main() -> std::process::ExitCode {
    lz78_check::main()
}
