//! The `bandkin` program.

fn main() -> std::process::ExitCode {
    bandkin::main()
}
