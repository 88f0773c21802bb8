//! `akers solve` and `akers bound`.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use akers_batch::{Batch, Outcome, Task};
use akers_io::{ReadError, Record};
use akers_model::printable;
use akers_render::display_value;
use akers_solver::{Cancel, Options};
use anyhow::Result;

use crate::cli::{Bound, Format, Solve};
use crate::screen::{Screen, complaint};
use crate::table::{self, Table};

pub(crate) fn solve(arguments: &Solve) -> Result<ExitCode> {
    let task = if arguments.pareto { Task::Pareto } else { Task::Solve };
    let options = arguments.search.apply(arguments.common.problem.options());
    run(&arguments.common, task, options, arguments.out.as_deref(), arguments.report)
}

pub(crate) fn bound(arguments: &Bound) -> Result<ExitCode> {
    run(arguments, Task::Bound, arguments.problem.options(), None, false)
}

fn run(
    arguments: &Bound,
    task: Task,
    options: Options,
    out: Option<&Path>,
    report: bool,
) -> Result<ExitCode> {
    let started = Instant::now();
    let (cancel, interrupted) = (Cancel::new(), Cancel::new());
    super::start_threads(arguments.problem.threads)?;
    // Someone who is typing an instance has nothing to lose, and expects Ctrl-C to end it.
    if !(arguments.paths.iter().any(|path| super::is_standard_stream(path))
        && io::IsTerminal::is_terminal(&io::stdin()))
    {
        super::on_interrupt(vec![interrupted.clone(), cancel.clone()])?;
    }
    let mut batch = Batch::find(&arguments.paths, out).task(task).report(report);
    batch = batch.reading(arguments.problem.read_options()).solving(options.cancel(cancel.clone()));

    let screen = Screen::new(batch.files().len());
    if let Some(bar) = screen.bar().cloned() {
        batch = batch.on_progress(move |instance, progress| {
            let best =
                progress.value().map_or("none".into(), |value| display_value(instance, value));
            bar.set_message(format!(
                "{}: best {best}, bound {}",
                printable(instance.name()),
                display_value(instance, progress.lower_bound())
            ));
        });
    }
    let terminal = console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    let table = (arguments.format == Format::Table)
        .then(|| Table::new(batch.files(), task == Task::Bound, terminal));
    match (&table, arguments.format) {
        (Some(table), _) => screen.show(&table.header(), None),
        (None, Format::Csv) => screen.show(Record::CSV_HEADER, None),
        _ => {}
    }

    let prepare = |outcome: &Outcome| {
        let result = match (&table, arguments.format) {
            (Some(table), _) => table.entry(outcome),
            (None, Format::Csv) => outcome.record().to_csv_row(),
            _ => outcome.record().to_json_line(),
        };
        (result, diagnostic(outcome), outcome.is_in_bundle().then(|| outcome.file().to_owned()))
    };
    let mut last_bundle = None;
    let emit = |(result, diagnostic, bundle): (String, Option<String>, Option<String>)| {
        screen.show(&result, diagnostic.as_deref());
        let is_new_file = bundle.is_none() || bundle != last_bundle;
        screen.bar().inspect(|bar| bar.inc(is_new_file.into()));
        last_bundle = bundle;
    };
    // With an output folder the results still have a reader when the pipe has none.
    let give_up = |error: &io::Error| {
        if out.is_none() || error.kind() != io::ErrorKind::BrokenPipe {
            cancel.cancel();
        }
    };
    let (summary, written) = screen.attend(|| batch.run(prepare, emit), give_up);

    let (summary, is_quiet) = (summary?, written.is_err());
    super::unless_pipe_closed(written)?;
    if !is_quiet {
        let lead = if interrupted.is_cancelled() { "interrupted after " } else { "" };
        _ = writeln!(
            io::stderr(),
            "{lead}{summary} ({})",
            table::duration(started.elapsed().as_secs_f64())
        );
    }
    Ok(if interrupted.is_cancelled() {
        crate::INTERRUPTED
    } else {
        u8::from(summary.failures() > 0)
    }
    .into())
}

fn diagnostic(outcome: &Outcome) -> Option<String> {
    let message = outcome.message()?;
    if outcome.instance().is_none() {
        return Some(complaint(message, outcome.read_error().and_then(ReadError::excerpt)));
    }
    let level = if outcome.is_success() { "warning" } else { outcome.status() };
    let member =
        if outcome.is_in_bundle() { format!("{}: ", outcome.name()) } else { String::new() };
    Some(format!("{level}: {}\n", printable(&format!("{}: {member}{message}", outcome.file()))))
}
