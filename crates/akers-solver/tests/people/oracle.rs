//! The best value of a tiny shop, by trying every start with every named unit.
//!
//! Time is a row of bits, so it shares no code with the calendars, the checker or the solver.

use crate::shops::{Gap, Shop, Step, WINDOW, Want};

/// No work ends later.
pub(crate) const HORIZON: u32 = 60;
const MOST_UNITS: usize = 6;

fn bits(from: u32, to: u32) -> u64 {
    (from..to.min(63)).fold(0, |all, tick| all | 1 << tick)
}

/// The ticks that are closed, and those of them that nothing may pause over.
#[derive(Clone, Copy, Default)]
struct Closed(u64, u64);

impl Closed {
    fn of(holes: &[Gap]) -> Self {
        let each = holes.iter().map(|&(from, to, crossable)| {
            Self(bits(from, to), if crossable { 0 } else { bits(from, to) })
        });
        each.fold(Self::default(), Self::and)
    }

    /// Holes that touch are one.
    fn and(self, other: Self) -> Self {
        let (closed, mut hard) = (self.0 | other.0, self.1 | other.1);
        while (hard << 1 | hard >> 1) & closed & !hard != 0 {
            hard |= (hard << 1 | hard >> 1) & closed;
        }
        Self(closed, hard)
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 & other.0, (self.1 | other.1) & self.0 & other.0).and(Self::default())
    }

    /// The end of work from `start`, which may begin with a pause if it `has_begun`.
    fn end(self, start: u32, length: u32, is_resumable: bool, has_begun: bool) -> Option<u32> {
        let (mut now, mut left) = (start, length);
        while left > 0 {
            let is_closed = self.0 >> now & 1 == 1;
            if now == HORIZON
                || (is_closed
                    && (!is_resumable || self.1 >> now & 1 == 1 || (now == start && !has_begun)))
            {
                return None;
            }
            (now, left) = (now + 1, left - u32::from(!is_closed));
        }
        Some(now)
    }
}

type Held = [u64; MOST_UNITS];

fn holding(mut held: Held, team: u32, span: u64) -> Held {
    (0..MOST_UNITS).filter(|unit| team >> unit & 1 == 1).for_each(|unit| held[unit] |= span);
    held
}

fn joined(a: Held, b: Held) -> Option<Held> {
    (0..MOST_UNITS)
        .all(|unit| a[unit] & b[unit] == 0)
        .then(|| std::array::from_fn(|unit| a[unit] | b[unit]))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    end: u32,
    start: u32,
    machine: usize,
    held: Held,
}

pub(crate) struct Oracle<'a> {
    shop: &'a Shop,
    /// Each with its person.
    units: Vec<(usize, Closed)>,
    runs: Vec<Vec<Run>>,
    chosen: Vec<Run>,
    best: u32,
}

impl<'a> Oracle<'a> {
    /// The least value below `limit`, if there is one.
    pub(crate) fn best_below(shop: &'a Shop, limit: u32) -> Option<u32> {
        let mut units = Vec::new();
        for (index, person) in shop.people.iter().enumerate() {
            let capacity = |tick| {
                let level =
                    person.levels.iter().rfind(|&&(_, from, to)| (from..to).contains(&tick));
                level.map_or(person.capacity, |level| level.0)
            };
            for number in
                1..=person.levels.iter().map(|level| level.0).fold(person.capacity, u32::max)
            {
                let away = (0..63)
                    .filter(|&tick| capacity(tick) < number)
                    .fold(0, |all, tick| all | 1 << tick);
                units.push((index, Closed::of(&person.holes).and(Closed(away, 0))));
            }
        }
        let mut oracle = Self { shop, units, runs: Vec::new(), chosen: Vec::new(), best: limit };
        oracle.runs = shop.steps.iter().map(|step| oracle.runs_of(step)).collect();
        oracle.extend([0; MOST_UNITS]);
        (oracle.best < limit).then_some(oracle.best)
    }

    /// Each set of units that meets these needs, and when it is away.
    fn teams(&self, needs: &[Want], has_handover: bool) -> Vec<(u32, Closed)> {
        let mut teams = vec![(0, Closed::default())];
        for &(who, _) in needs.iter().flat_map(|need| std::iter::repeat_n(need, need.1 as usize)) {
            let can = |person| {
                who.checked_sub(self.shop.people.len())
                    .map_or(person == who, |group| self.shop.groups[group].contains(&person))
            };
            let relay = |set: u32| {
                let members = self
                    .units
                    .iter()
                    .enumerate()
                    .filter(|(unit, _)| set >> unit & 1 == 1)
                    .map(|(_, &own)| own);
                let away = members.clone().map(|own| own.1).reduce(Closed::or)?;
                (members.clone().all(|own| can(own.0)) && (has_handover || set.count_ones() == 1))
                    .then_some((set, away))
            };
            let relays: Vec<_> = (1..1 << self.units.len()).filter_map(relay).collect();
            let longer = |&(team, closed): &(u32, Closed)| {
                relays
                    .iter()
                    .filter(move |own| own.0 & team == 0)
                    .map(move |own| (team | own.0, closed.and(own.1)))
            };
            teams = teams.iter().flat_map(longer).collect();
        }
        teams
    }

    fn runs_of(&self, step: &Step) -> Vec<Run> {
        let (mut runs, has_handover) = (Vec::new(), self.shop.has_handover && step.job.is_some());
        for listing in &step.listings {
            let (machine, own) =
                (listing.machine, Closed::of(&self.shop.machines[listing.machine].0));
            let lengths = if step.prepare_needs.is_empty() {
                [0, listing.prepare + listing.rest]
            } else {
                [listing.prepare, listing.rest]
            };
            let needs = [step.prepare_needs.clone(), [&step.needs[..], &listing.needs].concat()];
            let [setters, workers] = [0, 1].map(|stage| {
                self.teams(if lengths[stage] > 0 { &needs[stage] } else { &[] }, has_handover)
            });
            for (setter, worker) in
                setters.iter().flat_map(|setter| workers.iter().map(move |worker| (setter, worker)))
            {
                let run = |start| {
                    let middle =
                        own.and(setter.1).end(start, lengths[0], step.is_resumable, false)?;
                    let end = own.and(worker.1).end(
                        middle,
                        lengths[1],
                        step.is_resumable,
                        lengths[0] > 0,
                    )?;
                    let held = holding(
                        holding([0; MOST_UNITS], setter.0, bits(start, middle)),
                        worker.0,
                        bits(middle, end),
                    );
                    (step.job.is_some() || end <= WINDOW).then_some(Run {
                        end,
                        start,
                        machine,
                        held,
                    })
                };
                runs.extend(
                    (0..HORIZON)
                        .filter(|&start| step.pin.is_none_or(|pin| pin == start))
                        .filter_map(run),
                );
            }
        }
        runs.sort_unstable();
        runs.dedup();
        runs
    }

    /// With each step that is still to come at its earliest end.
    fn value(&self) -> u32 {
        let (steps, mut ends) = (&self.shop.steps, vec![0; self.shop.steps.len()]);
        for (index, job) in
            steps.iter().enumerate().filter_map(|(index, step)| Some((index, step.job?)))
        {
            let run = self
                .chosen
                .get(index)
                .or_else(|| self.runs[index].iter().find(|run| run.start >= ends[job]));
            ends[job] = run.map_or(1000, |run| run.end);
        }
        if self.shop.is_sum {
            ends.iter().sum()
        } else {
            ends.into_iter().max().unwrap_or_default()
        }
    }

    fn extend(&mut self, held: Held) {
        let (steps, index, value) = (&self.shop.steps, self.chosen.len(), self.value());
        if value >= self.best {
            return;
        }
        if index == steps.len() {
            self.best = if self.has_setups(0, held) { value } else { self.best };
            return;
        }
        let follows = index > 0 && steps[index].job == steps[index - 1].job;
        for place in 0..self.runs[index].len() {
            let run = self.runs[index][place];
            let clashes = |other: &Run| {
                other.machine == run.machine
                    && bits(other.start, other.end) & bits(run.start, run.end) != 0
            };
            if steps[index].job.is_some() && run.end >= self.best {
                break;
            }
            if let Some(held) = joined(held, run.held)
                && !(follows && run.start < self.chosen[index - 1].end)
                && !self.chosen.iter().any(clashes)
            {
                self.chosen.push(run);
                self.extend(held);
                self.chosen.pop();
            }
        }
    }

    /// Whether the set-ups of the steps from `index` on can be done.
    fn has_setups(&self, index: usize, held: Held) -> bool {
        let Some(run) = self.chosen.get(index) else { return true };
        let ((holes, has_table), job) =
            (&self.shop.machines[run.machine], self.shop.steps[index].job);
        let earlier = self.chosen.iter().enumerate().filter(|(_, other)| {
            other.machine == run.machine && other.start < other.end && other.end <= run.start
        });
        let before = earlier
            .max_by_key(|(_, other)| other.end)
            .filter(|&(other, _)| self.shop.steps[other].job != job);
        let Some((_, before)) =
            before.filter(|_| *has_table && job.is_some() && run.start < run.end)
        else {
            return self.has_setups(index + 1, held);
        };
        self.teams(&self.shop.setup.1, false).into_iter().any(|(team, away)| {
            (before.end..run.start).any(|start| {
                let end = Closed::of(holes)
                    .and(away)
                    .end(start, self.shop.setup.0, true, false)
                    .filter(|&end| end <= run.start);
                let held = end
                    .and_then(|end| joined(held, holding([0; MOST_UNITS], team, bits(start, end))));
                held.is_some_and(|held| self.has_setups(index + 1, held))
            })
        })
    }
}
