//! The work whose dates are settled before any search: what is past, what is under way, and what is frozen.
//!
//! Frozen work keeps its machine and its order there, and starts as soon as that allows. It takes its
//! crews in the order of the earlier plan, and before all other work.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use super::Earlier;
use crate::check::{Units, resume};
use crate::{Alternative, Carried, Instance, MachineId, Operation, OperationId, Placement, Time};

/// Why an operation does not stay frozen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub enum Thaw {
    /// Its machine can no longer do it.
    Unfit,
    /// Its machine, or a resource that it needs, is closed for the whole freeze.
    Closed,
    /// It must follow this operation, which is neither frozen, under way nor done.
    Follows(OperationId),
    /// A deadline, a pin, a lock or a window of maintenance would be missed.
    Limit,
}

impl Thaw {
    /// The reason in words, such as `it must follow Shaft step 10, which is not frozen`.
    pub fn display(self, instance: &Instance) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| match self {
            Self::Unfit => f.write_str("its machine can no longer do it"),
            Self::Closed => f.write_str("its machine or its crew is closed for the whole freeze"),
            Self::Follows(other) => {
                write!(f, "it must follow {}, which is not frozen", instance.step_label(other))
            }
            Self::Limit => f.write_str("a deadline, a pin or a lock would be missed"),
        })
    }
}

/// A machine, once all that is settled on it is done.
#[derive(Clone, Copy)]
pub(super) struct Lane<'a> {
    pub(super) free: Time,
    pub(super) family: Option<&'a str>,
    /// What starts before this has left no family that still counts.
    since: Time,
}

/// All times are the ticks of `shop`.
pub(super) struct Ahead<'a> {
    shop: &'a Instance,
    is_lenient: bool,
    units: Units,
    pub(super) lanes: Vec<Lane<'a>>,
    pub(super) booked: BTreeMap<OperationId, (Alternative, Placement)>,
    pub(super) frozen: Vec<OperationId>,
    pub(super) thawed: BTreeMap<OperationId, Thaw>,
}

impl<'a> Ahead<'a> {
    /// In `base`, what is `kept` is pinned, and all else is released no sooner than now.
    pub(super) fn new(
        earlier: &Earlier<'_>,
        base: &'a Instance,
        carried: &'a Carried,
        kept: impl Iterator<Item = OperationId>,
    ) -> Self {
        let (ticks, shop) = (base.ticks(), base.ticks().instance());
        let lane = |index| {
            let (family, since) = carried.state(base, MachineId(index));
            let since = since.map_or(Time::ZERO, |since| ticks.nearest(since).max(Time::ZERO));
            Lane { free: Time::ZERO, family, since }
        };
        let lanes = (0..shop.machines.len()).map(lane).collect();
        let mut ahead = Self {
            shop,
            is_lenient: earlier.instance.has_facts(),
            units: Units::new(shop),
            lanes,
            booked: BTreeMap::new(),
            frozen: Vec::new(),
            thawed: BTreeMap::new(),
        };
        let past = |id| {
            let work = shop.work(id)?;
            Some((
                shop.calendar_of(work, work.machine()).place_at(work.start()?, work.work()).ok()?,
                id,
                work.first(),
            ))
        };
        let mut kept: Vec<_> = kept.filter_map(past).collect();
        kept.sort_by_key(|(placed, ..)| (placed.start(), placed.end()));
        kept.into_iter().for_each(|(placed, id, on)| ahead.book(id, on, placed));
        for running in resume(shop, |_| None) {
            running
                .placed
                .into_iter()
                .for_each(|placed| ahead.book(running.id, running.on, placed));
        }
        if earlier.freeze > Time::ZERO {
            ahead.freeze(earlier, base);
        }
        ahead
    }

    fn book(&mut self, id: OperationId, on: Alternative, placed: Placement) {
        if let Some(work) = self.shop.work(id).filter(|_| on.duration() > Time::ZERO) {
            let lane = &mut self.lanes[on.machine().0];
            lane.free = lane.free.max(placed.end());
            lane.family = if placed.start() < lane.since {
                lane.family
            } else {
                Some(self.shop.family_of(id))
            };
            self.units.take(work.needs(), &placed);
        }
        self.booked.insert(id, (on, placed));
    }

    fn freeze(&mut self, earlier: &Earlier<'_>, base: &Instance) {
        let (shop, end) = (self.shop, base.now + earlier.freeze);
        let mut before = HashMap::<_, Vec<_>>::new();
        for (id, followers) in shop.followers() {
            let is_open = shop.work(id).is_some_and(|work| !work.is_done());
            followers
                .into_iter()
                .filter(|_| is_open)
                .for_each(|next| before.entry(next).or_default().push(id));
        }
        let all = shop.operation_order().into_iter().chain(shop.tasks().map(|(id, _)| id));
        let mut claims: Vec<_> = all
            .filter_map(|id| earlier.claims.get(&id))
            .filter(|claim| claim.start < end)
            .collect();
        claims.sort_by_key(|claim| claim.start);
        for claim in claims {
            let id = claim.operation;
            let Some(work) =
                shop.work(id).filter(|work| !work.has_begun() && !self.booked.contains_key(&id))
            else {
                continue;
            };
            let on = claim
                .machine
                .map_or((!work.has_choice()).then(|| work.first()), |on| work.alternative(on));
            let placed = on.ok_or(Thaw::Unfit).and_then(|on| {
                let ready = before.get(&id).into_iter().flatten().try_fold(
                    shop.release_of(id, work),
                    |ready, &other| {
                        let ((_, placed), own) = self
                            .booked
                            .get(&other)
                            .zip(shop.work(other))
                            .ok_or(Thaw::Follows(other))?;
                        Ok(ready.max(own.after_wait(placed.end())))
                    },
                )?;
                let placed = self.place((id, work), on, ready, base.ticks().of(end))?;
                if earlier.thawed.contains(&id) { Err(Thaw::Limit) } else { Ok((on, placed)) }
            });
            match placed {
                Ok((on, placed)) => {
                    self.frozen.push(id);
                    self.book(id, on, placed);
                }
                Err(why) => _ = self.thawed.insert(id, why),
            }
        }
    }

    /// Next on its machine. Limits that may be missed are for the search to weigh, since thawing may not help.
    fn place(
        &self,
        (id, work): (OperationId, &Operation),
        on: Alternative,
        ready: Time,
        end: Time,
    ) -> Result<Placement, Thaw> {
        let (shop, lane, machine) =
            (self.shop, self.lanes[on.machine().0], self.shop.machine(on.machine()));
        let (calendar, mut ready) =
            (shop.calendar_of(work, on.machine()), ready.max(work.start().unwrap_or_default()));
        if on.duration() > Time::ZERO {
            let hole = calendar.holes_after(shop.now).next().and_then(Result::ok);
            if hole.is_some_and(|hole| hole.start() <= shop.now && hole.end() >= end) {
                return Err(Thaw::Closed);
            }
            let mut free = lane.free.max(lane.since);
            if let Some((table, from)) =
                machine.setups().zip(lane.family).filter(|_| shop.takes_setup(id))
            {
                let table = &shop.setups[table.0];
                let setup = table.work(table.duration(from, shop.family_of(id)));
                if setup.duration() > Time::ZERO {
                    let from = free.max(shop.setup_release(work, on.machine()));
                    free = machine.calendar().earliest_end(from, setup).map_err(|_| Thaw::Unfit)?;
                }
            }
            ready = ready.max(free).max(self.units.ready(work.needs()));
        }
        let placed = calendar.place(ready, work.work_of(on)).map_err(|_| Thaw::Unfit)?;
        let Some(pin) = work.start() else { return Ok(placed) };
        let is_kept = ready <= pin && shop.hole_against_pin(work, on.machine()).is_none();
        let pinned = calendar.place_at(pin, work.work_of(on)).ok().filter(|_| is_kept);
        pinned.or(self.is_lenient.then_some(placed)).ok_or(Thaw::Limit)
    }
}
