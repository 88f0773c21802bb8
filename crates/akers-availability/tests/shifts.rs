//! Weekly shifts through holidays and changes of the clocks.

use akers_availability::Interruption::{NonPreemptive, Resumable};
use akers_availability::{Calendar, Clock, Interruption, NoFit, Shifts, Time, Unit, Work};
use jiff::civil::{DateTime, Weekday, date, time};

fn paris() -> Clock {
    Clock::new(date(2026, 3, 23).in_tz("Europe/Paris").unwrap(), Unit::Hours)
}

fn daily(from: (i8, i8), to: (i8, i8)) -> Shifts {
    let week = Weekday::Monday.cycle_forward().take(7);
    week.fold(Shifts::new(), |shifts, day| {
        shifts.open(day, time(from.0, from.1, 0, 0), time(to.0, to.1, 0, 0))
    })
}

fn end(shifts: &Shifts, ready: &str, minutes: i32, kind: Interruption) -> Result<String, NoFit> {
    let clock = paris();
    let ready = clock
        .time_of(ready.parse::<DateTime>().unwrap().in_tz("Europe/Paris").unwrap().timestamp());
    let end = Calendar::builder()
        .shifts(shifts, &clock)
        .build()
        .earliest_end(ready, Work::new(minutes * 60, kind))?;
    Ok(clock.date_of(end).unwrap().strftime("%F %R%:z").to_string())
}

#[test]
fn shifts_follow_the_wall_clock_and_work_takes_real_time() {
    #[track_caller]
    fn check(shifts: &Shifts, ready: &str, minutes: i32, kind: Interruption, expected: &str) {
        assert_eq!(end(shifts, ready, minutes, kind).as_deref(), Ok(expected));
    }

    let (days, nights) = (daily((8, 0), (17, 0)), daily((22, 0), (6, 0)));
    check(&daily((8, 0), (9, 0)), "2026-03-24 08:24", 24, NonPreemptive, "2026-03-24 08:48+01:00");
    check(&days, "2026-03-28 16:00", 120, Resumable, "2026-03-29 09:00+02:00");
    check(&days, "2026-10-24 16:00", 120, Resumable, "2026-10-25 09:00+01:00");
    check(&days, "2999-07-01 16:00", 120, Resumable, "2999-07-02 09:00+02:00");
    check(
        &days.clone().closed(date(2026, 4, 6)),
        "2026-04-05 16:00",
        120,
        Resumable,
        "2026-04-07 09:00+02:00",
    );
    check(
        &days.with_crossable(false),
        "2026-04-05 16:00",
        120,
        Resumable,
        "2026-04-06 10:00+02:00",
    );
    // The night in spring has seven hours, and the one in autumn nine.
    check(&nights, "2026-03-28 22:00", 480, Resumable, "2026-03-29 23:00+02:00");
    check(&nights, "2026-03-23 00:00", 540, NonPreemptive, "2026-10-25 06:00+01:00");
    check(&nights, "2026-03-23 00:00", 60, NonPreemptive, "2026-03-23 01:00+01:00");
    // A break that the change swallows does not interrupt.
    check(
        &daily((2, 30), (2, 15)),
        "2026-03-28 23:00",
        600,
        NonPreemptive,
        "2026-03-29 10:00+02:00",
    );
    check(
        &Shifts::new(),
        "2026-03-23 00:00",
        60 * 24 * 30,
        NonPreemptive,
        "2026-04-22 01:00+02:00",
    );
    check(
        &daily((0, 0), (0, 0)),
        "2026-03-23 00:00",
        60 * 24 * 30,
        NonPreemptive,
        "2026-04-22 01:00+02:00",
    );
}

#[test]
fn work_longer_than_every_shift_never_fits() {
    let nights = daily((22, 0), (6, 0));
    assert_eq!(end(&nights, "2026-03-23 00:00", 541, NonPreemptive), Err(NoFit::Never));
    let calendar = Calendar::builder().shifts(&nights, &paris()).build();
    assert_eq!(calendar.longest_opening(Time::ZERO), Time::from(9 * 3600));
}

#[test]
fn times_that_look_like_fractions_of_a_day_come_back_too() {
    let clock = Clock::new(
        jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC),
        Unit::Days,
    );
    for sevenths in 1..5000 {
        let fraction = Time::new(f64::from(sevenths) * 86_400.0 / 7.0).unwrap();
        for time in (-9..=9).map(|digits| Time::from_rank(fraction.rank() + digits)) {
            assert_eq!(clock.time_of_units(clock.units_of(time)), Ok(time));
        }
    }
}

#[test]
fn units_come_back_as_the_same_time() {
    let clock = paris();
    for seconds in (0..200_000).step_by(7).map(|tenths| Time::from(tenths) * 0.1) {
        assert_eq!(clock.time_of_units(clock.units_of(seconds)), Ok(seconds));
    }
    assert_eq!(clock.units_of(Time::from(1080)), 0.3);
}
