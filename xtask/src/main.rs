//! Chores of the workspace: `cargo xtask --help`.

mod ci;
mod shell;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Chores of the Akers workspace")]
enum Task {
    /// Check formatting, lints, docs, examples and tests
    Ci,
}

fn main() -> anyhow::Result<()> {
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Ci => ci::run(),
    }
}
