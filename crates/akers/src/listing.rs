//! The results of a run in the chosen format, and its closing line.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use akers_batch::Summary;
use akers_io::Record;
use anyhow::Result;

use crate::cli::Format;
use crate::commands::unless_pipe_closed;
use crate::table::{Columns, Table};

pub(crate) enum Listing {
    Table(Table),
    Csv(Columns),
    Json,
}

impl Listing {
    pub(crate) fn new<'a>(
        format: Format,
        files: impl ExactSizeIterator<Item = &'a Path>,
        columns: Columns,
    ) -> Self {
        let terminal =
            || console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
        match format {
            Format::Table => Self::Table(Table::new(files, columns, terminal())),
            Format::Csv => Self::Csv(columns),
            Format::Json => Self::Json,
        }
    }

    pub(crate) fn header(&self) -> String {
        match self {
            Self::Table(table) => table.header(),
            Self::Csv(Columns::WithBestKnown) => Record::CSV_HEADER_WITH_BEST_KNOWN.into(),
            Self::Csv(_) => Record::CSV_HEADER.into(),
            Self::Json => String::new(),
        }
    }

    pub(crate) fn entry(
        &self,
        record: Record<'_>,
        in_table: impl FnOnce(&Table) -> String,
    ) -> String {
        match self {
            Self::Table(table) => in_table(table),
            Self::Csv(_) => record.to_csv_row(),
            Self::Json => record.to_json_line(),
        }
    }
}

/// Writes the closing line, and gives the exit status. `signal` is that which a signal calls for.
pub(crate) fn close(
    summary: &Summary,
    written: io::Result<()>,
    signal: Option<u8>,
    started: Instant,
) -> Result<ExitCode> {
    let is_quiet = written.is_err();
    unless_pipe_closed(written)?;
    if !is_quiet {
        let lead = if signal.is_some() { "interrupted after " } else { "" };
        _ = writeln!(
            io::stderr(),
            "{lead}{summary} ({})",
            akers_render::display_duration(started.elapsed().as_secs_f64())
        );
    }
    Ok(signal.unwrap_or(u8::from(summary.failures() + summary.missing() > 0)).into())
}
