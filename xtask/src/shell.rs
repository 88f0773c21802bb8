//! Running other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The top of the workspace.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Where cargo builds.
pub(crate) fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// A call of `program` with these space-separated arguments.
pub(crate) fn call(program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split_whitespace());
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    building(call(env!("CARGO"), arguments))
}

/// Readies a command that runs cargo, itself or through other tools.
pub(crate) fn building(mut command: Command) -> Command {
    // Cargo describes xtask's own package in these, and build scripts that watch them would run again.
    for (name, _) in std::env::vars_os().filter(|(name, _)| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
    }) {
        command.env_remove(name);
    }
    command
}

/// Shows the command, runs it and fails if it does.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let shown = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    eprintln!("$ {shown}");
    let status = command.status().with_context(|| format!("cannot start {shown}"))?;
    ensure!(status.success(), "{shown} ended with {status}");
    Ok(())
}

/// Runs the command for its standard output, and fails if it does.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// The Python of a virtual environment that has these packages, made on first use.
pub(crate) fn python_with(name: &str, packages: &str) -> Result<PathBuf> {
    let folder = target().join(format!("python-{name}"));
    let (python, stamp) = (program_in(&folder, "python"), folder.join("packages.txt"));
    if !python.exists() || std::fs::read_to_string(&stamp).ok().as_deref() != Some(packages) {
        run(&mut pip_install(&fresh_python(&folder)?, packages))?;
        std::fs::write(stamp, packages)?;
    }
    Ok(python)
}

/// The Python of a new and empty virtual environment in `folder`.
pub(crate) fn fresh_python(folder: &Path) -> Result<PathBuf> {
    run(call("python3", "-m venv --clear").arg(folder))?;
    Ok(program_in(folder, "python"))
}

pub(crate) fn pip_install(python: &Path, arguments: &str) -> Command {
    building(call(
        python,
        &format!("-m pip install --quiet --disable-pip-version-check {arguments}"),
    ))
}

/// A program of a virtual environment.
pub(crate) fn program_in(environment: &Path, name: &str) -> PathBuf {
    let folder = environment.join(if cfg!(windows) { "Scripts" } else { "bin" });
    folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}
