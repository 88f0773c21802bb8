//! Random changes to the front of an activity list, for the annealing.

use fastrand::Rng;

use crate::problem::{ActivityId, ModeId, Problem, Table};

/// How often a change is of a mode, where there is a choice; and how often it takes a whole job along.
const MODE_SHARE: f64 = 0.4;
const JOB_SHARE: f64 = 0.2;
/// A change reaches over up to so many activities for each machine.
const REACH_PER_MACHINE: f64 = 6.0;
/// At 1, each order of magnitude would be as likely as another. Below, the longer ones are likelier.
const REACH_BIAS: f64 = 0.6;

/// A list with one change made to it.
#[derive(Default)]
pub(super) struct Reordering {
    /// What takes the place of as many activities at the front of the list.
    pub(super) front: Vec<ActivityId>,
    /// The modes that the change has replaced.
    replaced: Vec<(ActivityId, ModeId)>,
    moved: Vec<(usize, ActivityId)>,
}

impl Reordering {
    /// Draws a change to `list`, and makes its part in `modes`. False if there is none to make.
    pub(super) fn draw(
        &mut self,
        problem: &Problem<'_>,
        list: &[ActivityId],
        modes: &mut Table<ActivityId, ModeId>,
        rng: &mut Rng,
    ) -> bool {
        self.front.clear();
        self.replaced.clear();
        let reach = (REACH_PER_MACHINE * problem.machines.values().len() as f64)
            .min(list.len() as f64 - 1.0);
        let distance = (reach + 1.0).powf(rng.f64().powf(REACH_BIAS)) as usize;
        if problem.sole_mode(list[0]).is_none() && rng.f64() < MODE_SHARE {
            self.change_mode(problem, &list[..=reach as usize], modes, rng);
            if rng.bool() {
                return true;
            }
        }
        let Some(&other) = list.get(distance) else { return !self.replaced.is_empty() };
        let is_whole_job = rng.f64() < JOB_SHARE;
        if is_whole_job && rng.bool() {
            self.swap_jobs(problem, list, other, modes);
        } else if !self.replaced.is_empty() || rng.bool() {
            self.shift(problem, list, list[0], |place| {
                if is_whole_job {
                    Some(place + distance)
                } else {
                    (place < distance).then_some(distance)
                }
            });
        } else {
            self.shift(problem, list, other, |place| {
                (is_whole_job || place <= distance).then_some(place.saturating_sub(distance))
            });
            if problem.sole_mode(other).is_none() && rng.f64() < MODE_SHARE {
                self.change_mode(problem, &[other], modes, rng);
            }
        }
        let keeps_arcs = problem.instance.precedences().is_empty() || self.keeps_arcs(problem);
        let is_change =
            keeps_arcs && (!self.replaced.is_empty() || self.front != list[..self.front.len()]);
        if !is_change {
            self.undo(modes);
        }
        is_change
    }

    pub(super) fn undo(&mut self, modes: &mut Table<ActivityId, ModeId>) {
        self.replaced.drain(..).rev().for_each(|(id, mode)| modes[id] = mode);
    }

    /// Gives the first of `list` another mode. The next on that machine may get its old one instead.
    fn change_mode(
        &mut self,
        problem: &Problem<'_>,
        list: &[ActivityId],
        modes: &mut Table<ActivityId, ModeId>,
        rng: &mut Rng,
    ) {
        let (old, others) = (modes[list[0]], problem.activities[list[0]].modes);
        let Some(new) =
            others.iter().filter(|&mode| mode != old).nth(rng.usize(..others.len() - 1))
        else {
            return;
        };
        self.replace(list[0], new, modes);
        let displaced = list[1..]
            .iter()
            .find(|&&id| problem.modes[modes[id]].machine == problem.modes[new].machine);
        if let Some(&id) = displaced.filter(|_| rng.bool()) {
            self.put_like(problem, id, old, modes);
        }
    }

    fn replace(&mut self, id: ActivityId, mode: ModeId, modes: &mut Table<ActivityId, ModeId>) {
        self.replaced.push((id, std::mem::replace(&mut modes[id], mode)));
    }

    /// Puts `id` on the machine of `like`, if it can use that.
    fn put_like(
        &mut self,
        problem: &Problem<'_>,
        id: ActivityId,
        like: ModeId,
        modes: &mut Table<ActivityId, ModeId>,
    ) {
        let mut own = problem.activities[id].modes.iter();
        if let Some(mode) = own.find(|&mode| {
            problem.modes[mode].machine == problem.modes[like].machine && mode != modes[id]
        }) {
            self.replace(id, mode, modes);
        }
    }

    /// Takes the activities of the job of `one` to the places that `wanted` gives for theirs, and in
    /// their order. From the first that it gives none, the job stays as it is.
    fn shift(
        &mut self,
        problem: &Problem<'_>,
        list: &[ActivityId],
        one: ActivityId,
        wanted: impl Fn(usize) -> Option<usize>,
    ) {
        let (job, mut stop) = (problem.chain_of(one), 0);
        self.moved.clear();
        for (place, id) in places(problem, list, one) {
            let Some(target) = wanted(place) else { break };
            self.moved.push((target, id));
            stop = stop.max(place.max(target) + 1);
        }
        let last = self.moved.last().map(|&(_, id)| id);
        let mut moved = self.moved.iter().copied().peekable();
        for &id in &list[..stop.min(list.len())] {
            let is_own = job.contains(id);
            if is_own && Some(id) <= last {
                continue;
            }
            while let Some((_, due)) =
                moved.next_if(|&(target, _)| target <= self.front.len() || is_own)
            {
                self.front.push(due);
            }
            self.front.push(id);
        }
        self.front.extend(moved.map(|(_, id)| id));
    }

    /// The job of the first of `list` and that of `other` change places and machines, from their ends.
    fn swap_jobs(
        &mut self,
        problem: &Problem<'_>,
        list: &[ActivityId],
        other: ActivityId,
        modes: &mut Table<ActivityId, ModeId>,
    ) {
        self.moved.clear();
        self.moved.extend(places(problem, list, list[0]));
        let own = self.moved.len();
        self.moved.extend(places(problem, list, other));
        let stop = self.moved.iter().map(|&(place, _)| place + 1).max().unwrap_or_default();
        self.front.extend(&list[..stop]);
        let (count, moved) = (own.min(self.moved.len() - own), std::mem::take(&mut self.moved));
        for (&(here, first), &(there, second)) in
            moved[own - count..own].iter().zip(&moved[moved.len() - count..])
        {
            self.front.swap(here, there);
            let (of_first, of_second) = (modes[first], modes[second]);
            self.put_like(problem, first, of_second, modes);
            self.put_like(problem, second, of_first, modes);
        }
        // Where one job has more left, its activities must stay in their order.
        for job in [list[0], other].map(|id| problem.chain_of(id)) {
            let mut ids = moved.iter().map(|&(_, id)| id).filter(|&id| job.contains(id));
            for id in self.front.iter_mut().filter(|id| job.contains(**id)) {
                *id = ids.next().unwrap_or(*id);
            }
        }
        self.moved = moved;
    }

    /// Whether no activity that has moved comes before one that it waits for, or the other way round.
    fn keeps_arcs(&self, problem: &Problem<'_>) -> bool {
        self.moved.iter().all(|&(_, id)| {
            let (before, after) = self
                .front
                .split_at(self.front.iter().position(|&other| other == id).unwrap_or_default());
            !problem.predecessors[id].iter().any(|other| after.contains(other))
                && !problem.successors[id].iter().any(|other| before.contains(other))
        })
    }
}

/// The activities in `list` of the job of `one`, with their places.
fn places(
    problem: &Problem<'_>,
    list: &[ActivityId],
    one: ActivityId,
) -> impl Iterator<Item = (usize, ActivityId)> {
    let job = problem.chain_of(one);
    let mut is_over = false;
    let own = list
        .iter()
        .copied()
        .enumerate()
        .take_while(move |&(_, id)| !std::mem::replace(&mut is_over, id == job.last()));
    own.filter(move |&(_, id)| job.contains(id))
}
