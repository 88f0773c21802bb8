//! Which jobs go first under a sum, decided in a shop whose machines never wait for each other.
//!
//! There every machine takes the jobs in one order, and a job ends a tail after the machine that
//! is slowest for it. That is customer order scheduling (Leung, Li and Pinedo, 2005, "Order
//! scheduling in an environment with dedicated resources in parallel"). It sees which jobs must
//! give way on a machine that lags, and moving one job there touches only the jobs that it passes.
//! The order is annealed, and then dispatched.

mod curves;

use std::ops::Range;

use akers_model::Time;
use fastrand::Rng;

use crate::construct::dispatch;
use crate::plan::Plan;
use crate::problem::{ActivityId, Id, MachineId, Problem, Table, Term, time};
use crate::timing::Alone;
pub(crate) use curves::CapacityCurves;

/// A job passes up to so many others in one step. Each order of magnitude between is as likely.
const REACH: (f64, f64) = (10.0, 500.0);
/// In activities of the mean length: what each is taken to wait for its machine, and the delay of a
/// job that a step accepts at first.
const WAIT: f64 = 0.7;
const FIRST_TEMPERATURE: f64 = 3.0;
/// Dispatching an activity takes about as long as dating so many loads.
const WORK_PER_DISPATCH: u64 = 30;
/// A unit of time beyond a deadline counts for this much.
const OVERRUN: f64 = 1000.0;
/// How far a long tail brings an activity forward among the ranks, for each dispatch.
const LEADS: [f64; 3] = [0.0, 0.4, 0.8];

/// An activity on its machine.
#[derive(Clone, Copy)]
struct Load {
    machine: MachineId,
    work: f32,
    /// With its own, all that the machine does for the jobs that go first.
    after: f32,
    /// In marks.
    tail: f32,
}

/// A job in the order.
#[derive(Clone)]
struct Entry {
    loads: Range<usize>,
    last: ActivityId,
    /// The mark at which it would end alone.
    alone: f32,
    cost: f64,
    /// A bit for each of its machines. Beyond 64 they share bits.
    machines: u64,
}

pub(crate) struct Fluid<'a> {
    problem: &'a Problem<'a>,
    curves: &'a CapacityCurves,
    loads: Vec<Load>,
    order: Vec<Entry>,
    /// What a step adds to the work before the jobs that are passed, and before the one that moves.
    for_others: Table<MachineId, f32>,
    for_own: Table<MachineId, f32>,
    /// A real job may end so many marks later. Its cost is taken there too, which rewards a margin.
    margin: f32,
    /// What each activity is taken to wait for its machine.
    wait: f64,
    /// How many loads have been dated.
    pub(crate) work: u64,
}

impl<'a> Fluid<'a> {
    /// In the order of due dates. `margin` is in activities of the mean length.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        (plan, curves): (&Plan, &'a CapacityCurves),
        alone: &Alone,
        margin: f64,
    ) -> Self {
        let none = problem.machines.map(|_| 0.0);
        let mut fluid = Self {
            problem,
            curves,
            loads: Vec::new(),
            order: Vec::new(),
            for_others: none.clone(),
            for_own: none.clone(),
            margin: (margin * curves.mean_length * curves.pace) as f32,
            wait: curves.mean_length * WAIT,
            work: 0,
        };
        let (mut jobs, mut sums, ends) = (problem.jobs.clone(), none, plan.dates(problem).ends);
        jobs.sort_by_key(|job| {
            let last = &problem.activities[job.last()];
            last.term.and_then(Term::due).unwrap_or(ends[job.last()]).min(last.deadline)
        });
        for job in jobs {
            let (first, mut machines, wait) = (fluid.loads.len(), 0, fluid.wait);
            let modes = job.iter().map(|id| &problem.modes[plan.modes[id]]);
            let mut tail: f64 =
                modes.clone().map(|mode| mode.work.duration().as_f64() + wait).sum();
            for mode in modes {
                let work = mode.work.duration().as_f64();
                tail -= work + wait;
                let Some(machine) = mode.machine else { continue };
                sums[machine] += work as f32;
                machines |= 1 << (machine.index() % 64);
                let (work, after, tail) = (work as f32, sums[machine], (tail * curves.pace) as f32);
                fluid.loads.push(Load { machine, work, after, tail });
            }
            let (last, loads) = (job.last(), first..fluid.loads.len());
            let entry =
                Entry { loads, last, alone: curves.mark(alone.ends[last]), cost: 0.0, machines };
            fluid.order.push(Entry { cost: fluid.cost(&entry, &fluid.for_own), ..entry });
        }
        fluid
    }

    /// What a job costs with so much more work before it.
    #[inline(always)]
    fn cost(&self, entry: &Entry, more: &Table<MachineId, f32>) -> f64 {
        let mut mark = entry.alone;
        for load in &self.loads[entry.loads.clone()] {
            let end = self.curves.done(load.machine, load.after + more[load.machine]) + load.tail;
            mark = if end > mark { end } else { mark };
        }
        let at = |mark| {
            let penalty = self.problem.penalty(entry.last, self.curves.date(mark));
            penalty.cost + OVERRUN * penalty.overrun
        };
        at(mark) + at(mark + self.margin)
    }

    /// Moves a random job to its best place on one side, unless that is too much worse for `heat`,
    /// which falls from 1 to 0.
    pub(crate) fn step(&mut self, heat: f64, rng: &mut Rng) {
        let (from, is_later) = (rng.usize(..self.order.len()), rng.bool());
        let room = if is_later { self.order.len() - 1 - from } else { from };
        let reach = ((REACH.0 * (REACH.1 / REACH.0).powf(rng.f64())) as usize).min(room);
        let place = |offset: usize| if is_later { from + offset } else { from - offset };
        let (entry, sign) = (self.order[from].clone(), if is_later { 1.0 } else { -1.0 });
        add(&mut self.for_others, &self.loads[entry.loads.clone()], -sign);

        let weight = self.problem.activities[entry.last].term.map_or(1.0, Term::weight);
        let allowed = -heat * FIRST_TEMPERATURE * weight * self.curves.mean_length * rng.f64().ln();
        let distance = self.best_distance(&entry, (1..=reach).map(place), sign, allowed);
        self.for_own.values_mut().fill(0.0);
        for offset in 1..=distance {
            self.pass(&entry, place(offset), sign);
            self.order.swap(place(offset - 1), place(offset));
        }
        self.order[place(distance)].cost = self.cost(&entry, &self.for_own);
        self.loads[entry.loads]
            .iter_mut()
            .for_each(|load| load.after += self.for_own[load.machine]);
        self.for_own.values_mut().fill(0.0);
        self.for_others.values_mut().fill(0.0);
    }

    /// How many of `places` a job should pass, for a rise in cost below `allowed`. `sign` is
    /// positive if they lie later.
    #[inline]
    fn best_distance(
        &mut self,
        entry: &Entry,
        places: impl Iterator<Item = usize>,
        sign: f32,
        allowed: f64,
    ) -> usize {
        let (is_later, mut best) = (sign > 0.0, (allowed, 0));
        let (mut others, mut own) = (-entry.cost, entry.cost);
        for (distance, other) in (1..).zip(places.map(|place| &self.order[place])) {
            self.work += 1;
            if other.machines & entry.machines != 0 {
                self.work += (other.loads.len() + entry.loads.len()) as u64;
                add(&mut self.for_own, &self.loads[other.loads.clone()], sign);
                // What costs nothing gains nothing.
                if !is_later || other.cost > 0.0 {
                    others += self.cost(other, &self.for_others) - other.cost;
                }
                if is_later || own > 0.0 {
                    own = self.cost(entry, &self.for_own);
                }
            }
            // A job that can wait for free makes room for others.
            if others + own < best.0 || (others + own == best.0 && is_later) {
                best = (others + own, distance);
            } else if !is_later && others > best.0 {
                break;
            }
        }
        best.1
    }

    /// Dates the job at `place` for `entry` having passed it.
    fn pass(&mut self, entry: &Entry, place: usize, sign: f32) {
        let other = &self.order[place];
        if other.machines & entry.machines != 0 {
            self.work += other.loads.len() as u64;
            let (cost, loads) =
                (self.cost(other, &self.for_others), &mut self.loads[other.loads.clone()]);
            add(&mut self.for_own, loads, sign);
            loads.iter_mut().for_each(|load| load.after += self.for_others[load.machine]);
            self.order[place].cost = cost;
        }
    }

    /// The best of a few ways to dispatch the jobs in this order; only the first, if `stop` says so.
    pub(crate) fn plan(&mut self, stop: &dyn Fn() -> bool) -> Plan {
        self.work += WORK_PER_DISPATCH * (LEADS.len() * self.problem.size()) as u64;
        let plans = LEADS[1..].iter().take_while(|_| !stop()).map(|&lead| self.dispatched(lead));
        plans.fold(self.dispatched(LEADS[0]), |best, plan| {
            std::cmp::min_by_key(best, plan, |plan| plan.cost)
        })
    }

    fn dispatched(&self, lead: f64) -> Plan {
        let (problem, mut now) = (self.problem, 0.0);
        let (mut ranks, count) =
            (problem.per_activity(Time::ZERO), problem.machines.values().len());
        for entry in &self.order {
            let work: f32 = self.loads[entry.loads.clone()].iter().map(|load| load.work).sum();
            now += f64::from(work) / count as f64;
            problem.chain_of(entry.last).iter().rev().fold(0.0, |tail, id| {
                ranks[id] = time(now - lead * tail);
                tail + problem.shortest(id).as_f64() + self.wait
            });
        }
        dispatch(problem, |id| ranks[id])
    }
}

#[inline(always)]
fn add(work: &mut Table<MachineId, f32>, loads: &[Load], sign: f32) {
    loads.iter().for_each(|load| work[load.machine] += sign * load.work);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::random_plan;
    use crate::support::{cases, flexible_cases};

    #[test]
    fn steps_keep_the_loads_and_costs_true_and_cold_ones_raise_no_cost() {
        let (mut rng, mut lowered) = (Rng::with_seed(1), 0);
        for case in cases(61, 160, 12, 4).chain(flexible_cases(62, 80, 12, 4)) {
            let instance = case.instance();
            let problem = Problem::new(&instance);
            let plan = random_plan(&problem, &mut rng);
            let is_usable = problem.objective.is_sum() && plan.cost.is_finite();
            let Some(alone) = problem.run_alone().ok().filter(|_| is_usable) else { continue };
            let curves = CapacityCurves::new(&problem, &plan, &alone).unwrap();
            let mut fluid = Fluid::new(&problem, (&plan, &curves), &alone, 1.0);
            let total = |fluid: &Fluid<'_>| fluid.order.iter().map(|entry| entry.cost).sum::<f64>();
            let before = total(&fluid);
            (0..100).for_each(|_| fluid.step(0.0, &mut rng));
            assert!(total(&fluid) <= before * (1.0 + 1e-9), "{case:?}");
            lowered += usize::from(total(&fluid) < before);

            (0..100).for_each(|_| fluid.step(1.0, &mut rng));
            let mut sums = problem.machines.map(|_| 0.0);
            for load in fluid.order.iter().flat_map(|entry| &fluid.loads[entry.loads.clone()]) {
                sums[load.machine] += load.work;
                assert!(
                    (load.after - sums[load.machine]).abs() <= 1e-4 * load.after.max(1.0),
                    "{case:?}"
                );
            }
            let plan = fluid.plan(&|| false);
            assert!(
                plan.cost == Plan::new(&problem, plan.order.clone(), plan.modes).cost,
                "{case:?}"
            );
        }
        assert!(lowered > 60, "{lowered}");
    }
}
