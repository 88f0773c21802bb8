//! Putting activities that are tied to one another into the network together.
//!
//! Under longest waits and blocking a place for one activity often leaves none for the next. So this is a
//! branch and bound over the places of all of them, as in Gröflin and Klinkert (2007), "Feasible insertions in
//! job shop scheduling, short cycles and stable sets". Each place is tried in the network, which finds the cycles.

use akers_model::Time;

use super::Insertion;
use crate::problem::{ActivityId, Id, Ids, MachineId, ModeId, Problem, time};
use crate::timing::{Allowance, Network, Seat};

/// See [`Insertion::most_places`].
const LAST_PLACES: usize = 20;
/// On one oven it lists so many loads.
const MOST_LOADS: usize = 12;
/// Pushes are followed so many mean processing times ahead; and further where a longest wait may bring them back.
const REACH: (f64, f64) = (1.0, 8.0);
/// In one place it waits for a crew so many times.
const MOST_WAITS: usize = 200;
/// So many places are passed over in the time that dating an activity takes.
const PLACES_PER_DATE: u64 = 2;

/// One activity to put in, in one of these modes and no sooner than this.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) id: ActivityId,
    pub(crate) modes: Ids<ModeId>,
    pub(crate) from: Time,
}

#[derive(Clone, Copy)]
pub(crate) struct JobInsertion {
    pub(crate) rule: Insertion,
    /// Under a maximum, the value that no push should pass. Latest starts must have been worked out for it.
    pub(crate) peak: Option<Time>,
    /// The most that lateness and pushes may be taken to cost.
    pub(crate) ceiling: f64,
    /// So many places are tried for each activity, on average, and no more than so many once all have one.
    pub(crate) tries: (usize, usize),
    /// See [`Allowance::laps`].
    pub(crate) laps: usize,
    /// This mode does not directly follow this activity.
    pub(crate) shunned: (ModeId, ActivityId),
    /// The link of a single job that is placed first. Those before it follow, backwards, and then those after it.
    pub(crate) pivot: usize,
    /// Whether every push is followed to its end. Latest starts may not foresee whom it delays through a crew.
    pub(crate) follows_through: bool,
}

#[derive(Clone, Copy)]
struct Place {
    mode: ModeId,
    seat: Seat,
    start: Time,
    /// All up to it.
    bill: Bill,
}

/// What the activities so far are taken to cost.
#[derive(Clone, Copy, Default)]
struct Bill {
    /// For ends, and for all else.
    late: f64,
    work: f64,
    /// For the worst push.
    harm: f64,
    /// The last activity of the job in hand, its least end, and what that adds to `late` and to `work`.
    finish: (ActivityId, f64),
    foreseen: (f64, f64),
}

impl Bill {
    fn loss(self) -> f64 {
        self.late + self.foreseen.0 + self.harm
    }

    fn score(self) -> f64 {
        self.loss() + self.work + self.foreseen.1
    }
}

/// A link with what is known of it before any is placed. Its `from` is its head.
#[derive(Clone, Copy)]
struct Step {
    link: Link,
    /// The least time from its end to that of its job, and the least charge for its work.
    rest: f64,
    charge: f64,
}

/// A pin, or else the first link that has the fewest modes on machines. What has least choice fails soonest.
pub(crate) fn tightest(problem: &Problem<'_>, chain: &[Link]) -> usize {
    let on_machines = chain
        .iter()
        .enumerate()
        .filter(|(_, link)| problem.modes[link.modes.first()].machine.is_some());
    on_machines
        .min_by_key(|(_, link)| (problem.pin(link.id).is_none(), link.modes.len()))
        .map_or(0, |(place, _)| place)
}

impl JobInsertion {
    /// Whether it has found places for all of `chain`, which are out and in an order that keeps their arcs. If not,
    /// the network is as it was.
    pub(crate) fn insert(&self, network: &mut Network<'_>, chain: &[Link]) -> bool {
        let (mark, steps) = (network.mark(), self.steps(network, chain));
        let mut search = Search {
            how: self,
            steps: &steps,
            places: Vec::new(),
            path: Vec::new(),
            best: (f64::INFINITY, Vec::new()),
            tries: self.tries.0 * chain.len(),
            network,
        };
        search.descend(Bill::default());
        let (_, places) = search.best;
        network.undo(mark);
        places.iter().for_each(|place| network.seat(place.mode, place.seat, place.start));
        (places.len() == chain.len() && network.settle(self.rule.limit)) || {
            network.undo(mark);
            false
        }
    }

    /// In the order in which they are placed.
    fn steps(&self, network: &Network<'_>, chain: &[Link]) -> Vec<Step> {
        let (problem, mut head) = (network.problem, Time::ZERO);
        let is_one_run = chain
            .windows(2)
            .all(|pair| problem.predecessors[pair[1].id].first() == Some(&pair[0].id));
        let pivot = if is_one_run && !problem.flow.has_lots { self.pivot } else { 0 };
        let step = |(place, &link): (usize, &Link)| {
            let rest = problem.rest_of_job(link.id).iter().scan(link.id, |before, id| {
                Some(
                    problem.shortest(id).as_f64()
                        - problem.overlap(std::mem::replace(before, id), id),
                )
            });
            let from = if place <= pivot {
                network.job_ready(link.id).max(link.from).max(head)
            } else {
                link.from
            };
            // In a load it may ride for nothing.
            let work = |mode| {
                if problem.cargo(mode).is_some() {
                    0.0
                } else {
                    network.tariff.for_work(problem, &problem.modes[mode], (from, from), 0.0)
                }
            };
            if place < pivot {
                head = link
                    .modes
                    .iter()
                    .map(|mode| problem.earliest_end(mode, from))
                    .fold(Time::NEVER, Time::min);
            }
            Step {
                link: Link { from, ..link },
                rest: rest.sum(),
                charge: link.modes.iter().map(work).fold(f64::INFINITY, f64::min),
            }
        };
        let mut steps: Vec<_> = chain.iter().enumerate().map(step).collect();
        steps[..(pivot + 1).min(chain.len())].reverse();
        steps
    }
}

struct Search<'a, 'b> {
    how: &'a JobInsertion,
    network: &'a mut Network<'b>,
    steps: &'a [Step],
    /// Those that are still to try, level by level.
    places: Vec<Place>,
    path: Vec<Place>,
    best: (f64, Vec<Place>),
    tries: usize,
}

impl Search<'_, '_> {
    fn is_open(&self, bill: Bill) -> bool {
        bill.score() < self.best.0 && bill.loss() <= self.how.ceiling
    }

    fn allowance(&self, bill: Bill) -> Allowance {
        let (how, bill) = (self.how, Bill { harm: 0.0, ..bill });
        Allowance {
            overlap: how.rule.overlap,
            caution: how.peak.is_none().then_some(how.rule.caution),
            most: (self.best.0 - bill.score()).min(how.ceiling - bill.loss() + 1e-9),
            laps: how.laps,
            dates: how.rule.limit.dates,
        }
    }

    /// The same bill with the pushes that are due by `until`, unless that is too much.
    fn advance(&mut self, root: ActivityId, until: Time, bill: Bill) -> Option<Bill> {
        let harm = self.network.advance(root, until, &self.allowance(bill))?;
        Some(Bill { harm: bill.harm.max(harm), ..bill })
    }

    fn descend(&mut self, bill: Bill) {
        let (problem, depth) = (self.network.problem, self.path.len());
        let Some(Link { id, modes, from }) = self.steps.get(depth).map(|step| step.link) else {
            return self.finish(bill);
        };

        let reach =
            if problem.lags.is_empty() { REACH.0 } else { REACH.1 } * self.network.tariff.length;
        let until = if self.how.follows_through {
            Time::NEVER
        } else {
            self.network.job_ready(id).max(from) + problem.shortest(id) + time(reach.floor())
        };
        let Some(bill) = self.advance(ActivityId::DUMMY, until, bill) else { return };
        let (first, former) = (self.places.len(), self.network.former(id));
        self.how.rule.for_modes(problem, (id, former), modes, |mode| self.list(mode, bill));
        self.places[first..].sort_unstable_by(|a, b| a.bill.score().total_cmp(&b.bill.score()));
        let level = self.network.enter();
        for next in first..self.places.len() {
            let place = self.places[next];
            if self.tries == 0 || !self.is_open(place.bill) {
                break;
            }
            self.tries -= 1;
            self.network.seat(place.mode, place.seat, place.start);
            if let Some(bill) = self.advance(id, until, place.bill) {
                self.network.tighten(id, self.how.peak);
                self.path.push(place);
                self.descend(bill);
                self.path.pop();
            }
            self.network.back_to(level);
        }
        self.network.leave(level);
        self.places.truncate(first);
    }

    fn finish(&mut self, bill: Bill) {
        let ends = self.steps.iter().map(|step| self.network.node(step.link.id).end);
        let until = if self.network.problem.lags.is_empty() {
            ends.fold(Time::ZERO, Time::max)
        } else {
            Time::NEVER
        };
        if let Some(bill) =
            self.advance(ActivityId::DUMMY, until, bill).filter(|&bill| self.is_open(bill))
        {
            let held = self.path.iter().zip(self.steps).map(|(place, step)| Place {
                start: self.network.node(step.link.id).start,
                ..*place
            });
            self.best = (bill.score(), held.collect());
            self.tries = self.tries.min(self.how.tries.1 * self.steps.len());
        }
    }

    /// `bill` with the end of the link in hand.
    #[inline]
    fn ending(&self, end: f64, mut bill: Bill) -> Bill {
        let (problem, tariff, step) =
            (self.network.problem, &self.network.tariff, &self.steps[self.path.len()]);
        let (id, last) = (step.link.id, problem.chain_of(step.link.id).last());
        if last != bill.finish.0 {
            (bill.late, bill.work, bill.finish) =
                (bill.late + bill.foreseen.0, bill.work + bill.foreseen.1, (last, 0.0));
        }
        let finish = bill.finish.1.max(end + step.rest);
        let above = self
            .how
            .peak
            .zip(problem.activities[last].term)
            .map_or(0.0, |(peak, term)| finish + (term.offset() - peak).as_f64());
        Bill {
            late: bill.late + if id == last { 0.0 } else { tariff.for_number(id, end) },
            harm: bill.harm.max(above),
            finish: (last, finish),
            foreseen: (tariff.for_number(last, finish), self.how.rule.haste * finish),
            ..bill
        }
    }

    /// Lists the places of the link in hand in one mode.
    fn list(&mut self, mode: ModeId, bill: Bill) {
        let (problem, Link { id, from, .. }) =
            (self.network.problem, self.steps[self.path.len()].link);
        let (own, ready) = (&problem.modes[mode], self.network.ready_in(id, mode).max(from));
        let Some(machine) = own.machine else {
            let (start, end) = problem.span(mode, ready);
            let bill = self.ending(end.as_f64(), bill);
            return self.places.extend(end.is_finite().then_some(Place {
                mode,
                seat: Seat::before(0),
                start,
                bill,
            }));
        };
        let (work, allowance) = (own.work.duration(), self.allowance(bill));
        let (latest, mut index) = (self.latest(id, work), self.first_place(machine, mode, ready));
        let leaves = self.leaves(mode).as_f64();
        let (count, listed, mut passed) = (self.network.lane(machine).len(), self.places.len(), 0);
        while index <= count
            && (latest.is_finite() || self.places.len() - listed < self.how.rule.breadth)
        {
            let lane = self.network.lane(machine);
            let [before, after] = [index.wrapping_sub(1), index]
                .map(|place| lane.get(place).copied().unwrap_or_default());
            let free = self.network.free_for(before, mode);
            let soonest = ready.max(free).as_f64();
            // No later place is any better.
            let Some(harm) = self.network.harm(id, soonest - latest.as_f64(), &allowance) else {
                break;
            };
            let beyond =
                (soonest + work.as_f64()).max(leaves) - self.network.node(after).latest.as_f64();
            if self.network.harm(after, beyond, &allowance).is_some()
                && (mode, before) != self.how.shunned
            {
                if !self.is_open(
                    self.ending(
                        soonest + work.as_f64(),
                        Bill { harm: bill.harm.max(harm), ..bill },
                    ),
                ) {
                    break;
                }
                self.weigh(
                    Place { mode, seat: Seat::before(index), start: ready, bill },
                    [before, after],
                    [free, latest],
                );
            }
            (index, passed) = (index + 1, passed + 1);
            if passed == self.how.rule.most_places {
                index = index.max(count.saturating_sub(LAST_PLACES));
            }
        }
        self.network.work += 1 + passed as u64 / PLACES_PER_DATE;
        if problem.cargo(mode).is_some() {
            self.list_loads((mode, machine), [ready, latest], bill);
        }
    }

    /// Lists the loads that the link in hand may join.
    fn list_loads(
        &mut self,
        (mode, machine): (ModeId, MachineId),
        [ready, latest]: [Time; 2],
        bill: Bill,
    ) {
        let (problem, rule, allowance) =
            (self.network.problem, &self.how.rule, self.allowance(bill));
        let (id, listed) = (problem.modes[mode].activity, self.places.len());
        let first = self.network.place_at(machine, ready).saturating_sub(1);
        for index in (first..self.network.lane(machine).len()).take(rule.most_places) {
            self.network.work += 1;
            let (network, tariff) = (&*self.network, &self.network.tariff);
            let (leader, is_enough) = (
                network.lane(machine)[index],
                self.places.len() - listed >= rule.breadth.min(MOST_LOADS),
            );
            let node = network.node(leader);
            let Some(behind) = network
                .harm(id, node.start.as_f64() - latest.as_f64(), &allowance)
                .filter(|_| !is_enough)
            else {
                break;
            };
            let Some(span @ (start, end)) = network.span_with(leader, mode, ready) else {
                continue;
            };
            let beyond = (end - node.end).as_f64() - (node.latest.as_f64() - node.start.as_f64());
            let Some(ahead) = network.harm(leader, beyond, &allowance) else { continue };
            let work = |mode| tariff.for_work(problem, &problem.modes[mode], span, 0.0);
            let change = if network.is_change_in_load(mode, index) { tariff.change } else { 0.0 };
            let chance = rule.chance(!(mode.index() << 24 ^ leader.index()));
            let work =
                bill.work + rule.thrift * (work(mode) - work(node.mode)).max(0.0) + change + chance;
            let bill = self.ending(
                end.as_f64(),
                Bill { work, harm: bill.harm.max(ahead).max(behind), ..bill },
            );
            self.places.extend(self.is_open(bill).then_some(Place {
                mode,
                seat: Seat::within(index),
                start,
                bill,
            }));
        }
    }

    /// About the latest start that its ties and its successors leave to an activity of this length.
    fn latest(&self, id: ActivityId, length: Time) -> Time {
        let (network, problem) = (&self.network, self.network.problem);
        let whole = problem.successors[id].iter().filter(|&&next| !problem.overlaps(id, next));
        whole
            .map(|&next| network.node(next).latest - length)
            .fold(network.latest_by_ties(id, length), Time::min)
    }

    /// Until when `mode` keeps its machine, as far as what is in tells.
    fn leaves(&self, mode: ModeId) -> Time {
        let date = self.network.problem.modes[mode].leaves;
        date.of((self.network.node(date.activity).start, self.network.node(date.activity).end))
    }

    /// The first place whose activity has not left its machine by `ready`, or that has to make way for frozen work.
    fn first_place(&self, machine: MachineId, mode: ModeId, ready: Time) -> usize {
        let (network, problem) = (&self.network, self.network.problem);
        let (lane, place) = (network.lane(machine), network.place_at(machine, ready));
        let is_barred =
            |&&id: &&ActivityId| problem.setup(network.node(id).mode, mode) == Time::NEVER;
        let barred = lane[..place]
            .iter()
            .rev()
            .take(if problem.forbids_changes() { LAST_PLACES } else { 0 })
            .take_while(is_barred)
            .count();
        place
            - barred.max(usize::from(place > 0 && network.free_for(lane[place - 1], mode) > ready))
    }

    /// Lists a place as it is, and where a crew is short there, once more with a wait for that.
    fn weigh(&mut self, place: Place, [before, after]: [ActivityId; 2], [free, latest]: [Time; 2]) {
        let (problem, rule, mode) = (self.network.problem, &self.how.rule, place.mode);
        let (last, next, own) =
            (*self.network.node(before), *self.network.node(after), &problem.modes[mode]);
        let (setup, next_setup) = (problem.setup(last.mode, mode), problem.setup(mode, next.mode));
        if setup.max(next_setup) == Time::NEVER {
            return;
        }
        let (allowance, added) = (
            self.allowance(place.bill),
            setup.as_f64() + next_setup.as_f64() - next.setup.as_f64(),
        );
        let until = next.latest.min(latest) + time(rule.overlap.min(Time::MAX.as_f64()).floor());
        let change = if self.network.against_home(mode, place.seat.index).is_eq() {
            0.0
        } else {
            self.network.tariff.change
        };
        let chance = rule.chance(mode.index() << 24 ^ before.index());
        let leaves = self.leaves(mode);
        let mut ready = place.start.max(self.network.set_up(mode, setup, free, until));
        for waits in 0..MOST_WAITS {
            self.network.work += 1;
            let (start, end) = problem.span(mode, ready);
            let beyond = problem.after_setup_of(next_setup, next.mode, end.max(leaves)).as_f64()
                - next.latest.as_f64();
            let both = [(after, beyond), (own.activity, start.as_f64() - latest.as_f64())];
            let [Some(ahead), Some(behind)] = both.map(|(id, beyond)| {
                self.network.harm(id, beyond, &allowance).filter(|_| end.is_finite())
            }) else {
                return;
            };
            let lack = self.network.lack(mode, (start, end));
            if lack.is_none_or(|lack| !lack.is_at_once && waits == 0 && rule.overlap > 0.0) {
                let charge = self.network.tariff.for_work(problem, own, (start, end), added)
                    - self.steps[self.path.len()].charge;
                let work = place.bill.work + rule.thrift * charge + change + chance;
                let bill = self.ending(
                    end.as_f64(),
                    Bill { work, harm: place.bill.harm.max(ahead).max(behind), ..place.bill },
                );
                self.places.extend(self.is_open(bill).then_some(Place { start, bill, ..place }));
            }
            let Some(lack) = lack.filter(|_| start < until) else { return };
            ready = self.network.after_lack(mode, lack, until);
        }
    }
}
