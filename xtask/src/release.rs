//! Checks for a release.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell::{self, call, cargo};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The commit of each release so far.
pub(crate) const RELEASES: [&str; 1] = ["b0aa870"];

pub(crate) fn run() -> Result<()> {
    install_check()?;
    RELEASES.into_iter().try_for_each(semver)
}

/// Installs `akers` as users will, outside the checkout, and has it solve a folder.
pub(crate) fn install_check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let at = |name: &str| scratch.path().join(name);
    // A fresh target folder, because cargo would reuse packages of the same version from an old one.
    shell::run(cargo("package --workspace  --locked --target-dir").arg(at("target")))?;

    let mut patches = String::from("[patch.crates-io]\n");
    for entry in fs::read_dir("crates")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        shell::run(
            call("tar", "-xzf")
                .arg(at(&format!("target/package/{name}-{VERSION}.crate")))
                .current_dir(&scratch),
        )?;
        if name != "akers" {
            patches += &format!("{name} = {{ path = {:?} }}\n", at(&format!("{name}-{VERSION}")));
        }
    }
    fs::write(at("patches.toml"), patches)?;

    let install = |root: &str| {
        let mut command = cargo("install --debug --root");
        command.arg(at(root)).arg("--target-dir").arg(at("target")).current_dir(&scratch);
        command
    };
    shell::run(
        install("from-packages")
            .arg("--config")
            .arg(at("patches.toml"))
            .arg("--path")
            .arg(at(&format!("akers-{VERSION}"))),
    )?;
    solves_a_folder(&at("from-packages"))?;
    shell::run(
        install("from-git")
            .args(["--locked", "akers", "--git"])
            .arg(format!("file://{}", shell::root().display())),
    )?;
    solves_a_folder(&at("from-git"))
}

fn solves_a_folder(root: &Path) -> Result<()> {
    let akers = |arguments| shell::read(call(root.join("bin/akers"), arguments).current_dir(root));
    akers("generate --count 5 -o shops")?;
    let results = akers("solve shops --format csv")?;
    ensure!(
        results.matches(",optimal,").count() == 5,
        "expected five optimal schedules:\n{results}"
    );
    Ok(())
}

pub(crate) fn semver(baseline: &str) -> Result<()> {
    if !cargo("semver-checks --version").output()?.status.success() {
        shell::run(&mut cargo("install --locked cargo-semver-checks"))?;
    }
    // Whatever the version numbers say, a release may only add.
    shell::run(
        cargo("semver-checks --workspace --all-features --release-type minor --baseline-rev")
            .arg(baseline),
    )
}
