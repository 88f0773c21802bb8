//! The commands, and what several of them need.

pub(crate) mod batch;
pub(crate) mod check;
pub(crate) mod convert;
pub(crate) mod draw;
pub(crate) mod generate;
pub(crate) mod summary;

use std::io::{self, Write};
use std::path::Path;

use akers_batch::Writer;
use akers_io::{
    BestKnown, Encoding, Loaded, ReadError, ReadOptions, Source, Verdict, Warning, check_saved,
};
use akers_model::Instance;
use anyhow::{Context, Result};

use crate::cli::{Comparison, Reading};

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

fn open(path: &Path, encoding: Option<Encoding>) -> Result<Source, ReadError> {
    if is_standard_stream(path) {
        Source::from_reader_in("stdin", io::stdin(), encoding)
    } else {
        Source::open_in(path, encoding)
    }
}

fn warn(warnings: &[Warning]) {
    // There is nowhere left to report a failure to report.
    _ = io::stderr().write_all(crate::screen::warnings(warnings).as_bytes());
}

fn source(path: &Path, reading: &Reading, options: ReadOptions) -> Result<Source, ReadError> {
    Ok(open(path, reading.encoding)?
        .with_options(options)
        .with_tables(reading.tables.options(reading.encoding)?))
}

/// Shows how a file was read, and its warnings.
fn tell(path: &Path, loaded: &Loaded) {
    _ = io::stderr()
        .write_all(crate::screen::reading(&path.to_string_lossy(), loaded.reading()).as_bytes());
    warn(loaded.warnings());
}

/// The one instance of a file, once its warnings are shown.
fn instance(path: &Path, reading: &Reading, options: ReadOptions) -> Result<Instance, ReadError> {
    let loaded = source(path, reading, options)?.load_one()?;
    tell(path, &loaded);
    Ok(loaded.into_parts().0)
}

/// The verdict on a schedule file, once its warnings are shown.
fn verdict(instance: &Instance, path: &Path, reading: &Reading) -> Result<Verdict, ReadError> {
    // Akers writes schedules in UTF-8, whatever their instance is in.
    let verdict = check_saved(instance, &open(path, reading.encoding.map(Encoding::unless_utf8))?)?;
    warn(verdict.warnings());
    Ok(verdict)
}

fn best_known(
    comparison: &Comparison,
    encoding: Option<Encoding>,
) -> Result<Option<BestKnown>, ReadError> {
    let read = |path| BestKnown::read(&open(path, encoding.map(Encoding::unless_utf8))?);
    comparison.best_known.as_deref().map(read).transpose()
}

/// A reader that has gone away is no error: it has all that it wanted.
pub(crate) fn unless_pipe_closed(written: io::Result<()>) -> Result<()> {
    written
        .or_else(
            |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )
        .context("cannot write to standard output")
}

pub(crate) fn print(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    unless_pipe_closed(io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()))
}

/// Writes to a file, or without one to standard output.
fn deliver(bytes: &[u8], output: Option<&Path>, writer: &Writer) -> Result<()> {
    match output.filter(|path| !is_standard_stream(path)) {
        Some(path) => Ok(writer.write_bytes(path, bytes)?),
        None => print(bytes),
    }
}

fn start_threads(threads: Option<u16>) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build_global()
        .context("cannot start the threads")
}
