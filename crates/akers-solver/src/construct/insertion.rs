//! Putting one activity into the network, in the mode and at the place where it is charged least.
//!
//! A place is a gap, or one that can be made by pushing others. What a push costs is estimated from
//! the latest starts; the network then tells the truth, and a push that goes too far gives way to a gap.

use akers_model::Time;
use fastrand::Rng;

use crate::problem::{ActivityId, Id, Ids, MachineId, ModeId, Problem};
use crate::timing::{Dated, Limit, Network, Seat, Shortage};

/// See [`Insertion::most_places`].
const LAST_PLACES: usize = 100;
/// A push that is forced may date so many activities.
const FORCED_DATES: usize = 200;
/// A delay within the slack is taken to cost this share of the mean weight, since it uses that up.
const WITHIN_SLACK: f64 = 0.3;
/// A push that costs so many [units](crate::timing::Tariff::unit) more than foreseen is weighed against the best gap.
const SURPRISE: f64 = 0.5;
/// So many places are passed over in the time that dating an activity takes.
const PLACES_PER_DATE: u64 = 8;

/// How places are chosen.
#[derive(Clone, Copy)]
pub(crate) struct Insertion {
    /// What a unit of the activity's own end costs, beside what the tariff foresees.
    pub(crate) haste: f64,
    /// How many times the tariff's charge for work counts.
    pub(crate) thrift: f64,
    /// How far others may be pushed beyond their slack, and what each unit of that is taken to cost.
    pub(crate) overlap: f64,
    pub(crate) caution: f64,
    /// How many places on each machine are weighed.
    pub(crate) breadth: usize,
    /// For the push. With one date, only gaps are filled.
    pub(crate) limit: Limit,
    /// The most that chance adds to the score of a place, and the seed of that.
    pub(crate) noise: (f64, u64),
    /// Nothing is put in before.
    pub(crate) from: Time,
    /// Where who does it is a choice, about so many modes are tried beside the one that it had.
    pub(crate) most_modes: usize,
    /// After so many places in a row it goes on with the last few of the machine's work.
    pub(crate) most_places: usize,
}

#[derive(Clone, Copy)]
struct Place {
    score: f64,
    mode: ModeId,
    seat: Seat,
    start: Time,
    /// The part of the score that is for pushing others.
    pushed: f64,
}

impl Insertion {
    /// The gap in which it ends soonest, counting its work and its set-up twice more.
    pub(crate) const FIRST_GAP: Self = Self {
        haste: 1.0,
        thrift: 2.0,
        overlap: 0.0,
        caution: 0.0,
        breadth: 2,
        limit: Limit { dates: 1, energy: f64::INFINITY },
        noise: (0.0, 0),
        from: Time::ZERO,
        most_modes: usize::MAX,
        most_places: 400,
    };

    /// What is urgent spares no machine time in a first plan, unless it would then fire a load of its own where others need the oven.
    pub(crate) fn first_thrift(problem: &Problem<'_>, is_urgent: bool) -> f64 {
        if is_urgent && !problem.has_ovens() { 0.0 } else { Self::FIRST_GAP.thrift }
    }

    /// What chance adds to the score of the place with this number.
    #[inline(always)]
    pub(super) fn chance(&self, place: usize) -> f64 {
        self.noise.0 * Rng::with_seed(self.noise.1 ^ place as u64).f64()
    }

    /// Visits the `modes` that are worth trying for an activity whose last mode was `former`.
    #[inline(always)]
    pub(super) fn for_modes(
        &self,
        problem: &Problem<'_>,
        (id, former): (ActivityId, ModeId),
        modes: Ids<ModeId>,
        mut visit: impl FnMut(ModeId),
    ) {
        if problem.has_staffing && modes.len() > self.most_modes && modes.contains(former) {
            let mut rng = Rng::with_seed(self.noise.1 ^ id.index() as u64);
            visit(former);
            (0..self.most_modes).for_each(|_| visit(modes.nth(rng.usize(..modes.len()))));
        } else {
            modes.iter().for_each(visit);
        }
    }

    /// [`Self::FIRST_GAP`], but pushing whatever is in the way, where no gap will do.
    pub(crate) fn by_force(self) -> Self {
        Self { overlap: f64::INFINITY, limit: Limit { dates: FORCED_DATES, ..self.limit }, ..self }
    }

    /// Whether it has found a place in one of `modes`. If not, the network is as it was.
    pub(crate) fn insert(
        &self,
        network: &mut Network<'_>,
        id: ActivityId,
        modes: Ids<ModeId>,
    ) -> bool {
        let mark = network.mark();
        let put = |network: &mut Network<'_>, place: Place| {
            network.seat(place.mode, place.seat, place.start);
            network.settle(self.limit) || {
                network.undo(mark);
                false
            }
        };
        let Some(place) = self.best_place(network, id, modes, self.limit.dates > 1) else {
            return false;
        };
        let mut score = f64::INFINITY;
        if put(network, place) {
            let harm = network.energy() - mark.energy - network.node(id).charge;
            if place.pushed == 0.0 || harm <= place.pushed + SURPRISE * network.tariff.unit() {
                return true;
            }
            score = place.score - place.pushed + harm;
            network.undo(mark);
        } else if place.pushed == 0.0 {
            return false;
        }
        match self.best_place(network, id, modes, false) {
            Some(gap) if gap.score < score => put(network, gap),
            _ => score.is_finite() && put(network, place),
        }
    }

    fn best_place(
        &self,
        network: &mut Network<'_>,
        id: ActivityId,
        modes: Ids<ModeId>,
        may_push: bool,
    ) -> Option<Place> {
        let problem = network.problem;
        let successors = problem.successors[id].iter().filter(|&&next| network.node(next).is_in());
        let mut search = Search {
            rule: self,
            id,
            ready: network.job_ready(id).max(self.from),
            next_in_job: successors
                .copied()
                .min_by_key(|&next| network.node(next).start)
                .unwrap_or_default(),
            may_push,
            change: 0.0,
            best: None,
            network,
        };
        let former = search.network.former(id);
        self.for_modes(problem, (id, former), modes, |mode| search.try_mode(mode));
        search.best
    }
}

struct Search<'a, 'b> {
    rule: &'a Insertion,
    network: &'a mut Network<'b>,
    id: ActivityId,
    ready: Time,
    /// The first of its successors that is in, or the dummy.
    next_in_job: ActivityId,
    may_push: bool,
    /// What the place in hand costs as a change to an earlier plan.
    change: f64,
    best: Option<Place>,
}

impl Search<'_, '_> {
    fn try_mode(&mut self, mode: ModeId) {
        let problem = self.network.problem;
        if problem.flow.has_lots {
            self.ready = self.network.ready_in(self.id, mode).max(self.rule.from);
        }
        let Some(machine) = problem.modes[mode].machine else {
            let (start, end) = problem.span(mode, self.ready);
            if end.is_finite() {
                let pushed =
                    self.push(self.next_in_job, self.handover((mode, start, end)), f64::INFINITY);
                self.offer(
                    Place {
                        score: self.for_end(end.as_f64())
                            + self.network.tariff.for_mode(problem, mode),
                        mode,
                        seat: Seat::before(0),
                        start,
                        pushed: 0.0,
                    },
                    pushed,
                );
            }
            return;
        };
        let work = problem.modes[mode].work.duration().as_f64();
        let (first, count) =
            (self.network.place_at(machine, self.ready), self.network.lane(machine).len());
        let (mut index, mut weighed, mut passed) = (first, 0, 0);
        let mut before = first
            .checked_sub(1)
            .map_or(ActivityId::DUMMY, |place| self.network.lane(machine)[place]);
        let last_end = Some(self.network.node(self.next_in_job))
            .filter(|next| next.is_in())
            .map_or(Time::NEVER, |next| next.end);
        if problem.cargo(mode).is_some() {
            self.try_loads(mode, machine, last_end);
        }
        while index <= count {
            let after = self.network.lane(machine).get(index).copied().unwrap_or_default();
            let (last, next) = (self.network.node(before), self.network.node(after));
            // What starts later may wait for the successor, which would close a cycle.
            if last.start >= last_end {
                break;
            }
            let soonest = last.end.max(self.ready).as_f64() + work;
            let room = if self.may_push {
                next.latest.as_f64() + self.rule.overlap
            } else {
                next.start.as_f64()
            };
            if soonest <= room || !next.is_in() {
                if self.best.is_some_and(|best| {
                    weighed >= self.rule.breadth || self.for_end(soonest) >= best.score
                }) {
                    break;
                }
                let against_home = self.network.against_home(mode, index);
                self.change = if against_home.is_eq() { 0.0 } else { self.network.tariff.change };
                // The place that is no change must get its turn.
                let counts = against_home.is_ge() || self.change == 0.0;
                weighed += usize::from(self.try_place(mode, index, before, after) && counts);
            }
            (index, before, passed) = (index + 1, after, passed + 1);
            if index - first == self.rule.most_places && index + LAST_PLACES < count {
                index = count - LAST_PLACES;
                before = self.network.lane(machine)[index - 1];
            }
        }
        self.network.work += 1 + passed / PLACES_PER_DATE;
    }

    /// Weighs the loads that start before `until`. One waits for it only if others may be pushed.
    #[inline(never)]
    fn try_loads(&mut self, mode: ModeId, machine: MachineId, until: Time) {
        let (next, count) =
            (self.network.place_at(machine, self.ready), self.network.lane(machine).len());
        let (first, mut weighed) = (next.saturating_sub(usize::from(self.may_push)), 0);
        let stop = count.min(first.saturating_add(self.rule.most_places));
        for (index, passed) in
            (first..stop).chain(stop.max(count.saturating_sub(LAST_PLACES))..count).zip(1..)
        {
            let leader = self.network.lane(machine)[index];
            let node = self.network.node(leader);
            if node.start >= until
                || weighed >= self.rule.breadth
                || self.best.is_some_and(|best| self.for_end(node.end.as_f64()) >= best.score)
            {
                break;
            }
            let span = self
                .network
                .span_with(leader, mode, self.ready)
                .filter(|span| self.may_push || span.0 == node.start);
            weighed += usize::from(
                span.and_then(|span| self.try_load(mode, (index, leader), span)).is_some(),
            );
            self.network.work += u64::from(span.is_some() || passed % PLACES_PER_DATE == 0);
        }
    }

    /// `None` if it does not fit there.
    fn try_load(
        &mut self,
        mode: ModeId,
        (index, leader): (usize, ActivityId),
        span @ (start, end): (Time, Time),
    ) -> Option<()> {
        let (network, problem, tariff) =
            (&*self.network, self.network.problem, &self.network.tariff);
        let (node, is_forced) = (network.node(leader), self.rule.overlap == f64::INFINITY);
        let (delay, mut pushed) =
            ((end - node.end).as_f64(), self.push(self.next_in_job, end, f64::INFINITY)?);
        if delay > 0.0 {
            let next = network.node(node.after);
            pushed +=
                self.push(node.after, problem.after_setup_of(next.setup, next.mode, end), delay)?;
            for id in network.members(leader) {
                // A first plan has no charges for deadlines.
                (end <= problem.activities[id].deadline || is_forced).then_some(())?;
                pushed += tariff.for_end(id, end) - tariff.for_end(id, node.end)
                    + self.rule.haste * delay;
                for &next in &problem.successors[id] {
                    pushed += self.push(next, end, delay)?;
                }
            }
        }
        let units = network.more_units(leader, mode, span).or(is_forced.then_some(1))?;
        let work = |mode| tariff.for_work(problem, &problem.modes[mode], span, 0.0);
        let charge = (work(mode) - work(node.mode)).max(0.0)
            + tariff.for_time(f64::from(units) * (end - start).as_f64());
        let change = if network.is_change_in_load(mode, index) { tariff.change } else { 0.0 };
        let score = self.for_end(end.as_f64())
            + self.rule.thrift * charge
            + change
            + tariff.for_mode(problem, mode);
        self.offer(
            Place { score, mode, seat: Seat::within(index), start, pushed: 0.0 },
            Some(pushed),
        );
        Some(())
    }

    /// Whether it fits there at all.
    #[inline]
    fn try_place(
        &mut self,
        mode: ModeId,
        index: usize,
        before: ActivityId,
        after: ActivityId,
    ) -> bool {
        let problem = self.network.problem;
        let (last, next, own) =
            (*self.network.node(before), *self.network.node(after), &problem.modes[mode]);
        let (setup, next_setup) = (problem.setup(last.mode, mode), problem.setup(mode, next.mode));
        let (mut fits, until) = (false, if next.is_in() { next.start } else { Time::NEVER });
        if setup.max(next_setup) == Time::NEVER {
            return false;
        }
        let free = self.network.free_for(before, mode);
        let mut ready = self.ready.max(self.network.set_up(mode, setup, free, until));
        let added = setup.as_f64() + next_setup.as_f64() - next.setup.as_f64();
        let most = own.work.duration().as_f64() + added.max(0.0);
        let mut has_waited = false;
        loop {
            self.network.work += 1;
            let (start, end) = problem.span(mode, ready);
            if !end.is_finite() {
                return fits;
            }
            // A set-up that is pushed takes its setter's time from others.
            let is_gap = !self.may_push && next.is_in();
            let set_up = if is_gap {
                self.network.set_up(next.mode, next_setup, end, until)
            } else {
                problem.after_setup_of(next_setup, next.mode, end)
            };
            let on_machine = self.push(after, set_up, most);
            let Some(pushed) = on_machine
                .zip(self.push(self.next_in_job, self.handover((mode, start, end)), most))
                .map(|(a, b)| a + b)
            else {
                return fits;
            };
            // The next on the machine gives its units up as it is pushed.
            let is_next = |from| {
                next.is_crewed() && next.needs == own.needs_throughout() && next.start <= from
            };
            let lack =
                self.network.lack(mode, (start, end)).filter(|lack| !is_next(lack.shortage.from));
            let pushed = match lack {
                None => Some(pushed),
                Some(lack) if lack.is_at_once => None,
                Some(lack) => self
                    .push_hold(lack.shortage, (mode, start, end), most)
                    .map(|more| pushed + more),
            };
            if pushed.is_some() {
                let charge = self.network.tariff.for_work(problem, own, (start, end), added);
                let score = self.for_end(end.as_f64())
                    + self.rule.thrift * charge
                    + self.change
                    + self.network.tariff.for_mode(problem, mode);
                self.offer(
                    Place { score, mode, seat: Seat::before(index), start, pushed: 0.0 },
                    pushed,
                );
                fits = true;
            }
            // Work that pauses keeps its units, so where those are scarce it may be better off after the hole.
            if lack.is_none()
                && problem.needs[own.needs].iter().any(|need| problem.crews[need.0].is_scarce)
                && !has_waited
                && end.as_f64() - start.as_f64() > most
                && let Some(Ok(hole)) = own.calendar.holes_after(start).next()
            {
                (ready, has_waited) = (hole.end(), true);
                continue;
            }
            let Some(lack) = lack.filter(|_| start < until) else { return fits };
            if self.best.is_some_and(|best| self.for_end(end.as_f64()) >= best.score) {
                return fits;
            }
            ready = self.network.after_lack(mode, lack, until);
        }
    }

    /// When the next in its job is ready, if it has these dates.
    #[inline(always)]
    fn handover(&self, own: Dated) -> Time {
        let problem = self.network.problem;
        let inflow = problem.inflow(self.next_in_job).filter(|inflow| inflow.giver == self.id);
        inflow.map_or(own.2, |inflow| {
            problem.for_lots(self.network.node(self.next_in_job).mode, inflow, own)
        })
    }

    /// The same as [`Search::push`] for whoever begins a shortage, perhaps with only a phase.
    #[inline(always)]
    fn push_hold(
        &self,
        shortage: Shortage,
        (mode, start, end): (ModeId, Time, Time),
        most: f64,
    ) -> Option<f64> {
        let problem = self.network.problem;
        if !problem.has_phases {
            return self.push(shortage.starter, end, most);
        }
        let held_until = Some(problem.middle(mode, start))
            .filter(|&middle| middle > shortage.from)
            .unwrap_or(end);
        self.push(
            shortage.starter,
            self.network.node(shortage.starter).start + (held_until - shortage.from),
            most,
        )
    }

    /// What it is taken to cost if `other` cannot start before `ready`; `None` if that is not allowed.
    /// Holes aside, it is delayed by no more than `most`.
    #[inline(always)]
    fn push(&self, other: ActivityId, ready: Time, most: f64) -> Option<f64> {
        let node = self.network.node(other);
        if ready <= node.start || !node.is_in() {
            return Some(0.0);
        }
        let (tariff, beyond) =
            (&self.network.tariff, (ready.as_f64() - node.latest.as_f64()).max(0.0));
        let rate = self.rule.caution * self.network.weight(other).max(tariff.weight);
        let within =
            (ready.as_f64() - node.start.as_f64()).min(most) * WITHIN_SLACK * tariff.weight;
        (self.may_push && beyond <= self.rule.overlap)
            .then_some(within.max(f64::MIN_POSITIVE) + beyond * rate)
    }

    #[inline(always)]
    fn for_end(&self, end: f64) -> f64 {
        self.network.tariff.foresee(self.id, end) + self.rule.haste * end
    }

    #[inline(always)]
    fn offer(&mut self, place: Place, pushed: Option<f64>) {
        let Some(pushed) = pushed else { return };
        let Seat { index, joins } = place.seat;
        let chance = self.rule.chance(place.mode.index() << 20 ^ index ^ usize::from(joins) << 19);
        let score = place.score + pushed + chance;
        if self.best.is_none_or(|best| score < best.score) {
            self.best = Some(Place { score, pushed, ..place });
        }
    }
}
