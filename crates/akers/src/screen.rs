//! Standard output, diagnostics and the progress bar, kept out of each other's way.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use akers_io::Warning;
use akers_model::printable;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Results are gathered for this long, which spares a quick run a system call for each.
const TICK: Duration = Duration::from_millis(50);
/// A run shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// An error as the terminal shows it.
pub(crate) fn complaint(message: &str, excerpt: Option<&str>) -> String {
    diagnostic("error", message, excerpt)
}

/// Warnings as the terminal shows them.
pub(crate) fn warnings(warnings: &[Warning]) -> String {
    warnings
        .iter()
        .map(|warning| diagnostic("warning", &warning.to_string(), warning.excerpt()))
        .collect()
}

/// How a table was read; nothing for any other file.
pub(crate) fn reading(file: &str, lines: &[String]) -> String {
    let head = lines.first().map(|_| format!("read {}:\n", printable(file)));
    head.into_iter().chain(lines.iter().map(|line| format!("  {line}\n"))).collect()
}

/// What there is to say about one instance. `member` is its name, if it is one of a bundle.
pub(crate) fn about(level: &str, file: &str, member: Option<&str>, message: &str) -> String {
    let member = member.map(|name| format!("{name}: ")).unwrap_or_default();
    diagnostic(level, &format!("{file}: {member}{message}"), None)
}

pub(crate) fn diagnostic(level: &str, message: &str, excerpt: Option<&str>) -> String {
    let excerpt: String =
        excerpt.into_iter().flat_map(str::lines).map(|line| format!("  {line}\n")).collect();
    format!("{}: {}\n{excerpt}", printable(level), printable(message))
}

pub(crate) struct Screen {
    output: Mutex<Output>,
    /// Present if standard error is a terminal.
    bar: Option<ProgressBar>,
}

struct Output {
    writer: BufWriter<Stdout>,
    failure: Option<io::Error>,
}

impl Output {
    fn attempt(&mut self, action: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = action(&mut self.writer).err();
        }
    }
}

impl Screen {
    pub(crate) fn new(files: usize) -> Self {
        let template = if files > 1 {
            "{bar:24} {pos}/{len} {elapsed} {wide_msg}"
        } else {
            "{spinner} {elapsed} {wide_msg}"
        };
        let bar = io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden())
                .with_style(style)
        });
        Self {
            output: Mutex::new(Output {
                writer: BufWriter::with_capacity(1 << 16, io::stdout()),
                failure: None,
            }),
            bar,
        }
    }

    pub(crate) fn bar(&self) -> Option<&ProgressBar> {
        self.bar.as_ref()
    }

    /// Writes a result, and after it any diagnostic about it.
    pub(crate) fn show(&self, result: &str, diagnostic: Option<&str>) {
        let mut output = self.output();
        if diagnostic.is_none()
            && output.writer.buffer().len() + result.len() < output.writer.capacity()
        {
            return output.attempt(|writer| writer.write_all(result.as_bytes()));
        }
        self.without_bar(|| {
            output.attempt(|writer| {
                writer.write_all(result.as_bytes()).and_then(|()| writer.flush())
            });
            _ = io::stderr().write_all(diagnostic.unwrap_or_default().as_bytes());
        });
    }

    /// Runs `work` while flushing results and turning the bar. `on_failure` hears of a broken
    /// standard output, and the error is returned as well.
    pub(crate) fn attend<T>(
        &self,
        work: impl FnOnce() -> T,
        on_failure: impl Fn(&io::Error) + Send,
    ) -> (T, io::Result<()>) {
        let started = Instant::now();
        let (working, done) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    self.flush();
                    self.output().failure.as_ref().inspect(|error| on_failure(error));
                    if let Some(bar) = self.bar().filter(|_| started.elapsed() > PATIENCE) {
                        if bar.is_hidden() {
                            bar.set_draw_target(ProgressDrawTarget::stderr());
                        }
                        bar.tick();
                    }
                }
            });
            let _working = working;
            work()
        });
        self.bar().inspect(|bar| bar.finish_and_clear());
        self.flush();
        (result, self.output().failure.take().map_or(Ok(()), Err))
    }

    fn flush(&self) {
        let mut output = self.output();
        if !output.writer.buffer().is_empty() {
            self.without_bar(|| output.attempt(Write::flush));
        }
    }

    fn without_bar(&self, write: impl FnOnce()) {
        match self.bar() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
