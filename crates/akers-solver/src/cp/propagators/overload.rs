//! Overload checking: a machine must have the open time for what has to run in any window.
//!
//! Orders between pairs cannot count, so without this a busy machine is refuted one permutation
//! at a time. The test is Jackson's preemptive schedule, as in the lower bound.

use super::pace::Pace;
use crate::bound::{Load, Preemptive};
use crate::cp::literal::{Literal, Var};
use crate::cp::trail::{Conflict, Trail};
use crate::cp::variables::Variables;
use crate::problem::{MachineId, ModeId, Problem, Table};

/// Checking one activity takes about as long as this many edges.
const WORK_PER_LOAD: usize = 50;

#[derive(Clone)]
pub(super) struct Overload {
    paces: Table<MachineId, Pace>,
    relaxation: Preemptive,
}

impl Overload {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        Self { paces: problem.machines.map(|_| Pace::default()), relaxation: Preemptive::default() }
    }

    /// Adds its own to `work`.
    #[inline]
    pub(super) fn propagate(
        &mut self,
        problem: &Problem<'_>,
        variables: &Variables,
        trail: &mut Trail,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        for machine in problem.machines.ids().iter() {
            if !self.paces[machine].is_due(trail.level()) {
                continue;
            }
            *work += (problem.machines[machine].modes.len() * WORK_PER_LOAD) as u64;
            let failure = self.check(problem, machine, variables, trail);
            self.paces[machine].record(failure.is_some());
            failure.map_or(Ok(()), |literals| Err(trail.fail(literals)))?;
        }
        Ok(())
    }

    /// That some activities all start in a window and end before its end, which is too soon.
    fn check(
        &mut self,
        problem: &Problem<'_>,
        machine: MachineId,
        variables: &Variables,
        trail: &Trail,
    ) -> Option<Vec<Literal>> {
        let is_taken = |&&mode: &&ModeId| trail.holds(variables.modes[mode].is_true());
        let taken = problem.machines[machine].modes.iter().filter(is_taken);
        let (dates, modes) = (problem.dates, taken.map(|&mode| &problem.modes[mode]));
        let release = |id| dates.member(trail.low(variables.starts[id]));
        let grain = Preemptive::grain(problem, machine, || {
            modes.clone().map(|mode| release(mode.activity)).max().unwrap_or_default()
        });
        let loads = modes.clone().map(|mode| Load {
            id: mode.activity,
            release: grain.down(release(mode.activity)),
            length: grain.down(mode.work.duration()),
            due: dates.member(trail.range(variables.ends[mode.activity]).1),
        });
        let (end, critical) =
            self.relaxation.overload((problem.machines[machine].calendar, grain), loads)?;
        let (from, until) =
            (dates.floor(critical.clone().map(|load| load.release).min()?), dates.floor(end) - 1);
        let window = |load: Load| {
            let ends_in_time = end.is_finite().then(|| variables.ends[load.id].at_most(until));
            let mode = variables.mode(problem, load.id, trail).map(|mode| variables.modes[mode]);
            let is_here = mode.filter(|&mode| mode != Var::ONE).map(Var::is_true);
            ends_in_time
                .into_iter()
                .chain([variables.starts[load.id].at_least(from)])
                .chain(is_here)
        };
        Some(critical.flat_map(window).collect())
    }
}
