//! The state of a path among movable maintenance, and when one is no better than another.

use akers_availability::NoFit;
use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::Plane;
use crate::backlog::{Backlog, Walker};

/// Where times round, a sum of durations may be too long by this share of the date that it leads to.
const ROUNDING: f64 = 1e-7;

/// A path that has reached a point of the plane.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) from: NodeIndex,
    /// How many intervals of each job are done.
    pub(crate) done: [u32; 2],
    /// When each job's next interval is ready, or when the job has ended. Its later ones are ready
    /// no sooner than both.
    pub(crate) dates: [Time; 2],
    /// Where its backlogs start and stop in a list that the labels of one line share.
    pub(crate) backlogs: [u32; 2],
}

impl Label {
    #[inline]
    pub(crate) fn backlogs<'a>(&self, all: &'a [Backlog]) -> &'a [Backlog] {
        &all[self.backlogs[0] as usize..self.backlogs[1] as usize]
    }

    #[inline]
    pub(crate) fn backlog(&self, all: &[Backlog], machine: u32) -> Option<Backlog> {
        self.backlogs(all).iter().find(|backlog| backlog.machine == machine).copied()
    }

    #[inline]
    pub(crate) fn has_backlog(&self) -> bool {
        self.backlogs[0] < self.backlogs[1]
    }

    #[inline]
    pub(crate) fn now(&self) -> Time {
        self.dates[0].max(self.dates[1])
    }
}

/// Compares the labels of one plane.
pub(crate) struct Dominance<'a> {
    plane: &'a Plane<'a>,
    /// For each job: the intervals on each machine, and the durations before each interval.
    visits: [Vec<Vec<u32>>; 2],
    work_before: [Vec<f64>; 2],
    rounding: f64,
    pub(crate) walker: Walker,
}

impl<'a> Dominance<'a> {
    pub(crate) fn new(plane: &'a Plane<'a>) -> Self {
        let (mut visits, mut work_before) =
            ([(); 2].map(|()| vec![Vec::new(); plane.upkeep.len()]), [vec![0.0], vec![0.0]]);
        for (axis, steps) in plane.steps.iter().enumerate() {
            for (index, step) in steps.iter().enumerate() {
                visits[axis]
                    .get_mut(step.machine as usize)
                    .into_iter()
                    .for_each(|list| list.push(index as u32));
                work_before[axis].push(work_before[axis][index] + step.work.duration().as_f64());
            }
        }
        let rounding = if plane.ticks().grid().is_some() { 0.0 } else { ROUNDING };
        Self { plane, visits, work_before, rounding, walker: Walker::default() }
    }

    /// No path on from `label` needs `machine` sooner, for any interval beyond the point `done`.
    #[inline]
    fn needed(&self, label: &Label, done: [u32; 2], machine: u32) -> Time {
        let by_job = |axis: usize| {
            let (visits, before) = (&self.visits[axis][machine as usize], &self.work_before[axis]);
            match visits.get(visits.partition_point(|&index| index < done[axis])) {
                None => Time::NEVER,
                Some(&next) if next == label.done[axis] => label.dates[axis],
                Some(&next) => {
                    let date = label.dates[axis].as_f64()
                        + (before[next as usize] - before[label.done[axis] as usize]);
                    label.now().max(Time::from(1) * (date - self.rounding * date.max(1.0)))
                }
            }
        };
        by_job(0).min(by_job(1))
    }

    /// Whether `backlog`, on a path at the point `done`, is no worse than `theirs` for whatever follows `label`.
    #[inline]
    pub(crate) fn is_harmless(
        &mut self,
        backlog: Backlog,
        done: [u32; 2],
        label: &Label,
        theirs: Option<Backlog>,
    ) -> Result<bool, NoFit> {
        let Some(upkeep) = self.plane.upkeep_of(backlog.machine) else { return Ok(true) };
        let needed = self.needed(label, done, backlog.machine);
        self.walker.is_no_worse(upkeep, backlog, theirs, needed)
    }

    /// Whether `own`, on the same vertical line and no lower, can do all that `other` can no later.
    #[inline]
    pub(crate) fn dominates(
        &mut self,
        own: &Label,
        other: &Label,
        backlogs: &[Backlog],
    ) -> Result<bool, NoFit> {
        // Unless it is a job's end, the second date of `other` is no limit to intervals that it has not reached.
        let is_ahead =
            own.done[1] > other.done[1] && (other.done[1] as usize + 1) < self.plane.steps[1].len();
        if own.dates[0] > other.dates[0]
            || own.dates[1] > if is_ahead { other.now() } else { other.dates[1] }
        {
            return Ok(false);
        }
        for &backlog in own.backlogs(backlogs) {
            if !self.is_harmless(
                backlog,
                own.done,
                other,
                other.backlog(backlogs, backlog.machine),
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
