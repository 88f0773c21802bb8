//! The backward pass of the critical path method, through the calendars.

use std::collections::HashMap;

use super::Analysis;
use crate::{OperationId, Time};

/// What waits for an operation: another, after its wait or without, or the set-up for another.
#[derive(Clone, Copy)]
enum Follower {
    AfterWait(OperationId),
    OnResource(OperationId),
    OnMachine(OperationId),
}

impl Analysis<'_> {
    pub(super) fn all_slacks(&self) -> Vec<Vec<Time>> {
        let (shop, last_end) = (self.shop, self.schedule.makespan());
        let mut order: Vec<_> =
            shop.operation_order().into_iter().chain(shop.tasks().map(|(id, _)| id)).collect();
        order.sort_by_key(|&id| (self.placed(id).2.start(), self.placed(id).2.end()));
        let (followers, mut latest) = (self.followers(&order), HashMap::<OperationId, Time>::new());
        for &id in order.iter().rev() {
            let (operation, machine, placed) = self.placed(id);
            if operation.has_begun() {
                latest.insert(id, placed.start());
                continue;
            }
            let own = match shop.jobs.get(id.job()) {
                None => shop.maintenance[id.index()].deadline(),
                Some(job) if id.index() + 1 < job.operations().len() => {
                    latest[&OperationId::new(id.job(), id.index() + 1)] - operation.wait()
                }
                Some(job) => {
                    job.due().unwrap_or(last_end).min(job.deadline().unwrap_or(Time::NEVER))
                        - operation.wait()
                }
            };
            let limits = followers.get(&id).into_iter().flatten().map(|&follower| match follower {
                Follower::AfterWait(next) => latest[&next] - operation.wait(),
                Follower::OnResource(next) => latest[&next],
                Follower::OnMachine(next) => self.before_setup((id, next), latest[&next]),
            });
            let limit = limits.fold(own, Time::min).max(placed.end());
            let work = operation.work_of(self.schedule.alternative(id, operation));
            let start = shop
                .calendar_of(operation, machine)
                .latest_start(limit, work)
                .ok()
                .filter(|_| operation.start().is_none() && placed.start() >= self.now);
            latest.insert(id, start.map_or(placed.start(), |start| start.max(placed.start())));
        }
        let mut slacks = vec![Vec::new(); shop.jobs.len()];
        self.schedule
            .placements()
            .for_each(|(id, placed)| slacks[id.job()].push(latest[&id] - placed.start()));
        slacks
    }

    /// Those beside the next of its job. `order` is by rising start.
    fn followers(&self, order: &[OperationId]) -> HashMap<OperationId, Vec<Follower>> {
        let mut followers = HashMap::<_, Vec<_>>::new();
        let mut link = |id, follower| followers.entry(id).or_default().push(follower);
        self.shop
            .precedences
            .iter()
            .for_each(|pair| link(pair.before, Follower::AfterWait(pair.after)));
        for lane in &self.lanes {
            let ids = lane.iter().filter(|booking| !booking.is_setup).map(|booking| booking.id);
            ids.clone().zip(ids.skip(1)).for_each(|(id, next)| link(id, Follower::OnMachine(next)));
        }
        // Units go to whoever needs them next, those that have been free longest first.
        let mut pools: Vec<_> = self
            .shop
            .resources
            .iter()
            .map(|resource| vec![(Time::ZERO, resource.capacity, None)])
            .collect();
        for &id in order {
            let (operation, _, placed) = self.placed(id);
            for need in operation.needs().iter().filter(|_| placed.start() < placed.end()) {
                let (pool, mut wanted) = (&mut pools[need.resource.0], need.units);
                while let Some((_, units, holder)) = pool.first_mut().filter(|_| wanted > 0) {
                    let taken = wanted.min(*units);
                    (wanted, *units) = (wanted - taken, *units - taken);
                    holder.inspect(|&holder| link(holder, Follower::OnResource(id)));
                    pool.retain(|&(_, units, _)| units > 0);
                }
                pool.insert(
                    pool.partition_point(|&(free, ..)| free <= placed.end()),
                    (placed.end(), need.units, Some(id)),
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
}
