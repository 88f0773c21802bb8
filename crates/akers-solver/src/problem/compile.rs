//! From an instance to a problem.

use std::sync::{LazyLock, OnceLock};

use akers_availability::NoFit;
use akers_model::{
    Alternative, Calendar, Instance, Interruption, Job, Objective, Operation, OperationId, Time,
    Work,
};

use super::{
    Activity, ActivityId, Id, Ids, Lattice, Lists, Mode, Problem, Resource, ResourceId, Table,
    Term, Twins, time, twins,
};

static ALWAYS_OPEN: LazyLock<Calendar> = LazyLock::new(Calendar::default);

impl<'a> Problem<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let instance = instance.ticks().instance();
        let resource = |machine: &'a akers_model::Machine| Resource {
            calendar: machine.calendar(),
            modes: Vec::new(),
        };
        let no_arcs = Lists::new(ActivityId::DUMMY, Vec::new());
        let mut problem = Self {
            instance,
            objective: instance.objective(),
            activities: Table::default(),
            modes: Table::default(),
            resources: instance.machines().iter().map(resource).collect(),
            predecessors: no_arcs.clone(),
            successors: no_arcs,
            order: Vec::new(),
            jobs: Vec::new(),
            terminals: Vec::new(),
            twins: Vec::new(),
            dates: Lattice::Decimals,
            values: Lattice::Decimals,
            fault: OnceLock::new(),
        };
        problem.add(
            Activity::plain(Time::ZERO, Time::NEVER),
            [(None, Work::new(0, Interruption::default()))],
        );
        let classes = twins::classes(instance);
        let is_spare = spare_machines(instance, &classes);
        instance.jobs().iter().for_each(|job| problem.add_job(job, &is_spare));
        problem.twins = classes.iter().filter_map(|class| Twins::new(&problem, class)).collect();
        problem.order =
            instance.operation_order().into_iter().map(|id| problem.activity(id)).collect();
        problem.connect();
        problem.choose_lattices();
        problem
    }

    /// The same problem on other calendars, with more activities that cost nothing and wait for
    /// nothing: for each a resource, and the window that it fills.
    pub(crate) fn with_fixed_work(
        &self,
        calendars: &'a Table<ResourceId, Calendar>,
        fixed: impl IntoIterator<Item = (ResourceId, Time, Time)>,
    ) -> Self {
        let mut problem = self.clone();
        for id in self.resources.ids().iter() {
            problem.resources[id].calendar = &calendars[id];
            self.resources[id]
                .modes
                .iter()
                .for_each(|&mode| problem.modes[mode].calendar = &calendars[id]);
        }
        for (resource, start, end) in fixed {
            let work = Work::new(end - start, Interruption::NonPreemptive);
            let id = problem.add(Activity::plain(start, end), [(Some(resource), work)]);
            problem.order.push(id);
            problem.terminals.push(id);
        }
        problem.connect();
        problem
    }

    fn activity(&self, id: OperationId) -> ActivityId {
        self.jobs[id.job()].nth(id.index())
    }

    fn add(
        &mut self,
        activity: Activity<'a>,
        modes: impl IntoIterator<Item = (Option<ResourceId>, Work)>,
    ) -> ActivityId {
        let (id, first) = (self.activities.next_id(), self.modes.next_id());
        for (resource, work) in modes {
            let resource = resource.filter(|_| work.duration() > Time::ZERO);
            let calendar =
                resource.map_or(&*ALWAYS_OPEN, |resource| self.resources[resource].calendar);
            let mode = self.modes.push(Mode { activity: id, resource, calendar, work });
            resource.inspect(|&resource| self.resources[resource].modes.push(mode));
        }
        self.activities.push(Activity { modes: Ids::new(first, self.modes.next_id()), ..activity })
    }

    fn add_job(&mut self, job: &'a Job, is_spare: &[bool]) {
        let first = self.activities.next_id();
        for (index, operation) in job.operations().iter().enumerate() {
            let is_last = index + 1 == job.operations().len();
            let counts = is_last || operation.tail() > Time::ZERO;
            let activity = Activity {
                modes: Ids::default(),
                release: operation.release().max(job.release()),
                deadline: job.deadline().filter(|_| is_last).unwrap_or(Time::NEVER),
                term: counts.then(|| Term::new(self.objective, job, operation.tail())).flatten(),
                job: Some(self.jobs.len() as u32),
            };
            let mode = |alternative: Alternative| {
                (
                    Some(ResourceId::new(alternative.machine().index())),
                    operation.work_of(alternative),
                )
            };
            let id = if operation.has_choice() {
                let useful =
                    useful_alternatives(self.instance, operation, activity.release, is_spare);
                self.add(activity, useful.into_iter().map(mode))
            } else {
                self.add(activity, operation.alternatives().map(mode))
            };
            self.terminals.extend(counts.then_some(id));
        }
        self.jobs.push(Ids::new(first, self.activities.next_id()));
    }

    fn connect(&mut self) {
        let in_jobs = self.jobs.iter().flat_map(|job| job.iter().zip(job.iter().skip(1)));
        let precedences = self.instance.precedences().iter();
        let between =
            precedences.map(|pair| (self.activity(pair.before()), self.activity(pair.after())));
        let arcs: Vec<_> = in_jobs.chain(between).collect();
        let stop = self.activities.next_id();
        self.predecessors =
            Lists::new(stop, arcs.iter().map(|&(before, after)| (after, before)).collect());
        self.successors = Lists::new(stop, arcs);
    }

    fn choose_lattices(&mut self) {
        if self.instance.ticks().grid().is_none() {
            return;
        }
        let durations = self.modes.values().iter().map(|mode| mode.work.duration());
        let releases = self.activities.values().iter().map(|activity| activity.release);
        let holes =
            self.resources.values().iter().flat_map(|resource| resource.calendar.landmarks());
        // What survives a semi-resumable pause may be any whole number of ticks.
        let loses_some =
            |mode: &Mode<'_>| mode.work.is_semi_resumable() && !mode.calendar.is_always_open();
        let pauses = self.modes.values().iter().any(loses_some).then(|| Time::from(1));
        self.dates = Lattice::of(pauses.into_iter().chain(durations).chain(releases).chain(holes));

        let Some(step) = self.dates.step() else { return };
        let terms = self.activities.values().iter().filter_map(|activity| activity.term);
        let lengths = Lattice::of(terms.clone().map(Term::offset).chain([time(step)]));
        let weights = Lattice::of(terms.map(|term| time(term.weight())));
        self.values = match self.objective {
            Objective::TardyJobs => weights,
            sum if sum.is_sum() => lengths.times(weights),
            _ => lengths,
        };
    }
}

impl Activity<'_> {
    /// One that belongs to no job and costs nothing.
    fn plain(release: Time, deadline: Time) -> Self {
        Self { modes: Ids::default(), release, deadline, term: None, job: None }
    }
}

/// For each machine, whether it has so many twins that each of their operations can have its own.
fn spare_machines(instance: &Instance, classes: &[Vec<ResourceId>]) -> Vec<bool> {
    let mut uses = vec![0; instance.machines().len()];
    for (_, operation) in instance.operations().take_while(|_| !classes.is_empty()) {
        operation.alternatives().for_each(|alternative| uses[alternative.machine().index()] += 1);
    }
    let mut is_spare = vec![false; uses.len()];
    for class in classes {
        class.iter().skip(uses[class[0].index()]).for_each(|id| is_spare[id.index()] = true);
    }
    is_spare
}

/// The alternatives that a best schedule may need. There is at least one, and if there are more,
/// each takes a machine.
fn useful_alternatives(
    instance: &Instance,
    operation: &Operation,
    release: Time,
    is_spare: &[bool],
) -> Vec<Alternative> {
    if let Some(instant) = operation.alternatives().find(|one| one.duration() == Time::ZERO) {
        return vec![instant];
    }
    let fits = |alternative: &Alternative| {
        let calendar = instance.machine(alternative.machine()).calendar();
        calendar.earliest_end(release, operation.work_of(*alternative)) != Err(NoFit::Never)
    };
    let needed = operation.alternatives().filter(|one| !is_spare[one.machine().index()]);
    let fitting: Vec<_> = needed.clone().filter(fits).collect();
    if fitting.is_empty() { needed.collect() } else { fitting }
}
