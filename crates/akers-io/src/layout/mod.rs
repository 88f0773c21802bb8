//! The text layouts of the benchmarks, alone and in bundles.

mod choice;
mod flexible;
mod kind;
mod lookalikes;
mod readings;
mod runs;
mod words;

use choice::Rows;
use runs::{Run, runs};
use words::whole;

pub(crate) use choice::Reading;
pub use kind::Layout;

use crate::error::Fault;

/// Whether the text was meant as an instance, faults and all.
pub(crate) fn looks_like_one(text: &str) -> bool {
    runs(text).iter().find(|run| !run.rows.is_empty()).is_some_and(|run| {
        let rows = Rows { header: &run.rows[0], body: &run.rows[1..], run, stem: "" };
        // After much prose, numbers are more likely a table in some notes, unless they do read.
        let introduced =
            run.prose_before <= 3 || run.name.is_some() || run.keywords || rows.read(None).is_ok();
        // The third number of a flexible header is a mean, so it may have decimals.
        let counts = if rows.header.len() == 3 { &rows.header[..2] } else { rows.header };
        let is_header =
            (2..=6).contains(&counts.len()) && counts.iter().all(|&word| whole(word).is_ok());
        introduced
            && !rows.body.is_empty()
            && (is_header || flexible::matrix_size(rows.header, rows.body).is_some())
    })
}

/// An instance with the offset of its header, or its fault.
type Found = Result<(Reading, usize), Fault>;

/// Each instance of the text. The list is never empty.
pub(crate) fn parse(text: &str, stem: &str, layout: Option<Layout>) -> Vec<Found> {
    let mut found: Vec<(Option<&str>, Found)> = Vec::new();
    for run in runs(text) {
        // What follows a broken instance, up to the next title, is more of the same fault.
        if !matches!(found.last(), Some((_, Err(_)))) || run.name.is_some() || run.keywords {
            found.extend(
                of_run(&run, stem, layout)
                    .into_iter()
                    .zip(std::iter::once(run.name).chain(std::iter::repeat(None)))
                    .map(|(one, name)| (name, one)),
            );
        }
    }
    if found.is_empty() {
        return vec![Err(Fault::syntax(0, lookalikes::no_instance(text)))];
    }
    let is_bundle = found.len() > 1;
    let named = found.into_iter().enumerate().map(|(index, (name, one))| {
        let name = if is_bundle {
            name.map_or_else(|| format!("{stem}-{}", index + 1), str::to_owned)
        } else {
            stem.to_owned()
        };
        one.map(|(reading, header)| {
            (Reading { document: reading.document.with_name(name), ..reading }, header)
        })
    });
    named.collect()
}

/// The instances that follow each other in one run of rows, up to the first fault.
fn of_run(run: &Run<'_>, stem: &str, layout: Option<Layout>) -> Vec<Found> {
    if run.rows.is_empty() {
        let cause = format!(
            "the instance \"{}\" has no rows of numbers before this point",
            run.name.unwrap_or_default()
        );
        return vec![Err(Fault::syntax(run.end.0, cause))];
    }
    let (mut found, mut next, mut last) = (Vec::new(), 0, None::<Rows<'_>>);
    while let Some((header, body)) = run.rows[next..].split_first() {
        let rows = Rows { header, body, run, stem };
        match (rows.read(layout), last.replace(rows)) {
            (Ok(reading), _) => {
                next += 1 + reading.rows;
                found.push(Ok((reading, header[0].0)));
                continue;
            }
            // A row like those before it, that opens no instance, is one too many of theirs.
            (Err(_), Some(last)) if header.len() != 2 || run.rows[next - 1].len() == 2 => {
                found.pop();
                found.push(Err(last.beyond(header)));
            }
            (Err(fault), _) => found.push(Err(fault)),
        }
        break;
    }
    found
}
