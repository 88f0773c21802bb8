//! The modes that are taken must leave no machine, group or crew more work than it has open time.
//!
//! The open time is that between the heads and tails that need no decision. So each constraint is
//! linear in the modes, and its explanations name no date.

use std::sync::Arc;

use super::pace::Pace;
use crate::bound::{Calendars, OpenTime, Supply, pools};
use crate::cp::literal::{Literal, Var};
use crate::cp::trail::{Cause, Conflict, EventId, LinkId, Trail};
use crate::cp::variables::Variables;
use crate::problem::{ActivityId, MachineId, Problem, Table};

/// Beside single machines, so many groups are watched.
const MOST_GROUPS: usize = 8;

/// What one activity may add to the work of some machines.
struct Share {
    activity: ActivityId,
    /// The most that it takes at a time.
    units: usize,
    /// The variable of each mode and the work that it adds, the least first.
    modes: Vec<(Var, f64)>,
}

impl Share {
    /// The least work that it adds, if `holds` tells what is known.
    #[inline]
    fn least(&self, holds: impl Fn(Literal) -> bool) -> f64 {
        self.modes.iter().find(|(mode, _)| !holds(!mode.is_true())).map_or(0.0, |&(_, work)| work)
    }
}

#[derive(Clone)]
struct Workload {
    shares: Arc<[Share]>,
    /// The maintenance, with its units. It counts once it must lie among the others.
    tasks: Arc<[(ActivityId, usize)]>,
    calendars: Calendars,
    /// It only ever falls, and only while no decision stands.
    room: f64,
    pace: Pace,
}

#[derive(Clone)]
pub(super) struct Workloads<'a> {
    all: Table<LinkId, Workload>,
    open: OpenTime<'a>,
}

impl<'a> Workloads<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, variables: &Variables) -> Self {
        let open = OpenTime::new(problem);
        let workload = |supply: Supply| {
            let share = |activity: ActivityId| {
                let work = |id| {
                    let (units, length) = supply.load(problem, id);
                    (variables.modes[id], length.as_f64() * units as f64)
                };
                let mut modes: Vec<_> =
                    problem.activities[activity].modes.iter().map(work).collect();
                let units = problem.activities[activity]
                    .modes
                    .iter()
                    .map(|id| supply.load(problem, id).0)
                    .max()?;
                modes.sort_by(|a, b| a.1.total_cmp(&b.1));
                modes.last().is_some_and(|&(_, most)| most > 0.0).then_some(Share {
                    activity,
                    units,
                    modes,
                })
            };
            let (tasks, shares): (Vec<_>, Vec<_>) = problem
                .ids()
                .iter()
                .filter_map(share)
                .partition(|share| problem.tasks.contains(share.activity));
            Workload {
                shares: shares.into(),
                tasks: tasks.iter().map(|task| (task.activity, task.units)).collect(),
                calendars: open.calendars(&supply),
                room: f64::INFINITY,
                pace: Pace::default(),
            }
        };
        let has_choice = |id: &MachineId| {
            problem.machines[*id].modes.iter().any(|&mode| variables.modes[mode] != Var::ONE)
        };
        let single =
            problem.machines.ids().iter().filter(has_choice).map(|id| Supply::Machines(vec![id]));
        let groups = pools(problem).into_iter().take(MOST_GROUPS).map(|pool| pool.supply);
        Self { all: single.chain(groups).map(workload).collect(), open }
    }

    /// Adds its own to `work`.
    pub(super) fn propagate(
        &mut self,
        problem: &Problem<'_>,
        variables: &Variables,
        trail: &mut Trail,
        work: &mut u64,
    ) -> Result<(), Conflict> {
        for id in self.all.ids().iter() {
            let workload = &mut self.all[id];
            if !workload.pace.is_due(trail.level()) {
                continue;
            }
            if trail.level() == 0 {
                workload.measure(problem, variables, trail, &mut self.open);
            }
            *work += workload.shares.iter().map(|share| share.modes.len() as u64).sum::<u64>();
            let (before, outcome) = (trail.end(), workload.propagate(id, trail));
            workload.pace.record(outcome.is_err() || trail.end() > before);
            outcome?;
        }
        Ok(())
    }

    pub(super) fn explain(
        &self,
        id: LinkId,
        literal: Literal,
        event: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        self.all[id].exceed(Some(-literal.var), event, trail, premises);
    }
}

impl Workload {
    fn measure(
        &mut self,
        problem: &Problem<'_>,
        variables: &Variables,
        trail: &Trail,
        open: &mut OpenTime<'_>,
    ) {
        let is_possible = |&(mode, work): &(Var, f64)| work > 0.0 && !trail.holds(!mode.is_true());
        let possible = self.shares.iter().filter(|share| share.modes.iter().any(is_possible));
        let window =
            |id: ActivityId| (trail.low(variables.starts[id]), trail.range(variables.ends[id]).1);
        let mut windows: Vec<_> = possible
            .flat_map(|share| std::iter::repeat_n(window(share.activity), share.units))
            .collect();
        self.room = self.room.min(self.open_time(problem, &windows, open));
        let Some((from, until)) =
            windows.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        else {
            return;
        };
        let mut serviced = 0.0;
        for &(task, units) in self
            .tasks
            .iter()
            .filter(|&&(task, _)| from <= window(task).0 && window(task).1 <= until)
        {
            windows.extend(std::iter::repeat_n(window(task), units));
            serviced += problem.shortest(task).as_f64() * units as f64;
        }
        if serviced > 0.0 {
            self.room = self.room.min(self.open_time(problem, &windows, open) - serviced);
        }
    }

    /// The most that can be done of work with these windows, one for each unit.
    fn open_time(
        &self,
        problem: &Problem<'_>,
        windows: &[(i64, i64)],
        open: &mut OpenTime<'_>,
    ) -> f64 {
        let (mut heads, mut dues): (Vec<_>, Vec<_>) = windows.iter().copied().unzip();
        heads.sort_unstable();
        dues.sort_unstable();
        let edges = heads.into_iter().zip(dues.into_iter().rev());
        let edges =
            edges.map(|(head, due)| [head, due].map(|date| problem.dates.member(date).as_f64()));
        let count = self.calendars.iter().map(|(_, count)| count).sum();
        open.room(&self.calendars, &edges.take(count).collect::<Vec<_>>())
    }

    fn propagate(&self, id: LinkId, trail: &mut Trail) -> Result<(), Conflict> {
        let total: f64 =
            self.shares.iter().map(|share| share.least(|literal| trail.holds(literal))).sum();
        if total > self.room {
            let mut failure = Vec::new();
            self.exceed(None, trail.end(), trail, &mut failure);
            return Err(trail.fail(failure));
        }
        for share in self.shares.iter() {
            let most = self.room - total + share.least(|literal| trail.holds(literal));
            for &(mode, _) in share.modes.iter().rev().take_while(|&&(_, work)| work > most) {
                trail.set(!mode.is_true(), Cause::Workload(id))?;
            }
        }
        Ok(())
    }

    /// Adds literals from before `moment` under which the work, with the mode `assumed`, is too much.
    /// What it has to spare goes to leaving activities out.
    fn exceed(
        &self,
        assumed: Option<Var>,
        moment: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        let held = |literal: Literal| trail.low_before(literal.var, moment) >= { literal.value };
        let at_root = |literal: Literal| trail.low_at_root(literal.var) >= { literal.value };
        let (mut spare, mut raised) = (-self.room, Vec::new());
        for share in self.shares.iter() {
            if let Some((_, work)) = share.modes.iter().find(|&&(mode, _)| Some(mode) == assumed) {
                spare += work;
                continue;
            }
            let least = share.least(held);
            spare += least;
            raised.extend(
                Some((least - share.least(at_root), least, share)).filter(|&(gain, ..)| gain > 0.0),
            );
        }
        raised.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (gain, least, share) in raised {
            if gain < spare {
                spare -= gain;
            } else if let Some((mode, _)) =
                share.modes.iter().find(|&&(mode, work)| work >= least && held(mode.is_true()))
            {
                premises.push(mode.is_true());
            } else {
                let lighter = share.modes.iter().take_while(|&&(_, work)| work < least);
                premises.extend(lighter.map(|(mode, _)| !mode.is_true()));
            }
        }
    }
}
