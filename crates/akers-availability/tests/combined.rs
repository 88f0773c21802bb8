//! Calendars that are made of others, held to those at each instant.

use akers_availability::{Calendar, Hole, Recurrence, Time};
use fastrand::Rng;

fn is_open(calendar: &Calendar, time: Time) -> bool {
    calendar.holes_after(time).next().is_none_or(|hole| hole.unwrap().start() > time)
}

fn check(parts: &[Calendar], times: impl Iterator<Item = f64>) {
    let all = Vec::from_iter(parts);
    let (either, together) = (Calendar::either(parts), Calendar::together(&all));
    let without_first = Calendar::open_where(&all, |is_open| !is_open(0));
    for time in times.map(|time| Time::new(time).unwrap()) {
        let open = Vec::from_iter(parts.iter().map(|part| is_open(part, time)));
        assert_eq!(
            [&either, &together, &without_first].map(|one| is_open(one, time)),
            [open.contains(&true), !open.contains(&false), !open[0]],
            "at {time}"
        );
    }
}

#[test]
fn listed_and_periodic_holes_combine_for_ever() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let parts = [(); 3].map(|()| {
            let hole = |rng: &mut Rng, most| {
                let start = rng.i32(0..30);
                Hole::new(start, start + rng.i32(1..most)).unwrap()
            };
            let mut calendar = Calendar::builder().hole(hole(&mut rng, 20));
            for _ in 0..rng.usize(..3) {
                let repeat =
                    Recurrence::new(hole(&mut rng, 6), [6, 8, 12][rng.usize(..3)]).unwrap();
                calendar = calendar.repeat(if rng.bool() { repeat } else { repeat.until(70) });
            }
            calendar.build()
        });
        check(
            &parts,
            (0..200).map(|step| f64::from(step) + 0.5).flat_map(|time| [time, time + 1e8]),
        );
    }
}

#[cfg(feature = "clock")]
#[test]
fn shifts_combine_by_the_wall_clock() {
    use akers_availability::{Clock, Shifts, Unit};
    use jiff::civil::{Weekday, date, time};

    let origin = date(2026, 3, 23).at(0, 0, 0, 0).in_tz("Europe/Paris").unwrap();
    let clock = Clock::new(origin, Unit::Hours);
    let shift = |from, to| {
        let days = Weekday::Monday.cycle_forward().take(7);
        let hours = days
            .fold(Shifts::new(), |all, day| all.open(day, time(from, 0, 0, 0), time(to, 0, 0, 0)));
        Calendar::builder().shifts(&hours.closed(date(2026, 4, 1 + from)), &clock).build()
    };
    let parts = [shift(6, 14), shift(14, 22), shift(22, 6)];
    let hours = (0..24 * 240).map(|hour| f64::from(hour) * 3600.0 + 1800.0);
    for count in [2, 3] {
        check(&parts[..count], hours.clone().flat_map(|time| [time, time + 2e9]));
    }
    assert!(!Calendar::either(&parts).repeats());
}
