//! The commands, and what several of them need.

pub(crate) mod batch;
pub(crate) mod check;
pub(crate) mod convert;
pub(crate) mod draw;
pub(crate) mod generate;

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use akers_batch::Writer;
use akers_io::{ReadError, Source};
use akers_solver::Cancel;
use anyhow::{Context, Result};

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

fn open(path: &Path) -> Result<Source, ReadError> {
    if is_standard_stream(path) {
        Source::from_reader("stdin", io::stdin())
    } else {
        Source::open(path)
    }
}

/// A reader that has gone away is no error: it has all that it wanted.
fn unless_pipe_closed(written: io::Result<()>) -> Result<()> {
    written
        .or_else(
            |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )
        .context("cannot write to standard output")
}

pub(crate) fn print(text: &str) -> Result<()> {
    unless_pipe_closed(io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()))
}

/// Writes to a file, or without one to standard output.
fn deliver(text: &str, output: Option<&Path>, writer: &Writer) -> Result<()> {
    match output.filter(|path| !is_standard_stream(path)) {
        Some(path) => Ok(writer.write(path, text)?),
        None => print(text),
    }
}

fn start_threads(threads: Option<u16>) -> Result<()> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build_global()
        .context("cannot start the threads")
}

/// Makes Ctrl-C throw `switches`, and a second one end the program.
fn on_interrupt(switches: Vec<Cancel>) -> Result<()> {
    let mut first: Option<Instant> = None;
    let handler = move || {
        // Wrappers such as `timeout` pass one key press on as a second signal.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(200) {
            std::process::exit(crate::INTERRUPTED.into());
        }
        switches.iter().for_each(Cancel::cancel);
    };
    ctrlc::set_handler(handler).context("cannot listen for Ctrl-C")
}
