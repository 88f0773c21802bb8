//! One run over many files.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use akers_io::{ReadError, ReadOptions, Source};
use akers_model::{Instance, printable};
use akers_solver::{Options, Progress};

use crate::find::{Input, STDIN, find};
use crate::output::Output;
use crate::{Outcome, Summary, WriteError, Writer, file_names, names, stream};

/// What to do with each instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// Find the best schedule.
    #[default]
    Solve,
    /// Find it, and the Pareto front of the two jobs.
    Pareto,
    /// Find only a lower bound.
    Bound,
}

type Listener = Arc<dyn Fn(&Instance, Progress) + Send + Sync>;

/// Instance files that have been found, and what to do with them.
#[derive(Clone)]
#[must_use]
pub struct Batch {
    inputs: Vec<Input>,
    passed_over: usize,
    out: Option<PathBuf>,
    report: bool,
    task: Task,
    reading: ReadOptions,
    solving: Options,
    listener: Option<Listener>,
}

/// One instance of one input, or why there is none.
struct Part {
    input: usize,
    /// For a member of a bundle, the name of its output files.
    member: Option<String>,
    instance: Option<Result<Instance, ReadError>>,
}

impl Batch {
    /// Finds the instances in `paths`: files, folders at any depth, or `-` for standard input.
    ///
    /// With `out`, results are also saved in that folder, which is not searched. In a folder,
    /// hidden files and those that are no instances are passed over. A missing path, or a folder
    /// without an instance, becomes an outcome with an error.
    pub fn find(paths: impl IntoIterator<Item = impl AsRef<Path>>, out: Option<&Path>) -> Self {
        let (inputs, passed_over) = find(paths, out);
        let (reading, solving) = Default::default();
        Self {
            inputs,
            passed_over,
            out: out.map(Into::into),
            report: false,
            task: Task::default(),
            reading,
            solving,
            listener: None,
        }
    }

    /// Sets the task.
    pub fn task(self, task: Task) -> Self {
        Self { task, ..self }
    }

    /// Sets how files are read.
    pub fn reading(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    /// Sets the solver's options. Their limits hold for each instance; their cancellation ends the run.
    pub fn solving(self, solving: Options) -> Self {
        Self { solving, ..self }
    }

    /// Sets whether the output folder also gets charts and an `index.html`.
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }

    /// Hears the progress of each instance that takes a while, from any thread.
    pub fn on_progress(
        self,
        listener: impl Fn(&Instance, Progress) + Send + Sync + 'static,
    ) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// The files that were found, in the order of their results.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.inputs.iter().map(|input| &*input.path)
    }

    /// Runs the task. `prepare` sees each outcome on the thread that made it, so formatting is
    /// parallel too, and `emit` gets what it returns, one at a time and in the order of the files.
    ///
    /// # Errors
    ///
    /// If an output cannot be written. No further instance is then begun.
    pub fn run<T: Send>(
        &self,
        prepare: impl Fn(&Outcome) -> T + Sync,
        mut emit: impl FnMut(T) + Send,
    ) -> Result<Summary, WriteError> {
        if let Some(folder) = &self.out {
            // Better now than after the first hour of solving.
            std::fs::create_dir_all(folder).map_err(|error| {
                let cause =
                    if folder.is_file() { std::io::ErrorKind::NotADirectory.into() } else { error };
                WriteError::Io { path: folder.clone(), cause }
            })?;
        }
        let output = self.out.clone().map(|folder| Output {
            folder,
            writer: Writer::guarding(self.files()),
            has_report: self.report,
        });
        let stems = if output.is_some() { names::stems(&self.inputs) } else { Vec::new() };
        let failure = OnceLock::new();
        let (mut summary, mut entries) = (Summary::default(), Vec::new());
        summary.passed_over = self.passed_over;

        let work = |mut part: Part| {
            let outcome = self.outcome(&mut part);
            let entry = output.as_ref().and_then(|output| {
                let stem = [Some(&*stems[part.input]), part.member.as_deref()]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("/");
                output.save(&stem, &outcome).map_err(|error| failure.set(error)).ok()
            });
            (outcome.status(), outcome.is_success(), entry, prepare(&outcome))
        };
        let collect = |(status, is_success, entry, prepared): (_, _, Option<_>, _)| {
            summary.add(status, is_success);
            entries.extend(entry);
            emit(prepared);
        };
        let stop = || self.solving.is_cancelled() || failure.get().is_some();
        stream::run(self.inputs.len(), |input| self.split(input), work, collect, stop);

        let closed = output.map_or(Ok(()), |output| output.close(entries, &summary));
        failure.into_inner().map_or(closed, Err).map(|()| summary)
    }

    fn split(&self, input: usize) -> Vec<Part> {
        let Input { path, problem, .. } = &self.inputs[input];
        if problem.is_some() {
            return vec![Part { input, member: None, instance: None }];
        }
        let source = if path == Path::new(STDIN) {
            Source::from_reader("stdin", std::io::stdin())
        } else {
            Source::open(path)
        };
        let instances = source.map_or_else(
            |error| vec![Err(error)],
            |source| source.with_options(self.reading).instances(),
        );
        let names = instances.iter().map(|instance| instance.as_ref().map_or("", Instance::name));
        let mut members =
            if instances.len() > 1 { file_names(names) } else { Vec::new() }.into_iter();
        instances
            .into_iter()
            .map(|instance| Part { input, member: members.next(), instance: Some(instance) })
            .collect()
    }

    fn outcome(&self, part: &mut Part) -> Outcome {
        let Input { path, problem, .. } = &self.inputs[part.input];
        let file = path.to_string_lossy().into_owned();
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut outcome = match part.instance.take() {
            Some(Ok(instance)) => {
                let instance = Arc::new(instance);
                let mut options = self.solving.clone();
                if let Some(listener) = self.listener.clone() {
                    let instance = Arc::clone(&instance);
                    options = options.on_progress(move |progress| listener(&instance, progress));
                }
                Outcome::of(file, instance, self.task, &options)
            }
            Some(Err(error)) => Outcome::unreadable(file, stem(), error),
            None => {
                let message =
                    problem.as_ref().map(|problem| format!("{}: {problem}", printable(&file)));
                Outcome::failed(file, stem(), message)
            }
        };
        outcome.in_bundle = part.member.is_some();
        outcome
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("files", &self.inputs.len())
            .field("task", &self.task)
            .field("out", &self.out)
            .finish_non_exhaustive()
    }
}
