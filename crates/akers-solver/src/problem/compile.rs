//! From an instance to a problem.

use std::collections::HashSet;
use std::sync::{LazyLock, OnceLock};

use akers_model::{
    Alternative, Calendar, Earlier, Instance, Interruption, Job, Objective, OperationId,
    SetupTable, TieBreak, Time, Work,
};

use super::alternatives::{spare_machines, useful_alternatives};
use super::crews::NeedsTable;
use super::ovens::Ovens;
use super::setups::Setups;
use super::staffing::Roster;
use super::{
    Activity, ActivityId, Cap, Date, Id, IdenticalMachines, Ids, Lags, Lattice, Lists, Machine,
    MachineId, Mode, ModeId, NeedsId, Place, Problem, Steady, Table, Term, crews, symmetry, time,
};

static ALWAYS_OPEN: LazyLock<Calendar> = LazyLock::new(Calendar::default);

impl<'a> Problem<'a> {
    /// For the regular part of the objective.
    pub(crate) fn new(instance: &'a Instance) -> Self {
        Self::compile(instance, instance.objective().regular().into(), &[], false, None)
    }

    /// With nothing but the machines and the dummy.
    pub(super) fn empty(instance: &'a Instance, level: TieBreak, caps: &[Cap]) -> Self {
        let compiled = |machine: &'a akers_model::Machine| Machine {
            calendar: machine.calendar(),
            modes: Vec::new(),
            occupant: ActivityId::DUMMY,
        };
        let no_arcs = Lists::new(ActivityId::DUMMY, Vec::new());
        let mut problem = Self {
            instance,
            objective: Objective::default(),
            level: None,
            is_timely: false,
            is_part: false,
            is_strict: false,
            tells_machines_apart: false,
            has_phases: false,
            has_staffing: false,
            caps: caps.to_vec(),
            soft: Vec::new(),
            steady: None,
            activities: Table::default(),
            modes: Table::default(),
            machines: instance.machines().iter().map(compiled).collect(),
            crews: Table::default(),
            needs: Lists::new(NeedsId::new(1), Vec::new()),
            setups: Setups::default(),
            predecessors: no_arcs.clone(),
            successors: no_arcs,
            lags: Lags::default(),
            flow: Default::default(),
            ovens: Default::default(),
            order: Vec::new(),
            jobs: Vec::new(),
            tasks: Ids::default(),
            terminals: Vec::new(),
            identical: Vec::new(),
            dates: Lattice::Decimals,
            values: Lattice::Decimals,
            refusals: Default::default(),
            fault: OnceLock::new(),
        };
        problem.aim_for(level);
        problem.add(Activity::plain(Time::ZERO, Time::NEVER), [Mode::elapsed(Time::ZERO)]);
        problem
    }

    /// The problem of minimising `level` within `caps`. All levels number their parts alike.
    pub(crate) fn at_level(&self, level: TieBreak, caps: &[Cap]) -> Self {
        Self::compile(self.instance, level, caps, self.tells_machines_apart, None)
    }

    /// [`Self::new`] with modes on every machine, however many are identical.
    pub(crate) fn with_all_machines(instance: &'a Instance) -> Self {
        Self::compile(instance, instance.objective().regular().into(), &[], true, None)
    }

    /// [`Self::new`] with modes on every machine that `earlier` uses. `instance` is the shop that remains of it.
    pub(crate) fn after(instance: &'a Instance, earlier: &Earlier<'_>) -> Self {
        Self::compile(instance, instance.objective().regular().into(), &[], false, Some(earlier))
    }

    /// The problem in which changes to `earlier` are charged. `instance` is the shop that remains of it.
    pub(crate) fn steady(instance: &'a Instance, earlier: &Earlier<'_>) -> Self {
        // Identical machines differ in what they were to do.
        let problem = Self::with_all_machines(instance);
        Self { steady: Some(Steady::new(&problem, earlier)), ..problem }
    }

    fn compile(
        instance: &'a Instance,
        level: TieBreak,
        caps: &[Cap],
        tells_machines_apart: bool,
        earlier: Option<&Earlier<'_>>,
    ) -> Self {
        let instance = instance.ticks().instance();
        let mut problem = Self::empty(instance, level, caps);
        problem.tells_machines_apart = tells_machines_apart;
        problem.ovens = Ovens::new(instance);
        // With people, an activity may have any number of modes on each. Ovens may differ in what they hold.
        let classes = if tells_machines_apart || instance.has_people() || problem.has_ovens() {
            Vec::new()
        } else {
            symmetry::classes(instance)
        };
        let is_spare = spare_machines(instance, &classes);
        let was_on_spare = |id| is_spare.get(earlier?.start(id)?.1?.index()).copied();
        if is_spare.contains(&true)
            && instance.operations().any(|(id, _)| was_on_spare(id) == Some(true))
        {
            return Self::compile(instance, level, caps, true, None);
        }
        let (mut roster, mut needs) = (Roster::new(instance), NeedsTable::new());
        let pairs = instance.precedences().iter().take_while(|_| instance.has_flow());
        let awaited = pairs.map(|pair| pair.before()).collect();
        instance
            .jobs()
            .iter()
            .for_each(|job| problem.add_job(job, (&is_spare, &awaited), (&mut roster, &mut needs)));
        problem.add_maintenance(&mut roster, &mut needs);
        problem.needs = needs.lists();
        problem.identical =
            classes.iter().filter_map(|class| IdenticalMachines::new(&problem, class)).collect();
        problem.order = instance
            .operation_order()
            .into_iter()
            .flat_map(|id| problem.activities_of(id).iter())
            .chain(problem.tasks.iter())
            .collect();
        let first = problem.tasks.first().index();
        problem.sort_tasks_by(|id| instance.maintenance()[id.index() - first].deadline());
        problem.caps.retain(|cap| !cap.is_kept_by_deadlines());
        problem.add_watches();
        crews::trim(&mut problem);
        problem.add_cargo();
        problem.add_flow();
        problem.setups = Setups::new(&problem);
        problem.connect();
        problem.choose_lattices();
        problem.refine_for_targets();
        problem
    }

    /// The same problem on other calendars, with more activities that cost nothing and wait for
    /// nothing: for each a machine, and the window that it fills.
    pub(crate) fn with_fixed_work(
        &self,
        calendars: &'a Table<MachineId, Calendar>,
        fixed: impl IntoIterator<Item = (MachineId, Time, Time)>,
    ) -> Self {
        let mut problem = self.clone();
        for id in self.machines.ids().iter() {
            problem.machines[id].calendar = &calendars[id];
            self.machines[id]
                .modes
                .iter()
                .for_each(|&mode| problem.modes[mode].calendar = &calendars[id]);
        }
        for (machine, start, end) in fixed {
            let work = Work::new(end - start, Interruption::NonPreemptive);
            let id = problem.add(
                Activity::plain(start, end),
                [Mode::on(machine, &calendars[machine], work, NeedsId::NONE)],
            );
            problem.order.push(id);
            problem.terminals.push(id);
        }
        problem.connect();
        problem
    }

    /// The activity of an operation, and that of its wait if it has one.
    pub(crate) fn activities_of(&self, id: OperationId) -> Ids<ActivityId> {
        let job = self.jobs[id.job()];
        let all = &self.activities.values()[job.first().index()..][..job.len()];
        if all.len() == self.instance.jobs()[id.job()].operations().len() {
            return Ids::new(job.nth(id.index()), job.nth(id.index() + 1));
        }
        let start =
            |index: usize| all.partition_point(|activity| (activity.index as usize) < index);
        Ids::new(job.nth(start(id.index())), job.nth(start(id.index() + 1)))
    }

    pub(super) fn add(
        &mut self,
        activity: Activity<'a>,
        modes: impl IntoIterator<Item = Mode<'a>>,
    ) -> ActivityId {
        let (id, first) = (self.activities.next_id(), self.modes.next_id());
        for mode in modes {
            self.has_phases |= mode.has_phases();
            let last = mode
                .machine
                .filter(|_| mode.staffing.is_some())
                .and_then(|machine| self.machines[machine].modes.last());
            self.has_staffing |= last >= Some(&first);
            let (machine, mode) = (mode.machine, self.modes.push(Mode { activity: id, ..mode }));
            machine.inspect(|&machine| self.machines[machine].modes.push(mode));
        }
        self.activities.push(Activity { modes: Ids::new(first, self.modes.next_id()), ..activity })
    }

    /// Precedences leave the `awaited`, in a shop with flow.
    fn add_job(
        &mut self,
        job: &'a Job,
        (is_spare, awaited): (&[bool], &HashSet<OperationId>),
        (roster, lists): (&mut Roster<'a>, &mut NeedsTable),
    ) {
        let (instance, first, position) =
            (self.instance, self.activities.next_id(), Some(self.jobs.len() as u32));
        for (index, operation) in (0..).zip(job.operations()) {
            let release = operation.release().max(job.release());
            let staffed = roster.modes(operation, release, false, lists);
            let needs = staffed
                .as_ref()
                .map_or_else(|| lists.plain(instance, operation), |_| NeedsId::NONE);
            let activity =
                Activity { job: position, index, ..Activity::plain(release, Time::NEVER) };
            let mode = |alternative: Alternative| {
                let (machine, work) = (alternative.machine(), operation.work_of(alternative));
                Mode::on(
                    MachineId::new(machine.index()),
                    instance.calendar_of(operation, machine),
                    work,
                    needs,
                )
            };
            let id = if let Some(modes) = staffed {
                self.add(activity, modes)
            } else if operation.has_choice() {
                self.add(
                    activity,
                    useful_alternatives(instance, operation, release, is_spare)
                        .into_iter()
                        .map(mode),
                )
            } else {
                self.add(activity, operation.alternatives().map(mode))
            };
            let is_last = index as usize + 1 == job.operations().len();
            // Each lot has a wait of its own, and only what waits for all of them needs an activity for that.
            let waits = match operation.lots() > 1 && !is_last {
                true => awaited.contains(&OperationId::new(self.jobs.len(), index as usize)),
                false => operation.wait() > Time::ZERO,
            };
            self.count_end(id, job, operation.tail(), is_last && !waits);
            operation.start().inspect(|&start| self.add_pin(id, operation, start));
            if waits {
                let wait = Activity {
                    job: position,
                    index,
                    is_wait: true,
                    ..Activity::plain(Time::ZERO, Time::NEVER)
                };
                let (plain, work) = (
                    Mode::elapsed(operation.wait()),
                    Work::new(operation.wait(), Interruption::Resumable),
                );
                let calendar =
                    operation.counted_wait_calendar().filter(|_| operation.wait() > Time::ZERO);
                let id = self.add(
                    wait,
                    [calendar.map_or(plain.clone(), |calendar| Mode { calendar, work, ..plain })],
                );
                self.count_end(id, job, Time::ZERO, is_last);
            }
        }
        self.jobs.push(Ids::new(first, self.activities.next_id()));
    }

    fn add_maintenance(&mut self, roster: &mut Roster<'a>, lists: &mut NeedsTable) {
        let (instance, first) = (self.instance, self.activities.next_id());
        for (index, task) in (0..).zip(instance.maintenance()) {
            let (operation, machine) = (task.operation(), task.operation().machine());
            let activity =
                Activity { index, ..Activity::plain(operation.release(), task.deadline()) };
            let modes =
                roster.modes(operation, operation.release(), true, lists).unwrap_or_else(|| {
                    let (calendar, needs) = (
                        instance.calendar_of(operation, machine),
                        lists.plain(instance, operation),
                    );
                    vec![Mode::on(
                        MachineId::new(machine.index()),
                        calendar,
                        operation.work(),
                        needs,
                    )]
                });
            let id = self.add(activity, modes);
            self.terminals.push(id);
            operation.start().inspect(|&start| self.add_pin(id, operation, start));
        }
        self.tasks = Ids::new(first, self.activities.next_id());
    }

    /// Makes an activity a terminal, if it ends its job or has a tail.
    #[inline]
    fn count_end(&mut self, id: ActivityId, job: &'a Job, tail: Time, ends_job: bool) {
        if !ends_job && tail == Time::ZERO {
            return;
        }
        let term = |objective| match objective {
            Objective::Makespan => Term::new(objective, job, tail),
            _ => Term::new(objective, job, Time::ZERO).filter(|_| ends_job),
        };
        let capped = self
            .caps
            .iter()
            .filter_map(|cap| Some(term(cap.level.objective()?.regular())?.last_end(cap.limit)));
        let activity = &mut self.activities[id];
        activity.deadline =
            capped.chain(job.deadline().filter(|_| ends_job)).fold(Time::NEVER, Time::min);
        activity.term = term(self.objective)
            .filter(|_| self.level.is_none_or(|level| level.objective().is_some()));
        self.terminals.push(id);
    }

    fn connect(&mut self) {
        let in_jobs = self.jobs.iter().flat_map(|job| job.iter().zip(job.iter().skip(1)));
        let in_jobs = in_jobs.map(|(before, id)| {
            let giver = self
                .inflow(id)
                .map(|inflow| inflow.giver)
                .filter(|&giver| giver != ActivityId::DUMMY);
            (giver.unwrap_or(before), id)
        });
        let precedences = self.instance.precedences().iter();
        let between = precedences.map(|pair| {
            (self.activities_of(pair.before()).last(), self.activities_of(pair.after()).first())
        });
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
        let stages = self
            .modes
            .values()
            .iter()
            .filter_map(|mode| Some(mode.stages()?.0.works[0].duration()));
        let durations = self.modes.values().iter().map(|mode| mode.work.duration()).chain(stages);
        let releases = self.activities.values().iter().map(|activity| activity.release);
        // A pin may be given up, to find which are in conflict.
        let pinned = self.terminals.iter().filter(|&&id| self.pin(id).is_some());
        let jobs = self.instance.jobs().iter().map(Job::release);
        let releases =
            releases.chain(pinned.filter_map(|&id| Some(self.work_of(id)?.release()))).chain(jobs);
        let calendars = self.machines.values().iter().map(|machine| machine.calendar);
        let calendars = calendars.chain(self.crews.values().iter().map(|crew| crew.calendar));
        let waits = self.modes.values().iter().filter(|mode| mode.machine.is_none());
        let holes = calendars.chain(waits.map(|mode| mode.calendar)).flat_map(Calendar::landmarks);
        let setups = self
            .instance
            .setups()
            .iter()
            .flat_map(SetupTable::durations)
            .chain(self.setup_releases());
        // What survives a semi-resumable pause may be any whole number of ticks.
        let loses_some = |id: ModeId| {
            let (mode, setup) = (&self.modes[id], self.setup_work(id, Time::ZERO));
            // A first stage that must end just beyond a hole starts at the next tick.
            let may_end_anywhere = mode.stages().is_some_and(|(staged, _)| {
                mode.work.can_pause() && !staged.calendars[0].is_always_open()
            });
            may_end_anywhere
                || (!mode.calendar.is_always_open() || mode.setter().is_some())
                    && (mode.work.is_semi_resumable() || setup.is_some_and(Work::is_semi_resumable))
        };
        // So may a lot, and work that pauses so as to end within a longest wait.
        let may_stretch = |lag: &super::Lag| {
            self.activities[lag.to.activity].modes.iter().any(|id| {
                self.modes[id].work.can_pause() && !self.modes[id].calendar.is_always_open()
            })
        };
        let is_fine = self.flow.has_lots
            || self.lags.all().iter().any(may_stretch)
            || self.modes.ids().iter().any(loses_some);
        let pauses = is_fine
            .then(|| Time::from(1))
            .into_iter()
            .chain(self.lags.all().iter().map(|lag| lag.length));
        self.dates =
            Lattice::of(pauses.chain(durations).chain(releases).chain(setups).chain(holes));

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
    pub(super) fn plain(release: Time, deadline: Time) -> Self {
        Self {
            modes: Ids::default(),
            release,
            deadline,
            term: None,
            job: None,
            index: 0,
            is_wait: false,
            place: Place::Free,
        }
    }
}

impl<'a> Mode<'a> {
    /// Time that passes whatever is closed, and holds nothing.
    pub(super) fn elapsed(duration: Time) -> Self {
        let work = Work::new(duration, Interruption::default());
        Self {
            activity: ActivityId::DUMMY,
            machine: None,
            calendar: &ALWAYS_OPEN,
            work,
            pin: None,
            needs: NeedsId::NONE,
            staffing: None,
            leaves: Date::NONE,
        }
    }

    pub(super) fn on(
        machine: MachineId,
        calendar: &'a Calendar,
        work: Work,
        needs: NeedsId,
    ) -> Self {
        if work.duration() == Time::ZERO {
            return Self { work, ..Self::elapsed(Time::ZERO) };
        }
        Self {
            activity: ActivityId::DUMMY,
            machine: Some(machine),
            calendar,
            work,
            pin: None,
            needs,
            staffing: None,
            leaves: Date::NONE,
        }
    }
}
