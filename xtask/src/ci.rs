//! Everything that a change must pass.

use anyhow::Result;

use crate::shell::{self, call, cargo};

pub(crate) fn run() -> Result<()> {
    shell::run(&mut cargo("fmt --all --check"))?;
    shell::run(&mut cargo("check --workspace --locked"))?;
    shell::run(&mut cargo("clippy --workspace --all-targets --all-features -- -D warnings"))?;
    shell::run(
        cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings"),
    )?;

    let python = shell::python_with("lint", "ruff==0.17.8 mypy==2.5.0")?;
    shell::run(&mut call(
        &python,
        "-m ruff check --no-cache --line-length 100 --select E,F,B,I,UP,ANN --ignore ANN401 xtask",
    ))?;
    shell::run(&mut call(&python, "-m ruff format --no-cache --line-length 100 --check xtask"))?;
    shell::run(
        call(
            &python,
            "-m mypy --strict --ignore-missing-imports xtask/cpsat.py xtask/plants.py --cache-dir",
        )
        .arg(shell::target().join("mypy")),
    )?;

    // On its own, which also shows that the crate builds without its optional feature.
    shell::run(&mut cargo("run --quiet --package akers-availability --example parallel_machines"))?;
    shell::run(&mut cargo("run --quiet --package akers-network --example near_optimal_paths"))?;
    shell::run(&mut cargo("test --workspace"))?;
    crate::browser::run(&["check", "test"])
}
