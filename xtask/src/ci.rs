//! Everything that a change must pass.

use anyhow::Result;

use crate::shell::{self, cargo};

pub(crate) fn run() -> Result<()> {
    shell::run(&mut cargo("fmt --all --check"))?;
    shell::run(&mut cargo("check --workspace --locked"))?;
    shell::run(&mut cargo("clippy --workspace --all-targets --all-features -- -D warnings"))?;
    shell::run(
        cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings"),
    )?;

    // On its own, which also shows that the crate builds without its optional feature.
    shell::run(&mut cargo("run --quiet --package akers-availability --example parallel_machines"))?;
    shell::run(&mut cargo("run --quiet --package akers-network --example near_optimal_paths"))?;
    shell::run(&mut cargo("test --workspace"))?;
    crate::python::check()?;
    crate::browser::run(&["check", "test"])
}
