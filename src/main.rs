//! The `calculist` command.

fn main() -> std::process::ExitCode {
    calculist::main()
}
