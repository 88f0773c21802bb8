//! A problem in which the holes that nothing may cross are activities of their own.
//!
//! An activity that misses a hole by a little ends much later, so under true dates a nearly good
//! plan looks as bad as any. Here the hole is an activity with a window, and is merely a little
//! late. Once no such activity is late, the plan is a true one.

use akers_model::{Calendar, Hole, Time};
use fastrand::Rng;

use super::search;
use crate::plan::Plan;
use crate::problem::{MachineId, Problem, Table};
use crate::search::Run;

/// Holes are softened up to this many times the last end of the best plan.
const REACH: f64 = 1.25;
/// One move in this many is made at the end, under true dates.
const POLISHING: u64 = 4;

/// The holes to soften, and the calendars without them.
pub(crate) struct SoftHoles {
    calendars: Table<MachineId, Calendar>,
    windows: Vec<(MachineId, Time, Time)>,
}

impl SoftHoles {
    /// For as long as a plan as good as `known` can last. `None` if there is nothing to soften, or so
    /// much that it would slow the search.
    pub(crate) fn new(problem: &Problem<'_>, known: &Plan) -> Option<Self> {
        // A soft hole would stand between an activity and its set-up, and is no hole to those of a crew.
        if problem.has_setups() || !problem.instance.resources().is_empty() {
            return None;
        }
        let horizon = Some(known.last_end(problem) * REACH)
            .filter(|horizon| horizon.is_finite() && !problem.objective.is_sum())?;
        let mut soft = Self { calendars: Table::default(), windows: Vec::new() };
        let mut allowance = 2 * problem.size();
        for machine in problem.machines.values() {
            let holes = machine.calendar.holes_after(Time::ZERO).map_while(Result::ok);
            let holes: Vec<_> =
                holes.take_while(|hole| hole.start() < horizon).take(allowance + 1).collect();
            allowance = allowance.checked_sub(holes.len())?;
            let pauses = machine.modes.iter().any(|&mode| problem.modes[mode].work.can_pause());
            let can_soften = |hole: &Hole| {
                !(machine.modes.is_empty() || (hole.is_crossable() && pauses))
                    && hole.end() > hole.start().max(Time::ZERO)
                    && hole.end() < Time::MAX
            };
            let (softened, kept): (Vec<_>, Vec<_>) = holes.into_iter().partition(can_soften);
            let id = soft.calendars.push(kept.into_iter().collect());
            soft.windows.extend(
                softened.into_iter().map(|hole| (id, hole.start().max(Time::ZERO), hole.end())),
            );
        }
        (1..=problem.size()).contains(&soft.windows.len()).then_some(soft)
    }
}

/// The two problems, and the search that goes from one to the other.
pub(crate) struct Softened<'a> {
    original: &'a Problem<'a>,
    problem: Problem<'a>,
}

impl<'a> Softened<'a> {
    pub(crate) fn new(original: &'a Problem<'a>, soft: &'a SoftHoles) -> Self {
        Self {
            original,
            problem: original.with_fixed_work(&soft.calendars, soft.windows.iter().copied()),
        }
    }

    /// [`search`] for the original problem: mostly with soft holes, and at the end under true dates.
    pub(crate) fn search(&self, start: &Plan, run: Run<'_>, mut rng: Rng) -> (Plan, u64) {
        let polishing = run.moves / POLISHING;
        let rough = Run { moves: run.moves - polishing, ..run };
        let (rough, made) = search(&self.problem, self.with_soft_holes(start), rough, rng.fork());
        let (best, more) = search(
            self.original,
            self.without_soft_holes(rough),
            Run { moves: polishing, ..run },
            rng,
        );
        (best, made + more)
    }

    /// A plan of the original problem, with each soft hole in its place.
    fn with_soft_holes(&self, plan: &Plan) -> Plan {
        let (mut ends, mut modes, mut order) =
            (plan.dates(self.original).ends, plan.modes.clone(), plan.order.clone());
        for hole in self.problem.ids().after(self.original.ids().last()).iter() {
            ends.push(self.problem.activities[hole].deadline);
            modes.push(self.problem.activities[hole].modes.first());
            order.push(hole);
        }
        order.sort_by_key(|&id| ends[id]);
        Plan::new(&self.problem, order, modes)
    }

    fn without_soft_holes(&self, Plan { mut order, modes, .. }: Plan) -> Plan {
        order.retain(|&id| id <= self.original.ids().last());
        Plan::new(
            self.original,
            order,
            self.original.activities.ids().iter().map(|id| modes[id]).collect(),
        )
    }
}
