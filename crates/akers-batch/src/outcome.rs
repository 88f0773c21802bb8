//! What became of one instance.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use akers_io::{
    BestKnown, Document, ReadError, Record, SavedResult, Source, Warning, check_saved, read_earlier,
};
use akers_model::{Changes, Earlier, Instance, Schedule, Time};
use akers_render::is_weak_bound;
use akers_solver::{
    Options, Solution, SolveError, Status, Witness, by_earliest_due_date, lower_bound,
    pareto_front, solve, solve_again,
};

use crate::Task;

/// One instance with its result, or the reason why it has none.
#[derive(Clone, Debug)]
pub struct Outcome {
    file: String,
    name: String,
    instance: Option<Arc<Instance>>,
    status: &'static str,
    solution: Option<Solution>,
    lower_bound: Option<Time>,
    /// Worked out when first asked for, since JSON and CSV do without it.
    by_due_date: OnceLock<Option<Time>>,
    witness: Option<String>,
    front: Option<Vec<[Time; 2]>>,
    seconds: Option<f64>,
    message: Option<String>,
    read_error: Option<ReadError>,
    /// Present if it was taken from an earlier run: the schedule, if that had one.
    resumed: Option<Option<Schedule>>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) reading: Vec<String>,
    pub(crate) changes: Option<Changes>,
    /// The text of the earlier plan, and the instant at which it was taken up.
    pub(crate) earlier: Option<(Arc<Source>, Option<String>)>,
    pub(crate) document: Option<Arc<Document>>,
    pub(crate) fingerprint: Option<String>,
    pub(crate) best_known: Option<Arc<BestKnown>>,
    pub(crate) in_bundle: bool,
}

impl Outcome {
    pub(crate) const ERROR: &'static str = "error";
    pub(crate) const BOUNDED: &'static str = "bounded";

    pub(crate) fn failed(file: String, name: String, message: Option<String>) -> Self {
        Self {
            file,
            name,
            message,
            status: Self::ERROR,
            instance: None,
            solution: None,
            lower_bound: None,
            by_due_date: OnceLock::new(),
            witness: None,
            front: None,
            seconds: None,
            read_error: None,
            resumed: None,
            warnings: Vec::new(),
            reading: Vec::new(),
            changes: None,
            earlier: None,
            document: None,
            fingerprint: None,
            best_known: None,
            in_bundle: false,
        }
    }

    pub(crate) fn unreadable(file: String, name: String, error: ReadError) -> Self {
        Self {
            read_error: Some(error.clone()),
            ..Self::failed(file, name, Some(error.to_string()))
        }
    }

    pub(crate) fn of(
        file: String,
        instance: Arc<Instance>,
        earlier: Option<&Earlier<'_>>,
        task: Task,
        options: &Options,
    ) -> Self {
        let mut outcome = Self::failed(file, instance.name().to_owned(), None);
        let started = Instant::now();
        let done = if task == Task::Bound {
            outcome.bound(&instance, options)
        } else {
            outcome.solve(&instance, earlier, task, options)
        };
        outcome.seconds = Some(started.elapsed().as_nanos() as f64 / 1e9);
        if let Err(error) = done {
            outcome.message = Some(error.to_string());
        }
        Self { instance: Some(instance), ..outcome }
    }

    /// The outcome that `saved` holds, if its schedule passes the checker and it has any `fingerprint`.
    pub(crate) fn resumed(
        file: String,
        instance: &Arc<Instance>,
        saved: &Source,
        fingerprint: Option<&str>,
    ) -> Option<Self> {
        let result = SavedResult::read(saved)
            .ok()
            .filter(|result| fingerprint.is_none() || result.fingerprint() == fingerprint)?;
        let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
        let status = statuses.into_iter().find(|status| status.name() == result.status())?;
        let schedule = match status {
            Status::Optimal | Status::Feasible => {
                Some(check_saved(instance, saved).ok()?.schedule()?.clone())
            }
            _ => None,
        };
        Some(Self {
            instance: Some(Arc::clone(instance)),
            status: status.name(),
            lower_bound: result.lower_bound(),
            front: result.front(instance),
            resumed: Some(schedule),
            ..Self::failed(file, instance.name().to_owned(), result.message().map(str::to_owned))
        })
    }

    fn bound(&mut self, instance: &Instance, options: &Options) -> Result<(), SolveError> {
        let bound = lower_bound(instance, options)?;
        let words = Some(bound.witness().display(instance).to_string());
        if matches!(bound.witness(), Witness::Infeasible(_)) {
            (self.status, self.message) = (Status::Infeasible.name(), words);
        } else {
            (self.status, self.lower_bound, self.witness) =
                (Self::BOUNDED, Some(bound.value()), words);
        }
        Ok(())
    }

    fn solve(
        &mut self,
        instance: &Instance,
        earlier: Option<&Earlier<'_>>,
        task: Task,
        options: &Options,
    ) -> Result<(), SolveError> {
        let started = Instant::now();
        let front_of = |options: &Options| {
            pareto_front(instance, options).map(|front| front.points().to_vec())
        };
        if task == Task::Pareto && instance.jobs().len() > 2 {
            front_of(options)?;
        }
        let solution = earlier
            .map_or_else(|| solve(instance, options), |earlier| solve_again(earlier, options))?;
        let planned = earlier.map_or(instance, Earlier::remaining);
        self.message = solution.reason().map(|reason| reason.display(planned).to_string());
        if task == Task::Pareto && solution.schedule().is_some() {
            match front_of(&options.clone().after(started.elapsed())) {
                Ok(front) => self.front = Some(front),
                Err(error) => self.message = Some(format!("no Pareto front: {error}")),
            }
        }
        self.status = solution.status().name();
        self.lower_bound = Some(solution.lower_bound()).filter(|bound| bound.is_finite());
        self.solution = Some(solution);
        Ok(())
    }

    /// The file it came from, as that was found.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The instance's name, or the file's where there is no instance.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether its file holds other instances too.
    pub fn is_in_bundle(&self) -> bool {
        self.in_bundle
    }

    /// The instance, unless it could not be read.
    pub fn instance(&self) -> Option<&Instance> {
        self.instance.as_deref()
    }

    /// The instance as it is written, if it was [kept](crate::Batch::keeping_documents).
    #[doc(hidden)]
    pub fn document(&self) -> Option<&Document> {
        self.document.as_deref()
    }

    /// The plan that it started from, and the instant at which that was taken up.
    #[doc(hidden)]
    pub fn earlier(&self) -> Option<(&Source, Option<&str>)> {
        self.earlier.as_ref().map(|(source, now)| (&**source, now.as_deref()))
    }

    /// The name of the solver's [`Status`](akers_solver::Status), `bounded` for a bound alone, or `error`.
    pub fn status(&self) -> &'static str {
        self.status
    }

    /// Whether it has what was asked for: a schedule, or a bound.
    pub fn is_success(&self) -> bool {
        self.schedule().is_some() || self.status == Self::BOUNDED
    }

    /// The solver's answer, if it was asked in this run and gave one.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The best schedule.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.resumed.as_ref().map_or_else(|| self.solution()?.schedule(), Option::as_ref)
    }

    /// The value of that schedule.
    pub fn value(&self) -> Option<Time> {
        Some(self.schedule()?.value(self.instance()?))
    }

    /// Whether it was taken from the result that an earlier run has saved.
    pub fn is_resumed(&self) -> bool {
        self.resumed.is_some()
    }

    /// What is probably not as it was meant in the instance's file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// For a table, [how it was read](akers_io::Loaded::reading).
    pub fn reading(&self) -> &[String] {
        &self.reading
    }

    /// How the schedule differs from [the earlier one](crate::Batch::from_earlier).
    pub fn changes(&self) -> Option<&Changes> {
        self.changes.as_ref()
    }

    /// A value that no schedule beats.
    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }

    /// Whether there is a schedule, and a bound that [tells little](is_weak_bound) about it.
    pub fn has_weak_bound(&self) -> bool {
        self.value().zip(self.lower_bound).is_some_and(|(value, bound)| is_weak_bound(value, bound))
    }

    /// Where the bound is weak, the value of [`by_earliest_due_date`] on the shop that was left to plan.
    pub fn by_due_date(&self) -> Option<Time> {
        *self.by_due_date.get_or_init(|| {
            let instance = self.instance().filter(|_| self.has_weak_bound())?;
            let earlier = self.earlier().map(|(source, now)| read_earlier(instance, source, now));
            let earlier = earlier.transpose().ok()?;
            let planned = earlier.as_ref().map_or(instance, |(earlier, _)| earlier.remaining());
            Some(by_earliest_due_date(planned).ok()??.value(planned))
        })
    }

    /// What gives the bound of [`Task::Bound`], in words.
    pub fn witness(&self) -> Option<&str> {
        self.witness.as_deref()
    }

    /// The points of [`Task::Pareto`].
    pub fn front(&self) -> Option<&[[Time; 2]]> {
        self.front.as_deref()
    }

    /// The solving time, without reading or writing.
    pub fn seconds(&self) -> Option<f64> {
        self.seconds
    }

    /// Why something that was asked for is missing.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The fault in the file, if that is why.
    pub fn read_error(&self) -> Option<&ReadError> {
        self.read_error.as_ref()
    }

    /// The outcome as JSON and CSV have it.
    pub fn record(&self) -> Record<'_> {
        let record = match self.instance() {
            Some(instance) => Record::of(&self.file, instance, self.status),
            None => Record::new(&self.file, &self.name, self.status),
        };
        record
            .schedule(self.schedule())
            .lower_bound(self.lower_bound)
            .witness(self.witness())
            .front(self.front())
            .seconds(self.seconds)
            .message(self.message())
            .warnings(&self.warnings)
            .changes(self.changes())
            .fingerprint(self.fingerprint.as_deref())
            .best_known(self.best_known.as_deref())
            .in_bundle(self.in_bundle)
    }
}
