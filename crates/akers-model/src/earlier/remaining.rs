//! The shop that is left to plan, as a plain one that every method knows.
//!
//! Work whose dates are [settled](super::ahead) takes no time there, and is released at its end. Its
//! machine is closed until then and set for its family, and its crews are held by pinned tasks.

use std::collections::BTreeMap;

use super::ahead::{Ahead, Thaw};
use super::{Earlier, past};
use crate::check::Claim;
use crate::resource::Merged;
use crate::ticks::Scale;
use crate::{
    Alternative, Calendar, Carried, Hole, Instance, Limit, Lock, Machine, MachineId, Maintenance,
    Need, OperationId, Placement, Schedule, Time, Violation, printable, replay,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Remaining {
    /// `None` while it is the instance itself.
    pub(super) shop: Option<Instance>,
    pub(super) afresh: Vec<Violation>,
    pub(super) carried: Carried,
    /// In the instance's times.
    pub(super) booked: BTreeMap<OperationId, (MachineId, Placement)>,
    pub(super) frozen: Vec<OperationId>,
    pub(super) thawed: BTreeMap<OperationId, Thaw>,
}

impl Remaining {
    pub(super) fn of(earlier: &Earlier<'_>) -> Self {
        let instance = earlier.instance;
        if earlier.now.is_none() && earlier.freeze == Time::ZERO && earlier.known.locks.is_empty() {
            return Self::default();
        }
        let mut carried = earlier.history();
        carried.locks = earlier.locks().collect();
        let books =
            instance.is_under_way() || earlier.freeze > Time::ZERO || !carried.set_for.is_empty();
        let (kept, afresh) = past::kept(earlier, &carried, books);
        carried.ready.retain(|id, _| !kept.contains_key(id));
        let is_pinned = |id| instance.work(id).is_some_and(|work| work.start().is_some());
        carried.keeps_past = instance.is_under_way() && !kept.keys().copied().all(is_pinned);
        let base = past::base(earlier, &kept, &carried);
        if !books {
            return Self { shop: Some(base), afresh, carried, ..Self::default() };
        }
        let (ticks, ahead) = (base.ticks(), Ahead::new(earlier, &base, &carried, kept.into_keys()));
        let shop = without(&base, &ahead, instance.has_facts());
        let Ahead { booked, frozen, thawed, .. } = ahead;
        let booked: BTreeMap<_, _> = booked
            .into_iter()
            .map(|(id, (on, placed))| {
                (id, (on.machine(), crate::schedule::converted(&placed, |time| ticks.time(time))))
            })
            .collect();
        // Tomorrow's export may have lost what is under way today, and no row says when that was over.
        let mut running: Vec<_> =
            booked.iter().filter(|&(&id, _)| instance.is_running(id)).collect();
        running.sort_by_key(|(_, (_, placed))| std::cmp::Reverse(placed.start()));
        for (&id, (on, placed)) in running {
            if instance.machine(*on).setups.is_some() && placed.start() < placed.end() {
                carried.set(*on, instance.family_of(id), instance.now);
            }
        }
        carried.thawed = thawed.keys().copied().filter(|id| id.maintenance().is_none()).collect();
        Self { shop: Some(shop), afresh, carried, booked, frozen, thawed }
    }
}

/// `base` without the work that is booked.
fn without(base: &Instance, ahead: &Ahead<'_>, is_lenient: bool) -> Instance {
    let (ticks, mut shop) = (base.ticks(), base.clone());
    for (machine, lane) in shop.machines.iter_mut().zip(&ahead.lanes) {
        (machine.set_for, machine.set_since) = (lane.family.map(Into::into), None);
        if let Ok(taken) = Hole::new(0, ticks.time(lane.free)) {
            machine.calendar = Calendar::merged([&machine.calendar, &Calendar::from_iter([taken])]);
        }
    }
    let mut holders = BTreeMap::new();
    for (&id, (on, placed)) in &ahead.booked {
        let (end, work) = (ticks.time(placed.end()), shop.work_mut(id));
        let needs = if on.duration() > Time::ZERO { work.needs().to_vec() } else { Vec::new() };
        *work = work.clone().instant(end);
        for need in needs {
            let next = MachineId(base.machines.len() + holders.len());
            let holder = *holders.entry((on.machine(), need.resource)).or_insert(next);
            hold(&mut shop, base, (on.machine(), holder), need, placed);
        }
    }
    // A step that is under way waits for nothing, but others may still wait for the one before it.
    for (id, operation) in base.operations().filter(|&(id, _)| base.is_overtaken(id)) {
        let Some((_, placed)) = ahead.booked.get(&id) else { continue };
        let ready = ticks.time(placed.end() + ticks.nearest(operation.wait()));
        base.precedences
            .iter()
            .filter(|pair| pair.before == id)
            .for_each(|pair| shop.work_mut(pair.after).hold_until(ready));
        *shop.work_mut(id) = shop.work_mut(id).clone().with_wait(0);
    }
    for job in shop.jobs.iter_mut().filter(|job| job.operations.iter().any(|one| one.has_begun())) {
        let release = std::mem::take(&mut job.release);
        job.operations
            .iter_mut()
            .filter(|one| !one.has_begun())
            .for_each(|one| one.hold_until(release));
    }
    shop.jobs.iter_mut().flat_map(|job| &mut job.operations).for_each(|one| one.forget_facts());
    shop.maintenance.iter_mut().for_each(|task| task.operation.forget_facts());
    shop.merged = Merged::of(&shop);
    shop.scale = Scale::like(base, &shop);
    if is_lenient && loosen(&mut shop) {
        shop.scale = Scale::like(base, &shop);
    }
    shop
}

/// Tasks that hold units from now until `placed` ends, on a machine of their own. There is one for each
/// time that the resource is open, since no task may lie across some of its holes.
fn hold(
    shop: &mut Instance,
    base: &Instance,
    (machine, holder): (MachineId, MachineId),
    need: Need,
    placed: &Placement,
) {
    let (ticks, counted, resource) = (base.ticks(), base.ticks().instance(), need.resource.0);
    if holder.0 == shop.machines.len() {
        let name = format!("{} at {}", base.resources[resource].name, base.machine(machine).name);
        shop.machines.push(Machine {
            name,
            calendar: Calendar::default(),
            setups: None,
            set_for: None,
            set_since: None,
        });
    }
    let (mut from, end) = (placed.start().max(counted.now), placed.end());
    let holes = counted.resources[resource].calendar.holes_after(from).map_while(Result::ok);
    let holes = holes.take_while(|hole| hole.start() < end).map(|hole| (hole.start(), hole.end()));
    for (closes, opens) in holes.chain([(end, end)]) {
        if from < closes {
            let name =
                format!("settled work {}", shop.maintenance.len() - base.maintenance.len() + 1);
            let mut task = Maintenance::new(name, holder, ticks.time(closes - from), Time::MAX)
                .with_need(need.resource, need.units);
            task.operation = task.operation.with_start(ticks.time(from));
            shop.maintenance.push(task);
        }
        from = opens;
    }
}

/// Moves each deadline that cannot be met even alone to the first end that can, and says whether there was any.
/// A plan that keeps those misses no more than it must, and every method can look for one.
fn loosen(shop: &mut Instance) -> bool {
    let (ticks, counted) = (shop.ticks(), shop.ticks().instance());
    let alone = |ready: Time, (id, work): (OperationId, &crate::Operation)| {
        let ready = ready.max(counted.release_of(id, work)).max(work.start().unwrap_or_default());
        let end = |on: Alternative| {
            counted.calendar_of(work, on.machine()).earliest_end(ready, work.work_of(on)).ok()
        };
        Some(work.after_wait(work.alternatives().filter_map(end).min()?))
    };
    let job_end = |(position, job): (usize, &crate::Job)| {
        let deadline = job.deadline?;
        let mut all = job
            .operations
            .iter()
            .enumerate()
            .map(|(index, one)| (OperationId::new(position, index), one));
        let end = all.try_fold(Time::ZERO, alone).filter(|&end| end > deadline)?;
        Some((position, ticks.time(end)))
    };
    let ends: Vec<_> = counted.jobs.iter().enumerate().filter_map(job_end).collect();
    ends.iter().for_each(|&(job, end)| shop.jobs[job].deadline = Some(end));
    !ends.is_empty()
}

impl Earlier<'_> {
    /// The locks of operations that are left, and whose machine can still do them.
    fn locks(&self) -> impl Iterator<Item = (OperationId, Lock)> {
        self.known
            .locks
            .iter()
            .map(|(&id, &lock)| (id, lock))
            .filter(|&(id, _)| self.locked_machine(id).is_some() && !self.instance.is_finished(id))
    }

    pub(super) fn locked_machine(&self, id: OperationId) -> Option<MachineId> {
        let (claim, operation) = (self.claims.get(&id)?, self.instance.operation(id)?);
        let only = (!operation.has_choice()).then(|| operation.machine());
        claim.machine.or(only).filter(|&on| operation.alternative(on).is_some())
    }

    /// Whether there is any deadline, pin, window of maintenance or lock that a freeze could stand against.
    pub fn has_limits(&self) -> bool {
        let left = self.instance.left();
        left.jobs.iter().any(|job| job.deadline.is_some())
            || left.operations().any(|(_, one)| one.start().is_some())
            || self.instance.maintenance_left().next().is_some()
            || self.locks().any(|(_, lock)| lock == Lock::Start)
    }

    /// What could not be matched or kept as it was, as sentences.
    pub fn doubts(&self) -> Vec<String> {
        let instance = self.instance;
        let jobs = self.unmatched.iter().map(|&job| {
            format!("the operations of {} have changed, and cannot be told apart; it is planned afresh, unless they have steps", printable(instance.jobs[job].name()))
        });
        let lost = self
            .known
            .locks
            .keys()
            .filter(|&&id| self.locked_machine(id).is_none() && !instance.is_finished(id));
        let has_begun =
            |row: &super::Row| self.now.is_some_and(|now| row.claim.start < now && now < row.end());
        let early =
            self.gone.iter().filter(|gone| has_begun(&gone.row) && gone.row.wait_end.is_some());
        let waiting = early
            .flat_map(|gone| &gone.followers)
            .filter(|&&id| instance.operation(id).is_some_and(|next| !next.has_begun()));
        let unheld = waiting.map(|&id| {
            format!("work before {} has left the shop sooner than it was to end, so its wait is dropped; if it is done, keep it in the shop and say so", instance.step_label(id))
        });
        jobs.chain(unheld)
            .chain(lost.map(|&id| {
                format!(
                    "{} is locked to a machine that cannot do it; the lock is dropped",
                    instance.step_label(id)
                )
            }))
            .collect()
    }

    /// A schedule of the [remaining](Self::remaining) shop as one of [the instance](Self::instance),
    /// with the work that was settled, what it [carries](Schedule::carried), and the limits that it misses.
    pub fn restore(&self, mut schedule: Schedule) -> Schedule {
        let (instance, Remaining { carried, booked, .. }) = (self.instance, self.lowered());
        let both = instance.operations_left().filter(|(_, operation)| operation.has_choice());
        let machine = |id| {
            let planned =
                || Some(schedule.alternative(id, self.remaining().operation(id)?).machine());
            Some((id, booked.get(&id).map(|(on, _)| *on).or_else(planned)?))
        };
        let machines: Vec<_> = both.filter_map(|(id, _)| machine(id)).collect();
        schedule.maintenance.truncate(instance.maintenance.len());
        for (id, (_, placed)) in booked {
            let own = if id.maintenance().is_some() {
                Some(&mut schedule.maintenance)
            } else {
                schedule.jobs.get_mut(id.job())
            };
            own.and_then(|own| own.get_mut(id.index()))
                .into_iter()
                .for_each(|own| own.clone_from(placed));
        }
        let (mut carried, schedule) = (carried.clone(), schedule.with_machines(machines));
        if instance.has_facts() {
            carried.missed = self.missed(&schedule);
        }
        if !instance.is_under_way() && booked.is_empty() && carried.set_for.is_empty() {
            return schedule.with_carried(carried);
        }
        Schedule { setups: BTreeMap::new(), ..schedule }.with_carried(carried).completed(instance)
    }

    fn missed(&self, schedule: &Schedule) -> BTreeMap<Limit, Time> {
        let (ticks, shop) = (self.instance.ticks(), self.instance.ticks().instance());
        let start = |id| Some(ticks.nearest(schedule.placement(id)?.start()));
        let deadlines = shop.jobs.iter().zip(schedule.last_ends()).enumerate().filter_map(
            |(position, (job, end))| {
                Some((
                    Limit::Deadline(position),
                    job.operations.last()?.after_wait(ticks.nearest(end)) - job.deadline?,
                ))
            },
        );
        let pins = shop
            .operations()
            .filter_map(|(id, one)| Some((Limit::Pin(id), -one.start()? + start(id)?)));
        let locks = self.locks().filter(|&(id, lock)| {
            lock == Lock::Start
                && shop.operation(id).is_some_and(|one| !one.is_running() && one.start().is_none())
        });
        let locks = locks.filter_map(|(id, _)| {
            Some((Limit::Lock(id), start(id)? - ticks.nearest(self.claims.get(&id)?.start)))
        });
        let tasks = shop.maintenance.iter().zip(schedule.maintenance()).enumerate();
        let tasks = tasks.map(|(position, (task, placed))| {
            (Limit::Maintenance(position), ticks.nearest(placed.end()) - task.deadline)
        });
        let all = deadlines.chain(pins).chain(locks).chain(tasks);
        all.filter(|&(_, by)| by > Time::ZERO).map(|(limit, by)| (limit, ticks.time(by))).collect()
    }

    /// The plan itself, if its machines and starts are still valid for the [remaining](Self::remaining) shop.
    pub fn schedule(&self) -> Option<Schedule> {
        let (shop, booked, mut ready) = (self.remaining(), &self.lowered().booked, Time::ZERO);
        let claims = shop.all_work().map(|(id, work)| {
            let is_holder =
                id.maintenance().is_some_and(|task| task >= self.instance.maintenance.len());
            if !(is_holder || booked.contains_key(&id) || self.instance.is_finished(id)) {
                ready = self.end(id)?;
                return self.claims.get(&id).map(Claim::bare);
            }
            let is_first = id.index() == 0 || id.maintenance().is_some();
            let start = work.start().unwrap_or(if is_first || booked.contains_key(&id) {
                work.release()
            } else {
                ready
            });
            ready = work.after_wait(start);
            Some(Claim::new(id, start))
        });
        replay(shop, claims.collect::<Option<Vec<_>>>()?).ok()
    }
}
