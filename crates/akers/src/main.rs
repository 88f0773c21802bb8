//! The `akers` program.

fn main() -> std::process::ExitCode {
    akers::run(std::env::args_os())
}
