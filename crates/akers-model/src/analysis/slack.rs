//! The backward pass of the critical path method, through the calendars.

use std::collections::HashMap;

use akers_availability::Staged;

use super::Analysis;
use super::duties::Duty;
use crate::{OperationId, Phase, Time};

/// Where the latest start of two stages does not do, one that does is sought by halving, so many times.
const MOST_HALVINGS: usize = 24;

/// Some work's set-up, its start, or the instant at which it takes its needs after a `prepare` that has others.
type Step = (OperationId, Phase);

/// What waits for an operation: another, after its wait or without, or the set-up for another.
#[derive(Clone, Copy)]
enum Follower {
    AfterWait(OperationId),
    OnResource(Step),
    OnMachine(OperationId),
}

/// A valid schedule with the same orders, in which one step after another is moved as late as it can be.
struct Latest<'a, 'b> {
    analysis: &'a Analysis<'b>,
    followers: HashMap<Step, Vec<Follower>>,
    moved: HashMap<Step, Time>,
}

impl Analysis<'_> {
    pub(super) fn all_slacks(&self) -> Vec<Vec<Time>> {
        let (shop, last_end) = (self.shop, self.schedule.makespan());
        let all = shop.operation_order().into_iter().chain(shop.tasks().map(|(id, _)| id));
        let mut order: Vec<_> = all
            .flat_map(|id| {
                let setup = self.duties.setup(id).map(|_| (id, Phase::Setup));
                setup.into_iter().chain([(id, Phase::Work)])
            })
            .collect();
        // Whatever waits for either of two stages starts no sooner than the second, even if the first starts before it.
        order.sort_by_cached_key(|&(id, phase)| {
            let placed = self.placed(id).2;
            match (self.duties.setup(id).filter(|_| phase == Phase::Setup), self.duties.stages(id))
            {
                (Some(setup), _) => (setup.start, setup.end),
                (None, [first, _]) => (first.end, first.start),
                _ => (placed.start(), placed.end()),
            }
        });
        let mut latest =
            Latest { analysis: self, followers: self.followers(&order), moved: HashMap::new() };
        for &(id, phase) in order.iter().rev() {
            match self.duties.setup(id).filter(|_| phase == Phase::Setup) {
                Some(setup) => latest.move_setup(id, setup),
                None => latest.move_work(id, last_end),
            }
        }
        let mut slacks = vec![Vec::new(); shop.jobs.len()];
        self.schedule
            .placements()
            .for_each(|(id, placed)| slacks[id.job()].push(latest.start(id) - placed.start()));
        slacks
    }

    /// Those beside the next of its job.
    fn followers(&self, order: &[Step]) -> HashMap<Step, Vec<Follower>> {
        let mut followers = HashMap::<_, Vec<_>>::new();
        let mut link = |step, follower| followers.entry(step).or_default().push(follower);
        self.shop
            .precedences
            .iter()
            .for_each(|pair| link((pair.before, Phase::Work), Follower::AfterWait(pair.after)));
        for lane in &self.lanes {
            let ids = lane.iter().filter(|booking| !booking.is_setup).map(|booking| booking.id);
            let pairs = ids.clone().zip(ids.skip(1));
            pairs.for_each(|(id, next)| link((id, Phase::Work), Follower::OnMachine(next)));
        }
        let ranked = order.iter().take_while(|_| !self.holds.is_empty());
        let ranks: HashMap<_, _> = ranked.enumerate().map(|(rank, &(id, _))| (id, rank)).collect();
        for holds in self.holds.chunk_by(|a, b| a.member == b.member) {
            // Units go to whoever needs them next, those that have been free longest first.
            let capacity = self.shop.member_capacity(holds[0].member);
            let mut pool: Vec<(_, _, Option<Step>)> = vec![(Time::ZERO, capacity, None)];
            let mut holds: Vec<_> = holds.iter().filter(|hold| hold.start < hold.end).collect();
            holds.sort_by_key(|hold| (hold.start, hold.end, ranks[&hold.operation]));
            for hold in holds {
                let (step, mut wanted) = ((hold.operation, hold.phase), hold.units);
                while let Some((_, units, holder)) = pool.first_mut().filter(|_| wanted > 0) {
                    let taken = wanted.min(*units);
                    (wanted, *units) = (wanted - taken, *units - taken);
                    if let Some(holder) = holder.filter(|holder| holder.0 != hold.operation) {
                        link(holder, Follower::OnResource(step));
                    }
                    pool.retain(|&(_, units, _)| units > 0);
                }
                pool.insert(
                    pool.partition_point(|&(free, ..)| free <= hold.end),
                    (hold.end, hold.units, Some(step)),
                );
            }
        }
        followers
    }

    /// The latest end of `id` from which its machine is set up for `next` by `limit`.
    fn before_setup(&self, (id, next): (OperationId, OperationId), limit: Time) -> Time {
        let (shop, machine) = (self.shop, self.shop.machine(self.placed(id).1));
        let Some(table) =
            machine.setups.filter(|_| shop.takes_setup(next)).map(|table| &shop.setups[table.0])
        else {
            return limit;
        };
        let work = table.work(table.duration(shop.family_of(id), shop.family_of(next)));
        machine.calendar.latest_start(limit, work).unwrap_or_default()
    }

    /// The start and the end of the first stage, as late as lets the two end by their `limits`.
    fn latest_of_two(
        &self,
        id: OperationId,
        stages: [&Duty; 2],
        limits: [Time; 2],
    ) -> Option<[Time; 2]> {
        let staged = Staged {
            machine: self.shop.machine(self.placed(id).1).calendar(),
            calendars: stages.map(|duty| self.duties.calendar(duty.calendar)),
            works: stages.map(|duty| duty.work),
            is_whole: self.ticks.grid().is_some(),
        };
        let fits = |ready| {
            let [start, middle, end] = staged.dates(ready).ok()?;
            (middle <= limits[0] && end <= limits[1]).then_some([start, middle])
        };
        let middle = staged.calendars[1].latest_start(limits[1], staged.works[1]).ok()?;
        let mut high =
            staged.calendars[0].latest_start(middle.min(limits[0]), staged.works[0]).ok()?;
        fits(high).or_else(|| {
            let mut best = [stages[0].start, stages[0].end];
            for _ in 0..MOST_HALVINGS {
                let half = (high - best[0]).as_f64() / 2.0;
                let half = Time::new(if staged.is_whole { half.floor() } else { half }).ok()?;
                if half <= Time::ZERO {
                    break;
                }
                match fits(best[0] + half) {
                    Some(dates) => best = dates,
                    None => high = best[0] + half,
                }
            }
            Some(best)
        })
    }
}

impl Latest<'_, '_> {
    fn of(&self, step @ (id, phase): Step) -> Time {
        self.moved.get(&step).copied().unwrap_or_else(|| {
            let duty = self.analysis.duties.of(id).iter().find(|duty| duty.phase == phase);
            duty.map_or(self.analysis.placed(id).2.start(), |duty| duty.start)
        })
    }

    fn start(&self, id: OperationId) -> Time {
        self.of((id, Phase::Prepare))
    }

    /// When a step must be over, and no later than `own`.
    fn limit(&self, step @ (id, _): Step, own: Time) -> Time {
        let analysis = self.analysis;
        let limits = self.followers.get(&step).into_iter().flatten().map(|&one| match one {
            Follower::AfterWait(next) => self.start(next) - analysis.placed(id).0.wait(),
            Follower::OnResource(next) => self.of(next),
            Follower::OnMachine(next) if analysis.duties.setup(next).is_some() => {
                self.of((next, Phase::Setup))
            }
            Follower::OnMachine(next) => analysis.before_setup((id, next), self.start(next)),
        });
        limits.fold(own, Time::min)
    }

    fn move_setup(&mut self, id: OperationId, setup: &Duty) {
        let limit = self.limit((id, Phase::Setup), self.start(id));
        let start = self.analysis.duties.calendar(setup.calendar).latest_start(limit, setup.work);
        let start =
            start.ok().filter(|&start| start > setup.start && setup.start >= self.analysis.now);
        self.moved.extend(start.map(|start| ((id, Phase::Setup), start)));
    }

    fn move_work(&mut self, id: OperationId, last_end: Time) {
        let (analysis, shop) = (self.analysis, self.analysis.shop);
        let (operation, machine, placed) = analysis.placed(id);
        if operation.has_begun() || operation.start().is_some() || placed.start() < analysis.now {
            return;
        }
        let own = match shop.jobs.get(id.job()) {
            None => shop.maintenance[id.index()].deadline(),
            Some(job) if id.index() + 1 < job.operations().len() => {
                self.start(OperationId::new(id.job(), id.index() + 1)) - operation.wait()
            }
            Some(job) => {
                job.due().unwrap_or(last_end).min(job.deadline().unwrap_or(Time::NEVER))
                    - operation.wait()
            }
        };
        let limit = self.limit((id, Phase::Work), own).max(placed.end());
        let prepared = self.limit((id, Phase::Prepare), limit);
        let start = match analysis.duties.stages(id) {
            [first, second] => analysis.latest_of_two(id, [first, second], [prepared, limit]),
            stages => {
                let (calendar, work) = match stages.first() {
                    Some(only) => (analysis.duties.calendar(only.calendar), only.work),
                    None => (
                        shop.calendar_of(operation, machine),
                        operation.work_of(analysis.schedule.alternative(id, operation)),
                    ),
                };
                calendar.latest_start(prepared, work).ok().map(|start| [start; 2])
            }
        };
        if let Some([start, middle]) = start.filter(|&[start, _]| start > placed.start()) {
            self.moved.extend([((id, Phase::Prepare), start), ((id, Phase::Work), middle)]);
        }
    }
}
