//! `akers summary`.

use std::process::ExitCode;
use std::time::Instant;

use akers_batch::{ResultRow, Results, Writer};
use anyhow::{Context, Result, ensure};

use crate::cli::Summary;
use crate::listing::{self, Listing};
use crate::screen::{self, Screen};
use crate::table::Columns;

/// So many missing instances are named.
const MOST_MISSING: usize = 1000;

pub(crate) fn run(arguments: &Summary) -> Result<ExitCode> {
    let (started, folder) = (Instant::now(), arguments.folder.display());
    let best_known = super::best_known(&arguments.comparison, &Default::default())?;
    let columns = if best_known.is_some() { Columns::WithBestKnown } else { Columns::Plain };
    let results = Results::find(&arguments.folder)
        .with_context(|| format!("cannot read the folder {folder}"))?
        .best_known(best_known);
    ensure!(
        results.files().len() > 0 || !results.missing().is_empty(),
        "{folder} holds no saved results; akers solve saves them with --out"
    );

    let (listing, screen) = (
        Listing::new(arguments.format, results.files(), columns),
        Screen::new(results.files().len()),
    );
    screen.show(&listing.header(), None);
    let show = |row: ResultRow<'_>| {
        screen.show(
            &listing.entry(row.record(), |table| table.saved(row)),
            diagnostic(row).as_deref(),
        );
        screen.bar().inspect(|bar| bar.inc(1));
    };
    let writer = Writer::guarding(&arguments.comparison.best_known);
    let work = || {
        let summary = results.summarise(&writer, show);
        for warning in results.warnings() {
            screen.show("", Some(&screen::diagnostic("warning", &warning, None)));
        }
        for line in missing(&results) {
            screen.show("", Some(&line));
        }
        summary
    };
    let (summary, written) = screen.attend(work, |_| {});
    listing::close(&summary?, written, None, started)
}

/// An error for each instance that has no result.
pub(super) fn missing(results: &Results) -> impl Iterator<Item = String> {
    let (named, rest) = results.missing().split_at(results.missing().len().min(MOST_MISSING));
    let cause = "a result is missing; solve again with --resume";
    let named =
        named.iter().map(move |file| screen::about("error", &file.to_string_lossy(), None, cause));
    let more = format!("{} more files are missing a result", rest.len());
    named.chain((!rest.is_empty()).then(|| screen::complaint(&more, None)))
}

fn diagnostic(row: ResultRow<'_>) -> Option<String> {
    Some(match row.saved() {
        Err(damage) => screen::complaint(&damage.to_string(), None),
        // The message of a file that could not be read has its name already.
        Ok(saved) if saved.objective().is_none() => screen::complaint(saved.message()?, None),
        Ok(saved) => {
            let level = if saved.value().is_some() { "warning" } else { saved.status() };
            let member = row.is_in_bundle().then(|| saved.name());
            screen::about(level, saved.file(), member, saved.message()?)
        }
    })
}
