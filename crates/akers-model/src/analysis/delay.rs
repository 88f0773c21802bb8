//! Where a job's time goes between its release and its end.

use std::collections::BTreeMap;
use std::fmt;

use super::{Analysis, holes_within};
use crate::{
    GroupId, Instance, MachineId, Operation, OperationId, ResourceId, Supplier, Time, printable,
};

/// Of the jobs in one queue, so many are named.
const MOST_NAMED: usize = 3;

/// What some of a job's time goes to. Where several hold at once, the first of these counts; a group counts like a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The durations of its operations.
    Work,
    /// Work that is done again after a pause.
    Redone,
    /// The waits after its operations.
    Wait,
    /// The next operation had not started when the plan was [taken up](Analysis::taken_up_at).
    BeforeNow,
    /// The next operation has a release of its own, or a pin.
    Held,
    /// The next operation must follow one of this other job.
    Precedence(usize),
    /// The machine, or a resource that it needs, is unavailable.
    Closed,
    /// The machine is being set up for it.
    Setup,
    /// The machine is at work on, or being set up for, another job.
    Queue {
        /// The machine.
        machine: MachineId,
        /// The position of the other job.
        job: usize,
    },
    /// The machine has movable maintenance.
    Maintenance(MachineId),
    /// Others hold the units of a resource that it needs. For work that is [staffed](Instance::is_staffed), they may
    /// also be away while the machine is open.
    Resource(ResourceId),
    /// The machine is free, but the operation would not be done before a hole that it cannot cross.
    NoRoom(MachineId),
    /// The machine is free, and is kept so for other work.
    Idle(MachineId),
    /// Those of a group that it needs, also for its set-up or its `prepare`, are held by others, or are away while
    /// the machine is open.
    Group(GroupId),
}

impl Cause {
    fn waiting_for(supplier: Supplier) -> Self {
        match supplier {
            Supplier::Resource(id) => Self::Resource(id),
            Supplier::Group(id) => Self::Group(id),
        }
    }
}

/// A job's time from its release to its end, by cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delay {
    job: usize,
    parts: Vec<(Cause, Time)>,
    end_alone: Time,
}

#[derive(Default)]
struct Parts(BTreeMap<Cause, Time>);

impl Parts {
    fn add(&mut self, cause: Cause, (from, to): (Time, Time)) {
        if from < to {
            *self.0.entry(cause).or_default() += to - from;
        }
    }
}

impl Analysis<'_> {
    /// Where the time of the job at this position goes. It takes as long as going through its queues.
    pub fn delay(&self, job: usize) -> Delay {
        let (mut parts, mut now) = (Parts::default(), self.shop.jobs[job].release());
        for index in 0..self.shop.jobs[job].operations().len() {
            let id = OperationId::new(job, index);
            let (operation, _, placed) = self.placed(id);
            if operation.is_done() {
                continue;
            }
            let pairs = self
                .shop
                .precedences
                .iter()
                .filter(|pair| pair.after == id && pair.before.job() != job);
            let others = pairs.map(|pair| {
                let (before, _, placed) = self.placed(pair.before);
                (Cause::Precedence(pair.before.job()), before.after_wait(placed.end()))
            });
            let past = (placed.start() >= self.now).then_some((Cause::BeforeNow, self.now));
            let own = self
                .stated
                .operation(id)
                .map_or(Time::ZERO, |stated| self.ticks.of(stated.release()));
            let after_finished = self
                .schedule
                .carried()
                .ready(id)
                .max(Some(operation.release()).filter(|&release| release > own));
            for (cause, until) in past
                .into_iter()
                .chain(after_finished.map(|until| (Cause::Wait, until)))
                .chain([(Cause::Held, operation.start().unwrap_or(operation.release()))])
                .chain(others)
            {
                parts.add(cause, (now, until));
                now = now.max(until);
            }
            self.before_start(id, now, &mut parts);
            let (duration, mut worked) =
                (self.schedule.alternative(id, operation).duration(), Time::ZERO);
            now = now.max(placed.start());
            // Of two steps that are under way at once, the later counts from the end of the earlier.
            for (from, to) in placed.pieces() {
                self.pause(id, (now, from), &mut parts);
                now = now.max(from);
                (worked, now) = (worked + (to.max(now) - now), to.max(now));
            }
            let is_redone = placed.is_interrupted() && !operation.is_running();
            let work = if is_redone { duration.min(worked) } else { worked };
            parts.add(Cause::Work, (Time::ZERO, work));
            parts.add(Cause::Redone, (work, worked));
            if !self.shop.is_overtaken(id) {
                now = now.max(operation.after_wait(placed.end()));
            }
            parts.add(Cause::Wait, (placed.end(), now));
        }
        let mut parts: Vec<_> =
            parts.0.into_iter().map(|(cause, time)| (cause, self.ticks.time(time))).collect();
        parts.sort_by_key(|&(_, time)| -time);
        Delay { job, parts, end_alone: self.ticks.time(self.end_alone(job)) }
    }

    /// The time from when an operation is ready until it starts.
    fn before_start(&self, id: OperationId, mut now: Time, parts: &mut Parts) {
        let (operation, machine, placed) = self.placed(id);
        if self.schedule.alternative(id, operation).duration() == Time::ZERO {
            return parts.add(Cause::Idle(machine), (now, placed.start()));
        }
        let (lane, start) = (&self.lanes[machine.0], placed.start());
        for (closes, opens) in holes_within(self.shop.calendar_of(operation, machine), (now, start))
            .chain([(start, start)])
        {
            let first = lane.partition_point(|booking| booking.end <= now);
            for booking in lane[first..].iter().take_while(|booking| booking.start < closes) {
                self.while_free(id, (now, booking.start), parts);
                let cause = match booking.id.maintenance() {
                    Some(_) => Cause::Maintenance(machine),
                    None if booking.id == id => Cause::Setup,
                    None => Cause::Queue { machine, job: booking.id.job() },
                };
                let span = (booking.start.max(now), booking.end.min(closes));
                match self.duties.setup(id).and(self.schedule.setup(id)) {
                    Some(setup) if cause == Cause::Setup => {
                        let mut since = span.0;
                        for (from, to) in setup.pieces().chain([(span.1, span.1)]) {
                            let (from, to) = (from.max(since).min(span.1), to.min(span.1));
                            self.pause(id, (since, from), parts);
                            parts.add(cause, (from, to));
                            since = since.max(to);
                        }
                    }
                    _ => parts.add(cause, span),
                }
                now = now.max(span.1);
            }
            self.while_free(id, (now, closes), parts);
            parts.add(Cause::Closed, (closes, opens));
            now = opens;
        }
    }

    /// A pause of an operation or of its set-up.
    fn pause(&self, id: OperationId, (mut now, to): (Time, Time), parts: &mut Parts) {
        if now >= to || self.duties.of(id).is_empty() {
            return parts.add(Cause::Closed, (now, to));
        }
        let (operation, machine, _) = self.placed(id);
        let holes = holes_within(self.shop.calendar_of(operation, machine), (now, to));
        for (closes, opens) in holes.chain([(to, to)]) {
            while now < closes {
                let (away, until) = self.people_away(id, now);
                parts.add(away.map_or(Cause::Closed, Cause::waiting_for), (now, until.min(closes)));
                now = until;
            }
            parts.add(Cause::Closed, (closes, opens));
            now = opens;
        }
    }

    /// Time in which the machine is open and free, and the operation is ready.
    fn while_free(&self, id: OperationId, (mut now, to): (Time, Time), parts: &mut Parts) {
        let (operation, machine, _) = self.placed(id);
        while now < to {
            let (plain, until) = self.shortage(operation, now);
            let ((skill, next), (chosen, later)) =
                (self.skill_short(id, now), self.people_short(id, now));
            let (short, until) = (skill.or(plain.map(Supplier::from)), until.min(next).min(later));
            let work = operation.work_of(self.schedule.alternative(id, operation));
            let has_room = || {
                self.shop
                    .calendar_of(operation, machine)
                    .place(now, work)
                    .is_ok_and(|placed| placed.start() == now)
            };
            let cause = match short {
                Some(supplier) => Cause::waiting_for(supplier),
                None if has_room() => chosen.map_or(Cause::Idle(machine), Cause::waiting_for),
                None => Cause::NoRoom(machine),
            };
            parts.add(cause, (now, until.min(to)));
            now = until;
        }
    }

    /// A resource of which too little is left at `now` for work with only plain needs, and when that may change.
    fn shortage(&self, operation: &Operation, now: Time) -> (Option<ResourceId>, Time) {
        let needs = operation.needs().iter().filter(|_| !self.shop.is_staffed(operation));
        needs.fold((None, Time::NEVER), |(short, until), need| {
            let (load, capacity) =
                (&self.loads[need.resource.0], self.shop.resources[need.resource.0].capacity);
            let next = load.partition_point(|&(since, _)| since <= now);
            let held = next.checked_sub(1).map_or(0, |last| load[last].1);
            let is_short = held + i64::from(need.units) > capacity.into();
            (
                short.or(is_short.then_some(need.resource)),
                load.get(next).map_or(until, |&(change, _)| until.min(change)),
            )
        })
    }
}

impl Delay {
    /// From the longest down. They add up to the time from the job's release to its end.
    pub fn parts(&self) -> &[(Cause, Time)] {
        &self.parts
    }

    /// When the job would end with nothing else in the shop. No schedule has it sooner.
    pub fn end_alone(&self) -> Time {
        self.end_alone
    }

    /// The other job that it has waited for longest, such as a late part. Its own delay says why.
    pub fn late_part(&self) -> Option<usize> {
        self.parts.iter().find_map(|&(cause, _)| {
            if let Cause::Precedence(job) = cause { Some(job) } else { None }
        })
    }

    /// The parts in words, from the longest down, with the queue at each machine as one.
    pub fn in_words(&self, instance: &Instance) -> Vec<(Time, String)> {
        let job = |job: usize| printable(instance.jobs[job].name());
        let machine = |id: MachineId| printable(instance.machine(id).name());
        let (mut words, mut queues) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for &(cause, time) in &self.parts {
            let what = match cause {
                Cause::Work => "work".into(),
                Cause::Redone => "work done again after pauses".into(),
                Cause::Wait => "waits after operations".into(),
                Cause::BeforeNow => "gone by before planning again".into(),
                Cause::Held => "held by a release or a pin".into(),
                Cause::Precedence(other) => format!("waiting for {}", job(other)),
                Cause::Closed => "closed time".into(),
                Cause::Setup => "set-ups".into(),
                Cause::Maintenance(id) => format!("maintenance of {}", machine(id)),
                Cause::Resource(id) => {
                    format!("waiting for {}", printable(&instance.resources[id.0].name))
                }
                Cause::Group(id) => {
                    format!("waiting for {}", printable(instance.supplier_name(id.into())))
                }
                Cause::NoRoom(id) => format!("too little time before {} closes", machine(id)),
                Cause::Idle(id) => format!("{} free, but not yet its turn", machine(id)),
                Cause::Queue { machine, job } => {
                    queues.entry(machine).or_default().push((job, time));
                    continue;
                }
            };
            words.push((time, what));
        }
        for (id, queue) in queues {
            let named: Vec<_> =
                queue.iter().take(MOST_NAMED).map(|&(other, _)| job(other)).collect();
            let more = queue
                .len()
                .checked_sub(MOST_NAMED + 1)
                .map(|more| format!(" and {} more", more + 1));
            let ticks = instance.ticks();
            let time = ticks.time(queue.iter().map(|&(_, time)| ticks.nearest(time)).sum());
            words.push((
                time,
                format!(
                    "queueing at {} behind {}{}",
                    machine(id),
                    named.join(", "),
                    more.unwrap_or_default()
                ),
            ));
        }
        words.sort_by_key(|&(time, _)| -time);
        words
    }

    /// Whether the job would be late even alone, as a sentence.
    pub fn display_alone<'a>(&'a self, instance: &'a Instance) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let end = instance.display_instant(self.end_alone);
            let alone = if instance.has_setups() { "Alone, and with no set-up," } else { "Alone" };
            match instance.jobs[self.job].due().map(|due| self.end_alone - due) {
                Some(late) if late > Time::ZERO => {
                    write!(
                        f,
                        "Even alone it would be {} late, and end at {end}.",
                        instance.display_length(late)
                    )
                }
                Some(_) => write!(f, "{alone} it would be on time, and end at {end}."),
                None => write!(f, "{alone} it would end at {end}."),
            }
        })
    }
}
