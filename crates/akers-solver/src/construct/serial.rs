//! The serial generation scheme: activities go into the network one after another, each into a gap.
//!
//! What has a fixed place goes first, and then what leads to a deadline, so that the rest fits round them.

use std::cmp::Reverse;

use akers_model::Time;

use super::Insertion;
use super::whole_jobs::WholeJobs;
use crate::plan::Plan;
use crate::problem::{ActivityId, CrewId, Ids, MachineId, ModeId, Problem, Table};
use crate::timing::{Dates, Network, Tariff, leader_of};

/// All searches for gaps together should take no more than dating so many activities, unless that
/// leaves less than so many for one.
const MOST_WORK: u64 = 6_000_000;
const LEAST_WORK: u64 = 30;

/// Where changes are forbidden, what is left out is tried so many times more.
const RETRIES: usize = 8;

/// A network that is being filled.
pub(super) struct Serial<'a> {
    network: Network<'a>,
    is_urgent: Table<ActivityId, bool>,
    /// No gap is looked for before these, on each machine and in each crew. They follow a backlog
    /// that has got long, which keeps the work linear. What is urgent has its own.
    floors: [(Table<MachineId, Time>, Table<CrewId, Time>); 2],
    /// Under ties, this puts everything in.
    whole_jobs: Option<WholeJobs>,
    /// See [`Insertion::most_places`].
    most_places: usize,
}

impl<'a> Serial<'a> {
    fn empty(problem: &'a Problem<'a>, modes: impl Fn(ActivityId) -> Ids<ModeId>) -> Self {
        // A tie may push an activity of the same job off its pin, which only a charge shows.
        let tariff =
            if problem.is_tied() { Tariff::of_deadlines(problem) } else { Tariff::none(problem) };
        Self {
            network: Network::new(problem, tariff),
            whole_jobs: problem.is_tied().then(|| WholeJobs::new(problem, &modes)),
            is_urgent: problem.urgency(),
            most_places: Insertion::FIRST_GAP.most_places,
            floors: [(); 2].map(|()| {
                (problem.machines.map(|_| Time::ZERO), problem.crews.map(|_| Time::ZERO))
            }),
        }
    }

    /// With all of `plan` that ends at these dates.
    pub(super) fn holding(problem: &'a Problem<'a>, plan: &Plan, dates: &Dates) -> Self {
        let mut serial = Self::empty(problem, |id| problem.activities[id].modes);
        serial.network.load(plan, dates);
        serial
            .whole_jobs
            .iter_mut()
            .for_each(|whole_jobs| whole_jobs.note_all(&mut serial.network));
        serial
    }

    /// With the pins, and with the maintenance as soon as can be, which is in its windows.
    pub(super) fn new(problem: &'a Problem<'a>, modes: impl Fn(ActivityId) -> Ids<ModeId>) -> Self {
        let mut serial = Self::empty(problem, &modes);
        let mut pinned: Vec<_> =
            problem.terminals.iter().filter_map(|&id| Some((problem.pin(id)?, id))).collect();
        // Those with no choice of machine must not find theirs taken, and the longest of a load makes room for the others.
        let in_oven = |id| problem.cargo(modes(id).first()).map(|_| problem.shortest(id));
        pinned.sort_by_key(|&(start, id)| (modes(id).len() > 1, start, Reverse(in_oven(id))));
        for id in pinned.into_iter().map(|(_, id)| id).chain(problem.task_order().iter().copied()) {
            let modes = serial.in_a_pinned_load(id, modes(id)).map_or(modes(id), Ids::only);
            serial.whole_jobs.iter_mut().for_each(|whole_jobs| whole_jobs.narrow(id, modes));
            serial.add(id, modes, Time::ZERO);
        }
        serial
    }

    /// The mode in which a pinned activity fits into a load that starts at its pin. That leaves the other ovens to other pins.
    fn in_a_pinned_load(&self, id: ActivityId, modes: Ids<ModeId>) -> Option<ModeId> {
        let (network, problem) = (&self.network, self.network.problem);
        let start = problem.pin(id).filter(|_| problem.has_ovens() && !problem.has_staffing)?;
        let joined = |mode: ModeId| {
            let oven = problem.cargo(mode).and(problem.modes[mode].machine)?;
            let &leader = network.lane(oven).get(network.place_at(oven, start))?;
            network.span_with(leader, mode, start).filter(|_| network.node(leader).start == start)
        };
        modes.iter().find(|&mode| {
            joined(mode)
                .is_some_and(|span| span.0 == start && span.1 <= problem.activities[id].deadline)
        })
    }

    /// From now on these activities go where they end soonest, as urgent ones do. They no longer wait to spare a machine or a crew.
    pub(super) fn hastening(mut self, is_meant: impl Fn(ActivityId) -> bool) -> Self {
        self.network.problem.ids().iter().for_each(|id| self.is_urgent[id] |= is_meant(id));
        self
    }

    /// The same for all activities, and no gap is passed over.
    pub(super) fn in_haste(self) -> Self {
        Self { most_places: usize::MAX, ..self.hastening(|_| true) }
    }

    /// With the activities of `plan`, or only the urgent ones, each in its mode and from its start on.
    fn like(
        problem: &'a Problem<'a>,
        plan: &Plan,
        starts: &Table<ActivityId, Time>,
        turn: impl Fn(ActivityId) -> Time,
        only_urgent: bool,
    ) -> Self {
        let (kept, mut order) = (|id| Ids::only(plan.modes[id]), plan.order.clone());
        let mut serial = Self::new(problem, kept);
        serial.delay_tasks(|id| starts[id]);
        order.retain(|&id| serial.is_urgent[id] || !only_urgent);
        order.sort_by_key(|&id| turn(id));
        order.into_iter().for_each(|id| serial.add(id, kept(id), starts[id]));
        serial
    }

    /// Adds an activity no sooner than `from`, unless it is in. One that fits nowhere stays out.
    pub(super) fn add(&mut self, id: ActivityId, modes: Ids<ModeId>, from: Time) {
        let (problem, network, is_urgent) =
            (self.network.problem, &mut self.network, self.is_urgent[id]);
        if network.node(id).is_in() {
            return;
        }
        if let Some(whole_jobs) = &mut self.whole_jobs {
            return whole_jobs.add(network, id, from, is_urgent);
        }
        let (on_machines, in_crews) = &mut self.floors[usize::from(is_urgent)];
        let machines = modes.iter().filter_map(|mode| problem.modes[mode].machine);
        let needs = problem.modes[modes.first()].needs;
        let is_sure =
            !problem.has_staffing || modes.iter().all(|mode| problem.modes[mode].needs == needs);
        let crews = problem.needs[needs].iter().filter(|_| is_sure).map(|&(crew, _)| crew);
        let soonest =
            machines.clone().map(|machine| on_machines[machine]).min().unwrap_or_default();
        let floor = crews.clone().map(|crew| in_crews[crew]).fold(soonest, Time::max);
        let is_placed = problem.pin(id).is_some() || problem.tasks.contains(id);
        let (ready, began) = (
            network.job_ready(id).max(from).max(if is_placed { from } else { floor }),
            network.work,
        );
        let thrift = Insertion::first_thrift(problem, is_urgent);
        let insertion =
            Insertion { from, thrift, most_places: self.most_places, ..Insertion::FIRST_GAP };
        _ = Insertion { from: ready, ..insertion }.insert(network, id, modes)
            || insertion.by_force().insert(network, id, modes);
        network.commit();
        if network.work - began > (MOST_WORK / problem.size() as u64).max(LEAST_WORK) {
            let passed = (network.node(id).start - ready).max(Time::ZERO);
            let floor = floor + problem.dates.member(problem.dates.floor(passed * 0.5));
            machines.for_each(|machine| on_machines[machine] = on_machines[machine].max(floor));
            crews.for_each(|crew| in_crews[crew] = in_crews[crew].max(floor));
        }
    }

    /// Moves each task of maintenance towards the start that is wanted for it, as far as its window allows.
    pub(super) fn delay_tasks(&mut self, wanted: impl Fn(ActivityId) -> Time) {
        let (problem, network) = (self.network.problem, &mut self.network);
        for &id in problem.task_order().iter().rev().filter(|&&id| problem.pin(id).is_none()) {
            let (mark, node, deadline) =
                (network.mark(), *network.node(id), problem.activities[id].deadline);
            let from = wanted(id).min(problem.latest_start(node.mode, deadline));
            if node.is_in() && from > node.start {
                network.remove(id);
                let insertion = Insertion { from, ..Insertion::FIRST_GAP };
                let is_moved = network.settle(insertion.limit)
                    && insertion.insert(network, id, Ids::only(node.mode));
                if !is_moved || network.node(id).end > deadline {
                    network.undo(mark);
                } else if problem.is_tied() {
                    network.fix(id);
                }
                network.commit();
            }
        }
    }

    pub(super) fn plan(mut self) -> Plan {
        let problem = self.network.problem;
        // What could follow nothing at its turn may find a place behind what has come since.
        let left_out = |network: &Network<'_>| {
            Vec::from_iter(problem.order.iter().copied().filter(|&id| !network.node(id).is_in()))
        };
        let mut before = usize::MAX;
        for _ in 0..if problem.forbids_changes() { RETRIES } else { 0 } {
            let out = left_out(&self.network);
            if std::mem::replace(&mut before, out.len()) == out.len() {
                break;
            }
            out.into_iter().for_each(|id| self.add(id, problem.activities[id].modes, Time::ZERO));
        }
        self.network.earliest_plan().0
    }
}

/// All activities by the least `key` of their own and of all that wait for them, job by job.
pub(super) fn by_least<K: Ord + Copy>(
    problem: &Problem<'_>,
    key: impl Fn(ActivityId) -> K,
) -> Vec<ActivityId> {
    let mut keys: Table<ActivityId, _> =
        problem.activities.ids().iter().map(|id| (key(id), problem.activities[id].job)).collect();
    for &id in problem.order.iter().rev() {
        keys[id] = problem.successors[id].iter().map(|&next| keys[next]).fold(keys[id], Ord::min);
    }
    for lag in problem.lags.all().iter().filter(|lag| problem.watched(lag.to.activity).is_some()) {
        keys[lag.to.activity] = keys[lag.from.activity];
    }
    let mut order = problem.order.clone();
    order.sort_by_key(|&id| keys[id]);
    order
}

/// Jobs by their pins and deadlines, and then by their due dates, each activity where it ends soonest.
pub(super) fn by_due_date(
    problem: &Problem<'_>,
    deadline: impl Fn(ActivityId) -> Time,
    due: impl Fn(ActivityId) -> Time,
) -> Plan {
    let modes = |id: ActivityId| problem.activities[id].modes;
    let mut serial = Serial::new(problem, modes);
    // Jobs that stand on machines or must go on soon come first, and then frozen work.
    let settled =
        |id| problem.work_of(id).filter(|_| problem.flow.has_any).map(|work| work.settled());
    let turn = |id| {
        settled(id).and_then(|own| {
            if own.vacates.is_empty() && own.start_by.is_none() { own.rank } else { Some(0) }
        })
    };
    let key = |id| {
        (
            turn(id).unwrap_or(u32::MAX),
            problem.pin(id).is_none(),
            problem.pin(id).unwrap_or_else(|| deadline(id)),
            due(id),
        )
    };
    for id in by_least(problem, key) {
        let waits = problem.forbids_changes()
            && !problem.is_tied()
            && problem.predecessors[id].iter().any(|&other| !serial.network.node(other).is_in());
        if !waits {
            serial.add(id, modes(id), Time::ZERO);
        }
    }
    serial.plan()
}

/// The urgent activities in the modes of `witness` and at these starts, and the others by their due dates.
pub(super) fn around_urgent(
    problem: &Problem<'_>,
    witness: &Plan,
    starts: &Table<ActivityId, Time>,
    due: impl Fn(ActivityId) -> Time,
) -> Plan {
    let mut serial = Serial::like(problem, witness, starts, |id| starts[id], true);
    by_least(problem, due)
        .into_iter()
        .for_each(|id| serial.add(id, problem.activities[id].modes, Time::ZERO));
    serial.plan()
}

/// Each activity in its mode of `plan`, in the first gap from its start on. They pick by rising `turn`.
pub(crate) fn near(
    problem: &Problem<'_>,
    plan: &Plan,
    starts: &Table<ActivityId, Time>,
    turn: impl Fn(ActivityId) -> Time,
) -> Plan {
    Serial::like(problem, plan, starts, turn, false).plan()
}

/// `plan`, or if it misses a pin, a window or a deadline, one in its modes and its order that gives
/// those the first pick.
pub(crate) fn repair(problem: &Problem<'_>, plan: Plan) -> Plan {
    if plan.cost.overrun == Time::ZERO {
        return plan;
    }
    let dates = plan.dates(problem);
    let modes = |id| {
        if problem.pin(id).is_some() {
            problem.activities[id].modes
        } else {
            Ids::only(plan.modes[id])
        }
    };
    let (mut serial, mut order) = (Serial::new(problem, modes), plan.order.clone());
    serial.delay_tasks(|id| dates.starts[id]);
    order.sort_by_key(|&id| (!serial.is_urgent[id], dates.starts[id]));
    for id in order {
        // A load must wait for all its work.
        let waits = leader_of(&plan.leaders, id).is_some()
            && !serial.is_urgent[id]
            && dates.starts[id].is_finite();
        serial.add(id, modes(id), if waits { dates.starts[id] } else { Time::ZERO });
    }
    let repaired = serial.plan();
    std::cmp::min_by_key(plan, repaired, |plan| plan.cost)
}
