//! `akers summary --by folder`.

use std::io::{self, Write};
use std::process::ExitCode;

use akers_batch::{Study, Writer};
use akers_io::StudyRow;
use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use crate::cli::{Format, Summary, wrong_call};
use crate::columns::padded;
use crate::screen;

pub(crate) fn run(arguments: &Summary) -> Result<ExitCode> {
    // `--report` takes no file in `solve`, so a run's folder may have slipped into its place.
    if let Some(folder) = arguments.report.as_ref().filter(|path| path.is_dir()) {
        wrong_call(format_args!(
            "--report needs a file such as study.html, and {} is a folder",
            folder.display()
        ));
    }
    let best_known = super::best_known(&arguments.comparison, &Default::default())?;
    let study =
        Study::of([&arguments.folder].into_iter().chain(&arguments.others), best_known.as_ref())?;
    super::print(&match arguments.format {
        Format::Table => aligned(&study.table()),
        Format::Csv => StudyRow::to_csv(study.rows()),
        Format::Json => study.rows().iter().map(StudyRow::to_json_line).collect(),
    })?;
    for (level, notes) in [("warning", study.warnings()), ("error", study.faults())] {
        notes.iter().for_each(|note| {
            _ = io::stderr().write_all(screen::diagnostic(level, note, None).as_bytes())
        });
    }
    if let Some(path) = &arguments.report {
        super::deliver(
            study.to_html().as_bytes(),
            Some(path),
            &Writer::guarding(study.inputs().iter().chain(&arguments.comparison.best_known)),
        )?;
    }
    Ok(if study.faults().is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A group is named only on its first row, so that its runs are seen to belong together.
fn aligned(table: &[Vec<String>]) -> String {
    let width =
        |column: usize| table.iter().map(|row| row[column].width()).max().unwrap_or_default();
    let widths: Vec<_> = (0..table[0].len()).map(width).collect();
    let line = |(index, row): (usize, &Vec<String>)| {
        let cell = |(column, (text, &width)): (usize, (&String, &usize))| match column {
            0 if index > 1 && table[index - 1][0] == *text => padded("", width),
            0 | 1 => padded(text, width),
            _ => format!("{text:>width$}"),
        };
        row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ") + "\n"
    };
    table.iter().enumerate().map(line).collect()
}
