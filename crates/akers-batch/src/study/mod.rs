//! Several runs side by side: a table by folder of instances, what is amiss, and plots.

mod findings;
mod plots;
mod samples;
mod table;

use std::path::{Path, PathBuf};

use akers_io::{BestKnown, StudyRow};
use akers_model::printable;
use akers_render::Plot;

use samples::Samples;

use crate::Results;

/// The saved results of one or more runs, compared on the instances that all have.
///
/// ```
/// use akers_batch::{Batch, Study};
/// use akers_solver::{Method, Options};
///
/// let folder = tempfile::tempdir()?;
/// let shop = folder.path().join("a.ron");
/// std::fs::write(&shop, r#"(jobs: [(operations: [("Saw", 2)]), (operations: [("Saw", 3)])])"#)?;
/// let runs = [Method::Complete, Method::Improved].map(|method| (method, folder.path().join(method.name())));
/// for (method, out) in &runs {
///     let batch = Batch::find([&shop], Some(out)).solving(Options::default().method(*method));
///     batch.stats(true).run(|_| (), |()| ())?;
/// }
///
/// let study = Study::of(runs.map(|(_, out)| out), None)?;
/// assert!(study.faults().is_empty());
/// assert_eq!((study.rows()[0].value, study.rows()[0].vertices), (Some(5.0), Some(4.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Study {
    rows: Vec<StudyRow>,
    faults: Vec<String>,
    warnings: Vec<String>,
    plots: Vec<(String, Plot)>,
    inputs: Vec<PathBuf>,
}

/// A run that cannot be part of a [`Study`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// Its folder cannot be read.
    #[error("cannot read the folder {}: {cause}", printable(&.folder.to_string_lossy()))]
    #[non_exhaustive]
    Io {
        /// The folder.
        folder: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// Its folder has no result.
    #[error("{} holds no saved results; akers solve saves them with --out", printable(&.0.to_string_lossy()))]
    Empty(PathBuf),
}

impl Study {
    /// Reads the output folder of each run, which may have been sharded or resumed.
    ///
    /// # Errors
    ///
    /// If one cannot be read, or has no result.
    pub fn of(
        runs: impl IntoIterator<Item = impl AsRef<Path>>,
        best_known: Option<&BestKnown>,
    ) -> Result<Self, StudyError> {
        let (mut samples, mut warnings, mut faults) = (Samples::default(), Vec::new(), Vec::new());
        let mut inputs = Vec::new();
        for folder in runs {
            let folder = folder.as_ref();
            let results = Results::find(folder)
                .map_err(|cause| StudyError::Io { folder: folder.into(), cause })?;
            if results.files().len() + results.missing().len() == 0 {
                return Err(StudyError::Empty(folder.into()));
            }
            warnings.extend(results.warnings());
            inputs.extend(results.paths().map(Into::into).chain([folder.join("summary.csv")]));
            // A bundle that all runs lack the same members of would otherwise seem whole.
            let saved: std::collections::HashSet<_> = if results.missing().is_empty() {
                Default::default()
            } else {
                results.files().collect()
            };
            let partial = results.missing().iter().filter(|file| saved.contains(file.as_path()));
            faults.extend(partial.map(|file| {
                printable(&format!(
                    "{} lacks some instances of {}",
                    folder.display(),
                    file.display()
                ))
                .into_owned()
            }));
            samples.add(folder.to_string_lossy().into_owned(), &results, best_known);
        }
        let cases = samples.cases();
        warnings.extend(findings::warnings(&samples.runs, &cases));
        Ok(Self {
            rows: table::rows(&samples.runs, &cases, best_known.is_some()),
            faults: [findings::faults(&samples.runs, &cases), faults].concat(),
            plots: plots::all(&samples.runs, &cases),
            warnings,
            inputs,
        })
    }

    /// A row for each folder of instances and each run, folder by folder.
    pub fn rows(&self) -> &[StudyRow] {
        &self.rows
    }

    /// What makes the study wrong or incomplete, as sentences: runs that contradict each other, and the
    /// instances that a run lacks or has failed on.
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// What else is in doubt.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The rows for people, under a row of headings. A column that would be empty is left out, and all
    /// but the first two hold numbers.
    pub fn table(&self) -> Vec<Vec<String>> {
        table::cells(&self.rows)
    }

    /// Time and vertices against each number that varies, and a performance profile, each with a name for its file.
    pub fn plots(&self) -> &[(String, Plot)] {
        &self.plots
    }

    /// The files of the runs and of their instances, for a [`Writer`](crate::Writer) to guard.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// One page that needs no network, with the table and the plots.
    pub fn to_html(&self) -> String {
        akers_render::study_report(
            &self.table(),
            &[&self.faults[..], &self.warnings].concat(),
            &self.plots,
        )
    }
}
