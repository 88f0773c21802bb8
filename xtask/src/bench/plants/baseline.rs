//! The baseline: insertion by due date, and then annealing that reinserts a few related orders.

use std::time::Instant;

use fastrand::Rng;

use super::plant::{Booking, Plan, Plant};
use super::timetable::Timetable;

/// In ticks of weighted tardiness. The temperature falls geometrically from one to the other.
const FIRST_TEMPERATURE: f64 = 100.0;
const LAST_TEMPERATURE: f64 = 3.0;
/// Orders are also drawn to end early, by this weight, which leaves room for others.
const END_WEIGHT: f64 = 0.1;
const MOST_COMPANIONS: usize = 8;
/// See [`Timetable::insert`].
const FIRST_ECONOMY: usize = 2;
const MOST_ECONOMY: usize = 5;

pub(super) fn first_plan(plant: &Plant) -> Plan {
    by_due_date(plant).plan().clone()
}

fn by_due_date(plant: &Plant) -> Timetable<'_> {
    let mut orders: Vec<_> = (0..plant.orders.len()).collect();
    orders.sort_by_key(|&order| plant.orders[order].due);
    let mut timetable = Timetable::empty(plant);
    orders.into_iter().for_each(|order| timetable.insert(order, FIRST_ECONOMY));
    timetable
}

/// The best plan that it finds in so many seconds.
pub(super) fn timed(plant: &Plant, seconds: f64, seed: u64) -> Plan {
    let started = Instant::now();
    let progress = std::iter::repeat_with(|| started.elapsed().as_secs_f64() / seconds);
    annealed(plant, progress.take_while(|&share| share < 1.0), seed)
}

/// Tries a move for each item of `progress`, which rises from 0 to 1.
pub(super) fn annealed(plant: &Plant, progress: impl Iterator<Item = f64>, seed: u64) -> Plan {
    let timetable = by_due_date(plant);
    let (mut best, mut least) =
        (timetable.plan().clone(), plant.weighted_tardiness(timetable.plan()));
    let mut search = Search {
        plant,
        timetable,
        tardiness: least,
        rng: Rng::with_seed(seed),
        moved: Vec::new(),
        undo: Vec::new(),
    };
    for share in progress {
        search.try_move(FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(share));
        if search.tardiness < least {
            least = search.tardiness;
            best.clone_from(search.timetable.plan());
        }
        if least == 0 {
            break;
        }
    }
    best
}

struct Search<'a> {
    plant: &'a Plant,
    timetable: Timetable<'a>,
    tardiness: usize,
    rng: Rng,
    /// The orders of the current move.
    moved: Vec<usize>,
    /// Their bookings before it.
    undo: Vec<(usize, Booking)>,
}

/// What the moved orders contribute.
#[derive(Default)]
struct Cost {
    tardiness: usize,
    ends: usize,
}

impl Cost {
    fn energy(&self) -> f64 {
        self.tardiness as f64 + END_WEIGHT * self.ends as f64
    }
}

impl Search<'_> {
    fn try_move(&mut self, temperature: f64) {
        self.choose_orders();
        let before = self.cost();
        self.undo.clear();
        for &order in &self.moved {
            self.undo.extend(self.timetable.plan()[order].iter().map(|&booking| (order, booking)));
            self.timetable.remove(order);
        }
        let economy = self.rng.usize(..=MOST_ECONOMY);
        self.moved.iter().for_each(|&order| self.timetable.insert(order, economy));

        let after = self.cost();
        if self.rng.f64() < ((before.energy() - after.energy()) / temperature).exp() {
            self.tardiness = self.tardiness - before.tardiness + after.tardiness;
        } else {
            self.moved.iter().for_each(|&order| self.timetable.remove(order));
            self.undo.iter().for_each(|&(order, booking)| self.timetable.book(order, booking));
        }
    }

    fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        for &index in &self.moved {
            let (order, bookings) = (&self.plant.orders[index], &self.timetable.plan()[index]);
            cost.tardiness += order.weighted_tardiness(bookings);
            cost.ends += order.ready(bookings);
        }
        cost
    }

    /// An order, by preference a late one, and some that are in its way or in theirs.
    fn choose_orders(&mut self) {
        let orders = &self.plant.orders;
        let [one, other] = [(); 2].map(|()| self.rng.usize(..orders.len()));
        let is_late = orders[one].weighted_tardiness(&self.timetable.plan()[one]) > 0;
        self.moved.clear();
        self.moved.push(if is_late { one } else { other });
        for _ in 0..self.rng.usize(1..=MOST_COMPANIONS) {
            let rival = self.rival().filter(|rival| !self.moved.contains(rival));
            self.moved.extend(rival);
        }
        match self.rng.u8(..3) {
            0 => self.moved.sort_by_key(|&order| orders[order].due),
            1 => self.rng.shuffle(&mut self.moved),
            _ => {}
        }
    }

    /// An order that runs shortly before some operation of a moved one, on a machine that could do it.
    fn rival(&mut self) -> Option<usize> {
        let rng = &mut self.rng;
        let order = self.moved[rng.usize(..self.moved.len())];
        let operations = &self.plant.orders[order].operations;
        let step = rng.usize(..operations.len());
        let machine = rng.choice(&operations[step].alternatives)?.machine;
        let (queue, position) =
            self.timetable.around(machine, self.timetable.plan()[order][step].start);
        let reach = if rng.u8(..4) == 0 { 40 } else { 6 };
        Some(queue.get((position + 1).saturating_sub(rng.usize(..reach)))?.order)
    }
}
