//! A problem in which the holes that nothing may cross are activities of their own.
//!
//! An activity that misses a hole by a little ends much later, so under true dates a nearly good
//! plan looks as bad as any. Here the hole is an activity with a window, and is merely a little
//! late. Once no such activity is late, the plan is a true one.

use akers_model::{Calendar, Hole, Time};
use fastrand::Rng;

use super::tabu::{Run, improve};
use crate::plan::Plan;
use crate::problem::{Problem, ResourceId, Table};

/// Holes are pinned up to this many times the last end of the best plan.
const REACH: f64 = 1.25;
/// One move in this many is made at the end, under true dates.
const POLISHING: u64 = 4;

/// The holes to pin, and the calendars without them.
pub(crate) struct Pins {
    calendars: Table<ResourceId, Calendar>,
    windows: Vec<(ResourceId, Time, Time)>,
}

impl Pins {
    /// For as long as a plan as good as `known` can last. `None` if there is nothing to pin, or so
    /// much that it would slow the search.
    pub(crate) fn new(problem: &Problem<'_>, known: &Plan) -> Option<Self> {
        // A pin would stand between an activity and its set-up, and is no hole to those of a crew.
        if problem.has_setups() || !problem.instance.resources().is_empty() {
            return None;
        }
        let horizon = Some(known.last_end(problem) * REACH)
            .filter(|horizon| horizon.is_finite() && !problem.objective.is_sum())?;
        let mut pins = Self { calendars: Table::default(), windows: Vec::new() };
        let mut allowance = 2 * problem.size();
        for resource in problem.resources.values() {
            let holes = resource.calendar.holes_after(Time::ZERO).map_while(Result::ok);
            let holes: Vec<_> =
                holes.take_while(|hole| hole.start() < horizon).take(allowance + 1).collect();
            allowance = allowance.checked_sub(holes.len())?;
            let pauses = resource.modes.iter().any(|&mode| problem.modes[mode].work.can_pause());
            let can_pin = |hole: &Hole| {
                !(resource.modes.is_empty() || (hole.is_crossable() && pauses))
                    && hole.end() > hole.start().max(Time::ZERO)
                    && hole.end() < Time::MAX
            };
            let (pinned, kept): (Vec<_>, Vec<_>) = holes.into_iter().partition(can_pin);
            let id = pins.calendars.push(kept.into_iter().collect());
            pins.windows.extend(
                pinned.into_iter().map(|hole| (id, hole.start().max(Time::ZERO), hole.end())),
            );
        }
        (1..=problem.size()).contains(&pins.windows.len()).then_some(pins)
    }
}

/// The two problems, and the search that goes from one to the other.
pub(crate) struct Pinned<'a> {
    original: &'a Problem<'a>,
    problem: Problem<'a>,
}

impl<'a> Pinned<'a> {
    pub(crate) fn new(original: &'a Problem<'a>, pins: &'a Pins) -> Self {
        Self {
            original,
            problem: original.with_fixed_work(&pins.calendars, pins.windows.iter().copied()),
        }
    }

    /// [`improve`] for the original problem: mostly with pins, and at the end under true dates.
    pub(crate) fn improve(&self, start: &Plan, run: Run<'_>, mut rng: Rng) -> (Plan, u64) {
        let polishing = run.moves / POLISHING;
        let rough = Run { moves: run.moves - polishing, ..run };
        let (rough, made) = improve(&self.problem, self.with_pins(start), rough, rng.fork());
        let (best, more) =
            improve(self.original, self.without_pins(rough), Run { moves: polishing, ..run }, rng);
        (best, made + more)
    }

    /// A plan of the original problem, with each pin where its hole lies.
    fn with_pins(&self, plan: &Plan) -> Plan {
        let (mut ends, mut modes, mut order) =
            (plan.dates(self.original).ends, plan.modes.clone(), plan.order.clone());
        for pin in self.problem.ids().after(self.original.ids().last()).iter() {
            ends.push(self.problem.activities[pin].deadline);
            modes.push(self.problem.activities[pin].modes.first());
            order.push(pin);
        }
        order.sort_by_key(|&id| ends[id]);
        Plan::new(&self.problem, order, modes)
    }

    fn without_pins(&self, Plan { mut order, modes, .. }: Plan) -> Plan {
        order.retain(|&id| id <= self.original.ids().last());
        Plan::new(
            self.original,
            order,
            self.original.activities.ids().iter().map(|id| modes[id]).collect(),
        )
    }
}
