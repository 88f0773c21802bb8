//! Shifts on dates, rotas and seasons, held to holes that are listed hour by hour.

use akers_availability::Interruption::{NonPreemptive, Resumable};
use akers_availability::{Calendar, Clock, Hole, NoFit, Shift, Shifts, Time, Unit, Work};
use fastrand::Rng;
use jiff::ToSpan;
use jiff::civil::{Date, date, time};

const FIRST: Date = date(2026, 3, 2);
/// Long enough for stretches that are series, and for six changes of the clocks.
const DAYS: i32 = 1100;

/// Days are counted from [`FIRST`], which is a Monday.
#[derive(Debug)]
struct Rule {
    days: (i32, i32),
    hours: (i32, i32),
    every: Option<i32>,
    is_weekly: bool,
    season: (i32, i32),
    is_closed: bool,
}

impl Rule {
    fn random(rng: &mut Rng) -> Self {
        // Many fall on the nights in which the clocks change.
        let day = |rng: &mut Rng| {
            [rng.i32(-20..60), rng.i32(24..28), rng.i32(234..238), rng.i32(..DAYS).abs() % DAYS]
                [rng.usize(..4)]
        };
        let hour = |rng: &mut Rng| [0, 2, 3, rng.i32(0..24)][rng.usize(..4)];
        let (first, kind) = (day(rng), rng.u8(..4));
        let length = if kind == 3 && rng.u8(..4) == 0 { 500 } else { rng.i32(0..5) };
        let limit = |rng: &mut Rng, none| if rng.u8(..3) == 0 { day(rng) } else { none };
        Self {
            days: (first, first + length),
            hours: (hour(rng), hour(rng)),
            every: [Some(7), Some(7), Some([5, 8, 14][rng.usize(..3)]), None][usize::from(kind)],
            is_weekly: kind < 2,
            season: (limit(rng, -9999), limit(rng, 999_999)),
            is_closed: rng.u8(..3) == 0,
        }
    }

    fn shift(&self) -> Shift {
        let day = |number: i32| FIRST + number.days();
        let [from, to] = <[i32; 2]>::from(self.hours).map(|hour| time(hour as i8, 0, 0, 0));
        let dated = Shift::on([day(self.days.0)..=day(self.days.1)], from, to).unwrap();
        let shift = match self.every {
            _ if self.is_weekly => Shift::weekly(
                (self.days.0..=self.days.1).map(|number| day(number).weekday()),
                from,
                to,
            ),
            Some(days) => dated.every(days as u32).unwrap(),
            None => dated,
        };
        let shift = shift.since(day(self.season.0));
        if self.season.1 < DAYS { shift.until(day(self.season.1)) } else { shift }
    }

    fn starts_on(&self, day: i32) -> bool {
        let since = day - self.days.0;
        let in_round = self.every.map_or(since, |every| since.rem_euclid(every));
        (self.season.0..=self.season.1).contains(&day)
            && (self.is_weekly || since >= 0)
            && in_round <= self.days.1 - self.days.0
    }

    fn covers(&self, day: i32, hour: i32) -> bool {
        let (from, to) = self.hours;
        if from < to {
            return self.starts_on(day) && (from..to).contains(&hour);
        }
        (self.starts_on(day) && hour >= from) || (self.starts_on(day - 1) && hour < to)
    }
}

fn is_open(rules: &[Rule], day: i32, hour: i32) -> bool {
    let mut here = rules.iter().filter(|rule| rule.covers(day, hour));
    let is_usual = here.clone().next().is_some() || rules.iter().all(|rule| rule.is_closed);
    here.clone().any(|rule| !rule.is_closed && rule.every.is_none())
        || (is_usual && here.all(|rule| !rule.is_closed))
}

#[test]
fn a_dated_calendar_equals_its_listed_holes_through_both_changes_of_the_clocks() {
    let (mut rng, mut repeating) = (Rng::with_seed(16), 0);
    let clock = Clock::new(FIRST.in_tz("Europe/Madrid").unwrap(), Unit::Hours);
    let instant = |hours: i32| {
        let reading = (FIRST + (hours / 24).days()).at((hours % 24) as i8, 0, 0, 0);
        clock.time_of(reading.in_tz("Europe/Madrid").unwrap().timestamp())
    };
    let instants: Vec<_> = (0..=24 * DAYS).map(instant).collect();
    let end = instants[instants.len() - 1];
    for _ in 0..150 {
        let rules: Vec<_> = (0..rng.usize(1..7)).map(|_| Rule::random(&mut rng)).collect();
        let add = |shifts: Shifts, rule: &Rule| {
            if rule.is_closed {
                shifts.with_closed(rule.shift())
            } else {
                shifts.with_open(rule.shift())
            }
        };
        let dated = Calendar::builder()
            .shifts(&rules.iter().try_fold(Shifts::new(), add).unwrap(), &clock)
            .build();
        let hours = (0..)
            .zip(instants.windows(2))
            .filter(|(hour, pair)| pair[0] < pair[1] && !is_open(&rules, hour / 24, hour % 24));
        let listed: Calendar =
            hours.map(|(_, pair)| Hole::new(pair[0], pair[1]).unwrap()).collect();
        let holes = |calendar: &Calendar| -> Vec<_> {
            let holes = calendar
                .holes_after(Time::ZERO)
                .map(Result::unwrap)
                .take_while(|hole| hole.start() < end);
            holes.map(|hole| (hole.start().max(Time::ZERO), hole.end().min(end))).collect()
        };
        assert_eq!(holes(&dated), holes(&listed), "{rules:?}");
        for _ in 0..20 {
            let (ready, work) =
                (instants[rng.usize(..instants.len())], Work::new(rng.i32(1..200_000), Resumable));
            let expected = listed.earliest_end(ready, work).unwrap();
            if expected < end {
                assert_eq!(dated.earliest_end(ready, work), Ok(expected), "{rules:?}");
                assert_eq!(dated.latest_start(expected, work), listed.latest_start(expected, work));
            }
        }
        repeating += usize::from(dated.repeats());
    }
    assert!((50..150).contains(&repeating), "{repeating}");
}

#[test]
fn a_rota_needs_no_horizon() {
    let clock = Clock::new(FIRST.in_tz("Europe/Madrid").unwrap(), Unit::Hours);
    let rota = Shift::on([FIRST..=date(2026, 3, 5)], time(6, 0, 0, 0), time(18, 0, 0, 0)).unwrap();
    let shifts = Shifts::new().with_open(rota.every(8).unwrap()).unwrap();
    let calendar = Calendar::builder().shifts(&shifts, &clock).build();
    let off = (FIRST + (8 * 40_000 + 4).days()).in_tz("Europe/Madrid").unwrap();
    let end = calendar.earliest_end(clock.time_of(off.timestamp()), Work::new(3600, NonPreemptive));
    assert_eq!(
        clock.date_of(end.unwrap()).unwrap().datetime(),
        (off.date() + 4.days()).at(7, 0, 0, 0)
    );
    assert_eq!(
        calendar.earliest_end(Time::ZERO, Work::new(13 * 3600, NonPreemptive)),
        Err(NoFit::Never)
    );
}
