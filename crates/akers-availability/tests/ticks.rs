//! Fractions, grids, and the exact inverse of rounded functions.

use akers_availability::{Alpha, Calendar, Grid, Hole, Interruption, Recurrence, Time, Work};
use fastrand::Rng;

fn t(value: f64) -> Time {
    Time::new(value).unwrap()
}

#[test]
fn every_fraction_up_to_3600ths_is_recognised() {
    let mut rng = Rng::with_seed(1);
    for q in 2..=3600 {
        for size in [1, 10, 1000, 100_000] {
            let p = f64::from(rng.i32(1..q * size));
            let grid = Grid::of([t(p / f64::from(q))]).unwrap();
            let sum = grid.ticks(t(p / f64::from(q))) * f64::from(q);
            assert_eq!(grid.time(sum), t(p), "{p}/{q}");
        }
    }
}

#[test]
fn decimals_stay_decimals() {
    for (time, ticks) in
        [(0.25, 25.), (0.333, 333.), (1_774_224_000.123, 1_774_224_000_123.), (7., 7.)]
    {
        let grid = Grid::of([t(time)]).unwrap();
        assert!(grid.is_decimal());
        assert_eq!(grid.ticks(t(time)), t(ticks));
    }
    assert_eq!(Grid::of([t(2_f64.sqrt()), t(3_f64.sqrt())]), None);
    let thirds = Grid::of([t(1. / 3.)]).unwrap();
    assert!(thirds.ticks(t(9.99999999999999)) < t(30.));
    assert!(
        thirds.ticks(t(3.33333333333332)) < t(10.) && thirds.ticks(t(3.33333333333335)) > t(10.)
    );
}

#[test]
fn ranks_count_the_times() {
    let next = |time: Time| Time::from_rank(time.rank() + 1);
    let neighbours = [
        (0., 1e-15),
        (0.999999999999999, 1.),
        (1., 1.00000000000001),
        (9.99999999999999, 10.),
        (-10., -9.99999999999999),
    ];
    for (time, after) in neighbours {
        assert_eq!(next(t(time)), t(after));
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..10_000 {
        let time = Time::from(1) * (10_f64.powf(rng.f64() * 35. - 15.) * f64::from(rng.i8(-1..=1)));
        assert_eq!(Time::from_rank(time.rank()), time);
        assert!(next(time) > time && [time, next(time)].contains(&time.midpoint(next(time))));
    }
    assert_eq!(Time::from_rank(i64::MAX), Time::NEVER);
    assert_eq!(
        [true, false].map(|holds| Time::last_where(t(5.), |_| holds)),
        [Time::NEVER, -Time::NEVER]
    );
}

#[test]
fn the_last_ready_time_is_exact_however_times_round() {
    let mut rng = Rng::with_seed(3);
    for case in 0..4000 {
        let unit = [2_f64.sqrt(), 1. / 3., std::f64::consts::PI / 100.][case % 3];
        let mut time = |most: i32| t(f64::from(rng.i32(0..most)) * unit);
        let holes = [(); 6].map(|()| (time(60), time(4)));
        let calendar: Calendar = holes
            .iter()
            .map(|&(start, length)| Hole::new(start, start + length).unwrap())
            .collect();
        let semi = Interruption::SemiResumable(Alpha::new(2. / 3.).unwrap());
        let work = Work::new(
            time(12),
            [Interruption::NonPreemptive, Interruption::Resumable, semi][case / 3 % 3],
        );
        let ready = time(60);
        let end = calendar.earliest_end(ready, work).unwrap();
        let last = calendar.last_ready(end, work).unwrap();
        assert!(last >= ready, "case {case}");
        assert_eq!(calendar.earliest_end(last, work), Ok(end));
        assert!(calendar.earliest_end(Time::from_rank(last.rank() + 1), work).unwrap() > end);
    }
}

#[test]
fn a_calendar_in_ticks_is_the_calendar_in_whole_numbers() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..500 {
        let numbers =
            [(); 3].map(|()| (rng.i32(0..30), rng.i32(0..6), rng.i32(5..20), rng.i32(0..900)));
        let calendar = |unit: f64| {
            let time = |count: i32| t(f64::from(count) * unit);
            let builder = numbers.iter().fold(
                Calendar::builder(),
                |builder, &(start, length, every, until)| {
                    let first = Hole::new(time(start), time(start + length)).unwrap();
                    builder.repeat(Recurrence::new(first, time(every)).unwrap().until(time(until)))
                },
            );
            builder.build()
        };
        let sevenths = calendar(1. / 7.);
        let in_ticks =
            sevenths.in_ticks(Grid::of(sevenths.landmarks().chain([t(1. / 7.)])).unwrap());
        assert!(in_ticks.holes_after(Time::ZERO).eq(calendar(1.).holes_after(Time::ZERO)));
    }
}
