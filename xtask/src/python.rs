//! The Python package: building it, and checking it as it is installed.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::shell::{self, call, pip_install};

const MATURIN: &str = "maturin==1.16.0";
const TOOLS: &str = "ruff==0.17.8 mypy==2.5.0 pytest==9.2.0 numpy==2.4.6 pandas==3.1.2 \
    pandas-stubs==3.1.2.261202 openpyxl==3.1.5";
const PACKAGE: &str = "crates/akers-python";

/// Builds the wheel in the dev profile, installs it in a fresh environment, and checks all Python.
pub(crate) fn check() -> Result<()> {
    let wheel = build("build --locked", "dev")?;
    let python = shell::fresh_python(&shell::target().join("python-check"))?;
    shell::run(pip_install(&python, TOOLS).arg(wheel))?;

    shell::run(&mut call(&python, &format!("-m ruff check xtask {PACKAGE}")))?;
    shell::run(&mut call(&python, &format!("-m ruff format --check xtask {PACKAGE}")))?;
    let mypy = |arguments: &str| {
        let mut command = call(&python, arguments);
        shell::run(command.env("MYPY_CACHE_DIR", shell::target().join("mypy")))
    };
    mypy("-m mypy --strict --ignore-missing-imports xtask")?;
    mypy(&format!("-m mypy --strict {PACKAGE}/python/akers {PACKAGE}/tests/typed_use.py"))?;
    // It has no setting for its cache, which it leaves where it runs.
    shell::run(call(&python, "-m mypy.stubtest akers._native").current_dir(shell::target()))?;
    shell::run(&mut call(&python, "-m pytest --quiet"))
}

/// Runs maturin with these arguments, and gives the one file that it leaves in a folder of this name.
pub(crate) fn build(arguments: &str, name: &str) -> Result<PathBuf> {
    let folder = shell::target().join("wheels").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    let python = shell::python_with("build", MATURIN)?;
    let mut maturin = shell::building(call(&python, &format!("-m maturin {arguments} --out")));
    shell::run(maturin.arg(&folder))?;
    Ok(std::fs::read_dir(&folder)?.next().context("maturin has built nothing")??.path())
}
