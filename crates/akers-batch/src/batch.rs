//! One run over many files.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use akers_io::{
    BestKnown, Encoding, Loaded, Now, ReadError, ReadOptions, Source, Steadiness, TableOptions,
};
use akers_model::{Instance, Schedule, printable};
use akers_solver::{Options, Progress};

use crate::app::fingerprint::fingerprint;
use crate::app::solver::{Request, Solver};
use crate::app::subject::{EarlierPlan, Subject};
use crate::app::{self, Reading};
use crate::find::{Input, find, may_be_bundle};
use crate::ledger::{self, Ledger};
use crate::output::{Output, drafts};
use crate::{Outcome, Shard, Summary, Task, WriteError, Writer, file_names, stems, stream};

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
    tables: TableOptions,
    encoding: Option<Encoding>,
    shard: Option<Shard>,
    resume: bool,
    stats: bool,
    guarded: Vec<PathBuf>,
    best_known: Option<Arc<BestKnown>>,
    solving: Options,
    listener: Option<Listener>,
    earlier: Option<Arc<EarlierPlan>>,
    now: Option<Now>,
    steadiness: Steadiness,
    solver: Option<Solver>,
}

/// One instance of one input, or why there is none.
struct Part {
    input: usize,
    /// For a member of a bundle, the name of its output files.
    member: Option<String>,
    /// Boxed, since a part is moved from queue to queue.
    instance: Option<Result<Box<Loaded>, ReadError>>,
}

impl Batch {
    /// Finds the instances in `paths`: files, folders at any depth, or `-` for standard input.
    ///
    /// With `out`, results are also saved in that folder, which is not searched. In a folder,
    /// hidden files and those that are no instances are passed over. A missing path, or a folder
    /// without an instance, becomes an outcome with an error.
    pub fn find(paths: impl IntoIterator<Item = impl AsRef<Path>>, out: Option<&Path>) -> Self {
        Self::find_with(paths, out, TableOptions::default())
    }

    /// The same, with the way in which tables are read. That also decides which of them are instances.
    pub fn find_with(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        out: Option<&Path>,
        tables: TableOptions,
    ) -> Self {
        let (inputs, passed_over) = find(paths, out, &tables);
        let (reading, solving) = Default::default();
        Self {
            inputs,
            passed_over,
            out: out.map(Into::into),
            report: false,
            task: Task::default(),
            reading,
            encoding: None,
            shard: None,
            resume: false,
            stats: false,
            guarded: tables.files().map(Into::into).collect(),
            tables,
            best_known: None,
            solving,
            listener: None,
            earlier: None,
            now: None,
            steadiness: Steadiness::default(),
            solver: None,
        }
    }

    /// The same, with all that `reading` says. Its tables are opened here, once for all files.
    ///
    /// # Errors
    ///
    /// If one of those cannot be read.
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        out: Option<&Path>,
        reading: &Reading,
    ) -> Result<Self, ReadError> {
        Ok(Self::find_with(paths, out, reading.opened_tables()?)
            .reading(reading.options)
            .encoding(reading.encoding)
            .now(reading.now.clone()))
    }

    /// Sets the task.
    pub fn task(self, task: Task) -> Self {
        Self { task, ..self }
    }

    /// Sets how files are read.
    pub fn reading(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    /// Reads every file in this encoding. With `None` each one's is detected.
    pub fn encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    /// Takes only one part of the instances. Shards may share an output folder, also at the same
    /// time: each has a summary of its own, and [`Results`](crate::Results) joins them.
    pub fn shard(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    /// Sets whether a result in the output folder stands in for solving again. It does where the
    /// instance, the options and the version are unchanged, and it was not cancelled.
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Sets whether results get [stats](Outcome::stats), and are saved with those and their seconds. Such
    /// files differ from run to run. One that lacks them is then not resumed.
    pub fn stats(self, stats: bool) -> Self {
        Self { stats, ..self }
    }

    /// Names more files that no output may replace.
    pub fn guarding(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.guarded.extend(files.into_iter().map(Into::into));
        self
    }

    /// Compares each value with the best known one.
    pub fn best_known(self, best_known: Option<BestKnown>) -> Self {
        Self { best_known: best_known.map(Arc::new), ..self }
    }

    /// Sets the solver's options. Their limits hold for each instance; their cancellation ends the run.
    pub fn solving(self, solving: Options) -> Self {
        Self { solving, ..self }
    }

    /// Plans each instance again from this schedule, as [`read_earlier`](akers_io::read_earlier) reads it. A run that finds
    /// no schedule then leaves the earlier results in the output folder alone.
    pub fn from_earlier(self, schedule: Source, now: Option<String>) -> Self {
        let given = now.clone().map(Now::OfEarlier).or(self.now);
        Self { earlier: Some(Arc::new(EarlierPlan { schedule, now })), now: given, ..self }
    }

    /// Sets the instant at which each instance is planned.
    pub fn now(self, now: Option<Now>) -> Self {
        Self { now, ..self }
    }

    /// Sets how steady [the earlier plan](Self::from_earlier) is kept.
    pub fn steadiness(self, steadiness: Steadiness) -> Self {
        Self { steadiness, ..self }
    }

    /// Sets whether the output folder also gets charts, workbooks and an `index.html`.
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }

    /// Solves each instance by a method of one's own, which returns `None` if it finds no schedule.
    ///
    /// Its schedule is checked, valued, saved and resumed like any other. It is `feasible`, unless the
    /// bound that Akers has without a search proves it. A wrong schedule, an error or a panic is an
    /// error of that instance alone. To [plan again](Self::from_earlier), it is given the shop that
    /// [remains](akers_model::Earlier::remaining). `name` is part of the fingerprint, so change it with the method.
    ///
    /// ```
    /// use akers_batch::Batch;
    /// use akers_model::{Instance, Placement, Schedule};
    ///
    /// let folder = tempfile::tempdir()?;
    /// std::fs::write(folder.path().join("a.ron"), r#"(jobs: [(operations: [("Saw", 2)])])"#)?;
    ///
    /// let late = |_: &Instance, _: &_| Ok::<_, String>(Some(Schedule::new([vec![Placement::new(1, 3)]])));
    /// let summary = Batch::find([folder.path()], None).solver("late", late).run(|_| (), |()| ())?;
    /// assert_eq!(summary.to_string(), "1 instance: 1 feasible");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solver<E: fmt::Display>(
        self,
        name: impl Into<String>,
        method: impl Fn(&Instance, &Options) -> Result<Option<Schedule>, E> + Send + Sync + 'static,
    ) -> Self {
        let method = move |instance: &Instance, options: &Options| {
            method(instance, options).map_err(|error| error.to_string())
        };
        Self { solver: Some(Solver { name: name.into(), method: Arc::new(method) }), ..self }
    }

    /// Hears the progress of each instance that takes a while, from any thread.
    pub fn on_progress(
        self,
        listener: impl Fn(&Instance, Progress) + Send + Sync + 'static,
    ) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// The files that were found, in the order of their results. Those of other shards are among them.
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
            drafts: if self.resume { drafts(&folder) } else { Default::default() },
            folder,
            writer: Writer::guarding(self.files().chain(self.guarded.iter().map(PathBuf::as_path))),
            has_report: self.report,
            has_best_known: self.best_known.is_some(),
            shard: self.shard,
            keeps_plans: self.earlier.is_some(),
        });
        let earlier = output.as_ref().map(Ledger::all_in).unwrap_or_default();
        let (stems, warnings) = output
            .as_ref()
            .map(|output| stems::stems(&self.inputs, output, &earlier))
            .unwrap_or_default();
        // Bounds are not saved, so none can be missing.
        let ledger = output
            .as_ref()
            .filter(|_| self.task != Task::Bound)
            .map(|output| (self.ledger(&stems), output));
        ledger.iter().try_for_each(|(ledger, output)| ledger.begin(output, &earlier))?;
        let failure = OnceLock::new();
        let (mut summary, mut entries) = (Summary::new(self.best_known.is_some()), Vec::new());
        (summary.passed_over, summary.warnings) = (self.passed_over, warnings);

        let work = |part: Option<Part>| {
            let part = part?;
            let stem = stems
                .get(part.input)
                .into_iter()
                .chain(&part.member)
                .map(String::as_str)
                .collect::<Vec<_>>()
                .join("/");
            let outcome = self.outcome(part, output.as_ref().map(|output| (output, &*stem)));
            let entry = output.as_ref().and_then(|output| {
                output.save(&stem, &outcome).map_err(|error| failure.set(error)).ok()
            });
            let tally = (
                outcome.status(),
                outcome.is_success(),
                outcome.record().gap_percent(),
                outcome.is_resumed(),
            );
            Some((tally, entry, prepare(&outcome)))
        };
        let collect = |done: Option<((_, _, _, bool), Option<_>, _)>| {
            let Some(((status, is_success, gap, is_resumed), entry, prepared)) = done else {
                return;
            };
            summary.add(status, is_success, gap);
            summary.resumed += usize::from(is_resumed);
            entries.extend(entry);
            emit(prepared);
        };
        let stop = || self.solving.is_cancelled() || failure.get().is_some();
        let split = |input| {
            self.split(input, output.as_ref().zip(stems.get(input).map(String::as_str)), &failure)
        };
        stream::run(self.inputs.len(), split, work, collect, stop);

        if let Some((ledger, output)) = ledger.filter(|_| !stop()) {
            _ = ledger.end(output, &earlier).map_err(|error| failure.set(error));
        }
        // A run that could save nothing leaves the folder as it was.
        let output = output.filter(|_| failure.get().is_none() || !entries.is_empty());
        summary.warnings.extend(output.iter().flat_map(|output| output.stale(&entries)));
        let closed = output.map_or(Ok(()), |output| output.close(entries, &summary));
        failure.into_inner().map_or(closed, Err).map(|()| summary)
    }

    /// What this run is given, with the options that bear on its results.
    fn ledger(&self, stems: &[String]) -> Ledger {
        let mut options = vec![
            format!("version: {}", env!("CARGO_PKG_VERSION")),
            format!("task: {:?}", self.task),
        ];
        options.extend(ledger::fields(&format!("{:?}", self.solving)));
        options.extend(ledger::fields(&format!("{:?}", self.reading)));
        options.extend(self.now.iter().map(|now| format!("now: {now:?}")));
        options.extend(self.solver.iter().map(|solver| format!("solver: {}", solver.name)));
        let files = self.files().map(|file| file.to_string_lossy().into_owned());
        Ledger::new(options, stems.iter().cloned().zip(files).collect())
    }

    /// The instances of an input, with `None` for those of other shards. There is at least one.
    fn split(
        &self,
        input: usize,
        place: Option<(&Output, &str)>,
        failure: &OnceLock<WriteError>,
    ) -> Vec<Option<Part>> {
        let Input { path, problem, .. } = &self.inputs[input];
        // Every shard must read a file that may be a bundle, to learn what is in it.
        let is_dealt_whole = problem.is_some() || !may_be_bundle(path);
        let is_ours = |member| {
            self.shard.is_none_or(|shard| shard.has(input, if is_dealt_whole { 0 } else { member }))
        };
        if problem.is_some() || (is_dealt_whole && !is_ours(0)) {
            return vec![is_ours(0).then_some(Part { input, member: None, instance: None })];
        }
        let source = app::Input::argument(path).open(self.encoding);
        let instances = source.map_or_else(
            |error| vec![Err(error)],
            |source| {
                source
                    .with_options(self.reading)
                    .with_tables(self.tables.clone())
                    .with_now(self.now.clone())
                    .load()
            },
        );
        let names = instances
            .iter()
            .map(|loaded| loaded.as_ref().map_or("", |loaded| loaded.instance().name()));
        let members = if instances.len() > 1 { file_names(names) } else { Vec::new() };
        if let Some((output, stem)) = place.filter(|_| !is_dealt_whole) {
            _ = output.expect(stem, &members).map_err(|error| failure.set(error));
        }
        let mut members = members.into_iter();
        let parts = instances.into_iter().map(|loaded| Part {
            input,
            member: members.next(),
            instance: Some(loaded.map(Box::new)),
        });
        parts.enumerate().map(|(member, part)| is_ours(member).then_some(part)).collect()
    }

    /// `place` is the output folder, if there is one, and the start of the paths of the part's files.
    fn outcome(&self, part: Part, place: Option<(&Output, &str)>) -> Outcome {
        let Input { path, problem, .. } = &self.inputs[part.input];
        let file = path.to_string_lossy().into_owned();
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut outcome = match part.instance {
            Some(Ok(loaded)) => self.solve(file, *loaded, place),
            Some(Err(error)) => Outcome::unreadable(file, stem(), error),
            None => {
                let message =
                    problem.as_ref().map(|problem| format!("{}: {problem}", printable(&file)));
                Outcome::failed(file, stem(), message)
            }
        };
        (outcome.in_bundle, outcome.best_known) = (part.member.is_some(), self.best_known.clone());
        outcome
    }

    fn solve(&self, file: String, loaded: Loaded, place: Option<(&Output, &str)>) -> Outcome {
        let (document, subject) = Subject::of(file, loaded);
        let (subject, mut options) = (
            Subject {
                earlier: self.earlier.clone(),
                steadiness: self.steadiness.clone(),
                ..subject
            },
            self.solving.clone(),
        );
        if let Some(listener) = self.listener.clone() {
            let instance = Arc::clone(&subject.instance);
            options = options.on_progress(move |progress| listener(&instance, progress));
        }
        let request = Request { task: self.task, options: &options, solver: self.solver.as_ref() };
        let fingerprint = place.map(|_| fingerprint(&document, &subject, request));
        // It may be as large as the instance.
        drop(document);
        let saved = place.filter(|_| self.resume).and_then(|(output, stem)| output.saved(stem));
        let resumed =
            saved.and_then(|saved| Outcome::resumed(&subject, &saved, fingerprint.as_deref()));
        let mut outcome =
            resumed.filter(|saved| !self.stats || saved.stats().is_some()).unwrap_or_else(|| {
                let outcome = Outcome::new(subject, request);
                if self.stats { outcome.with_stats() } else { outcome }
            });
        // A result that may have been cut short must not pass for a finished one.
        let is_whole = outcome.is_resumed() || !self.solving.is_cancelled();
        outcome.fingerprint =
            fingerprint.filter(|_| is_whole && outcome.status() != Outcome::ERROR);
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
