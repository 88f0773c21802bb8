//! Known cases and the laws of the algebra.

use akers_availability::Interruption::{NonPreemptive, NonResumable, Resumable, SemiResumable};
use akers_availability::{
    Alpha, Calendar, Hole, Interruption, NoFit, Recurrence, Time, Work, modified_processing_time,
};
use fastrand::Rng;

fn t(value: f64) -> Time {
    Time::new(value).unwrap()
}

fn hole(start: f64, end: f64) -> Hole {
    Hole::new(t(start), t(end)).unwrap()
}

fn semi(alpha: f64) -> Interruption {
    SemiResumable(Alpha::new(alpha).unwrap())
}

fn random_kind(rng: &mut Rng) -> Interruption {
    [NonPreemptive, Resumable, NonResumable, semi(0.5), semi(0.3), semi(0.9)][rng.usize(..6)]
}

fn random_hole(rng: &mut Rng, before: i32) -> Hole {
    let start = rng.i32(0..before);
    Hole::new(start, start + rng.i32(0..4)).unwrap().with_crossable(rng.u8(..4) > 0)
}

fn random_holes(rng: &mut Rng) -> Vec<Hole> {
    (0..rng.usize(..30)).map(|_| random_hole(rng, 150)).collect()
}

#[test]
fn known_placements() {
    #[track_caller]
    fn check(holes: &[Hole], ready: f64, p: f64, kind: Interruption, pieces: &[(f64, f64)]) {
        let calendar: Calendar = holes.iter().copied().collect();
        let placement = calendar.place(t(ready), Work::new(t(p), kind)).unwrap();
        let found: Vec<_> =
            placement.pieces().map(|(from, to)| (from.as_f64(), to.as_f64())).collect();
        assert_eq!(found, pieces);
    }

    let lunch = [hole(4., 5.)];
    check(&lunch, 0., 5., Resumable, &[(0., 4.), (5., 6.)]);
    check(&lunch, 0., 5., NonPreemptive, &[(5., 10.)]);
    check(&lunch, 0., 5., NonResumable, &[(5., 10.)]); // no work that gains nothing
    check(&lunch, 0., 5., semi(0.25), &[(0., 4.), (5., 7.)]);
    check(&lunch, 4.5, 2., Resumable, &[(5., 7.)]); // ready inside the hole
    check(&lunch, 4.5, 0., NonPreemptive, &[(4.5, 4.5)]); // needs no machine
    check(&[hole(4., 5.), hole(1., 3.)], 0., 3., Resumable, &[(0., 1.), (3., 4.), (5., 6.)]);
    check(&[hole(5., 7.), hole(12., 14.)], 0., 10., Resumable, &[(0., 5.), (7., 12.)]);
    let mixed = [hole(2., 3.), hole(6., 8.), hole(3., 4.).with_crossable(false)];
    check(&mixed, 1., 2., Resumable, &[(4., 6.)]);
    check(&mixed, 1., 5., Resumable, &[(4., 6.), (8., 11.)]);
    check(&[hole(8., 8.)], 6., 4., NonPreemptive, &[(8., 12.)]); // a barrier
    check(&[hole(8., 8.)], 6., 4., semi(0.5), &[(6., 8.), (8., 11.)]);
    check(&[hole(0.3, 1.)], 0.1, 0.2, NonPreemptive, &[(0.1, 0.3)]);
    check(&[hole(1e12, 1e12 + 5.)], 1e12 - 3., 4., NonPreemptive, &[(1e12 + 5., 1e12 + 9.)]);
    check(
        &[hole(1e12, 1e12 + 5.)],
        1e12 - 3.,
        4.,
        semi(0.5),
        &[(1e12 - 3., 1e12), (1e12 + 5., 1e12 + 7.5)],
    );
}

#[test]
fn times_are_decimals() {
    assert_eq!(std::iter::repeat_n(t(0.1), 100_000).sum::<Time>(), Time::from(10_000));
    assert_eq!(t(1_700_000_000.3) - t(1_700_000_000.1), t(0.2));
    assert_eq!(t(0.1 + 0.2).to_string(), "0.3");
    assert_eq!((t(-0.0).to_string(), (t(-1.0) * 0.0).to_string()), ("0".into(), "0".into()));
    for bad in [f64::NAN, f64::INFINITY, 2e14, 1e-30] {
        assert!(Time::new(bad).is_err(), "{bad}");
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..100_000 {
        let unit = 10_f64.powi(rng.i32(0..=15));
        let [a, b] = [(); 2].map(|()| rng.i64(..).rem_euclid(10_i64.pow(rng.u32(1..=14))));
        let decimal = |steps: i64| t(steps as f64 / unit);
        assert_eq!((decimal(a) + decimal(b)).as_f64(), (a + b) as f64 / unit);
        assert_eq!((decimal(a) - decimal(b)).as_f64(), (a - b) as f64 / unit);
    }
}

#[test]
fn formula_5_is_the_fold_over_one_hole() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5000 {
        let (hole, kind) = (random_hole(&mut rng, 12), random_kind(&mut rng));
        let (ready, p) = (Time::from(rng.i32(0..14)), Time::from(rng.i32(0..9)));
        let work = Work::new(p, kind);
        let modified = modified_processing_time(ready, work, hole);
        assert_eq!(Calendar::from_iter([hole]).earliest_end(ready, work), Ok(ready + modified));
        if ready < hole.start() && hole.start() < ready + p {
            let factor = 1.0 + f64::from(u8::from(kind.beta(hole))) * (kind.alpha().as_f64() - 1.0);
            let printed = (hole.duration() + p).as_f64() + factor * (hole.start() - ready).as_f64();
            assert!((modified.as_f64() - printed).abs() < 1e-9);
        }
    }
}

#[test]
fn a_later_start_never_ends_earlier_and_the_inverse_is_tight() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..400 {
        let calendar = Calendar::from_iter(random_holes(&mut rng));
        let work = Work::new(rng.i32(1..25), random_kind(&mut rng));
        let end = |ready| calendar.earliest_end(ready, work).unwrap();
        for time in (0..400).map(|half| t(f64::from(half) / 2.0)) {
            assert!(end(time) <= end(time + t(0.5)));
            let latest = calendar.latest_start(time, work).unwrap();
            assert!(
                end(latest) <= time && end(latest + t(1e-9)) > time,
                "{calendar:?} {work:?} {time}"
            );
            assert!(calendar.latest_start(end(time), work).unwrap() >= time);
        }
    }
}

#[test]
fn the_unit_of_time_changes_nothing() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..3000 {
        let (holes, kind) = (random_holes(&mut rng), random_kind(&mut rng));
        let (ready, p) = (Time::from(rng.i32(0..150)), Time::from(rng.i32(0..20)));
        let end_in = |unit: f64| {
            let scaled = |hole: &Hole| {
                Hole::new(hole.start() * unit, hole.end() * unit)
                    .unwrap()
                    .with_crossable(hole.is_crossable())
            };
            Calendar::from_iter(holes.iter().map(scaled))
                .earliest_end(ready * unit, Work::new(p * unit, kind))
                .unwrap()
        };
        for unit in [1e-9, 0.001, 0.1, 0.7, 60.0, 1e9] {
            assert_eq!(end_in(unit), end_in(1.0) * unit);
        }
    }
}

#[test]
fn a_repeating_calendar_equals_its_unrolled_form() {
    const HORIZON: i32 = 6000;
    let mut rng = Rng::with_seed(5);
    let mut never = 0;
    for case in 0..300 {
        // A far-off first hole puts every look-up beyond the lists that a calendar keeps.
        let far = Recurrence::new(hole(-9e7, -9e7), 1).unwrap().until(-89_999_999);
        let mut builder =
            if case % 2 == 0 { Calendar::builder() } else { Calendar::builder().repeat(far) };
        let mut listed: Vec<_> = (0..rng.usize(..4)).map(|_| random_hole(&mut rng, 300)).collect();
        listed.push(hole(200., 200. + f64::from(rng.i32(0..60))));
        builder = listed.iter().fold(builder, |builder, &hole| builder.hole(hole));
        for _ in 0..rng.usize(1..4) {
            let (first, every) = (random_hole(&mut rng, 40), rng.i32(2..13));
            let until = rng.bool().then(|| Time::from(rng.i32(0..400)));
            builder = builder
                .repeat(Recurrence::new(first, every).unwrap().until(until.unwrap_or(Time::NEVER)));
            let shifts = (0..HORIZON / every).map(|repeat| Time::from(repeat * every));
            let repeats = shifts.map(|by| {
                Hole::new(first.start() + by, first.end() + by)
                    .unwrap()
                    .with_crossable(first.is_crossable())
            });
            listed.extend(repeats.filter(|hole| until.is_none_or(|until| hole.start() < until)));
        }
        let (repeating, unrolled) = (builder.build(), Calendar::from_iter(listed));
        for _ in 0..20 {
            let (time, work) =
                (Time::from(rng.i32(0..900)), Work::new(rng.i32(1..14), random_kind(&mut rng)));
            let expected = unrolled.place(time, work).unwrap();
            if expected.end() < Time::from(HORIZON - 50) {
                assert_eq!(repeating.place(time, work), Ok(expected));
            } else {
                assert_eq!(repeating.place(time, work), Err(NoFit::Never));
                never += 1;
            }
            assert_eq!(repeating.latest_start(time, work), unrolled.latest_start(time, work));
        }
    }
    assert!((100..5000).contains(&never), "{never}");
}

#[test]
fn endless_calendars_answer_or_refuse() {
    let every = |start, end, period| Recurrence::new(hole(start, end), t(period)).unwrap();
    let calendar = |recurrences: &[Recurrence]| {
        recurrences.iter().fold(Calendar::builder(), |all, &one| all.repeat(one)).build()
    };
    let end = |calendar: &Calendar, ready, p, kind| {
        calendar.earliest_end(t(ready), Work::new(t(p), kind))
    };

    let days = calendar(&[every(-7., 8., 24.)]);
    assert_eq!(end(&days, 0., 12., Resumable), Ok(t(35.)));
    assert_eq!(end(&days, 24e10, 12., Resumable), Ok(t(24e10 + 35.)));
    assert_eq!(end(&days, 0., 10., NonPreemptive), Err(NoFit::Never));
    assert_eq!(days.longest_opening(Time::ZERO), t(9.));
    assert_eq!(end(&days, 0., 1e11, Resumable), Err(NoFit::BeyondLimit));

    for closed in
        [calendar(&[every(0., 5., 5.)]), calendar(&[every(0., 3., 5.), every(3., 5., 5.)])]
    {
        assert_eq!(end(&closed, 0., 1., Resumable), Err(NoFit::Never));
        assert_eq!(closed.longest_opening(Time::ZERO), Time::ZERO);
    }

    // Each series alone leaves room, and their common cycle is too long to search.
    let drifting = calendar(&[every(0., 1., 10.), every(5., 6., 10.000_000_01)]);
    assert_eq!(end(&drifting, 0., 3., NonPreemptive), Ok(t(4.)));
    assert_eq!(end(&drifting, 0., 8., NonPreemptive), Err(NoFit::BeyondLimit));
    assert_eq!(end(&drifting, 0., 9.5, NonPreemptive), Err(NoFit::Never));
    assert!(Recurrence::new(hole(0., 0.), t(1e-9)).is_err());
}

#[test]
fn shortcuts_answer_as_the_calendar_does() {
    let mut rng = Rng::with_seed(6);
    let mut applied = [0; 2];
    for case in 0..6000 {
        let mut builder = random_holes(&mut rng)
            .into_iter()
            .take(14)
            .fold(Calendar::builder(), |builder, hole| builder.hole(hole));
        if case % 2 == 0 {
            builder = builder
                .repeat(Recurrence::new(random_hole(&mut rng, 20), rng.i32(15..40)).unwrap());
        }
        let (calendar, work, time) =
            (builder.build(), Work::new(rng.i32(0..12), random_kind(&mut rng)), rng.i32(0..160));
        let (to_ends, to_starts) = (
            calendar.shortcut_to_ends(time.into(), work),
            calendar.shortcut_to_starts(time.into(), work),
        );
        for near in (-80..80).map(|half| t(f64::from(time) + f64::from(half) / 2.0)) {
            let pairs = [
                (to_ends.get(near), calendar.earliest_end(near, work)),
                (to_starts.get(near), calendar.latest_start(near, work)),
            ];
            for (count, (quick, real)) in
                applied.iter_mut().zip(pairs).filter(|(_, (quick, _))| quick.is_some())
            {
                assert_eq!(quick, real.ok(), "{calendar:?} {work:?} {time} {near}");
                *count += 1;
            }
        }
    }
    assert!(applied.iter().all(|&count| count > 100_000), "{applied:?}");
}

#[test]
fn long_work_crosses_repeating_holes_as_it_does_listed_ones() {
    const HORIZON: i32 = 60_000;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut listed: Vec<_> = (0..rng.usize(..4)).map(|_| random_hole(&mut rng, 6000)).collect();
        let mut repeating = listed.iter().fold(Calendar::builder(), |all, &one| all.hole(one));
        for _ in 0..rng.usize(1..3) {
            let (start, length, every) = (rng.i32(0..300), rng.i32(0..3), rng.i32(6..13));
            let until = if rng.u8(..4) == 0 { rng.i32(300..6000) } else { HORIZON };
            let nth = |start| Hole::new(start, start + length).unwrap();
            repeating = repeating.repeat(Recurrence::new(nth(start), every).unwrap().until(until));
            listed.extend((start..until).step_by(every as usize).map(nth));
        }
        let (repeating, listed) = (repeating.build(), Calendar::from_iter(listed));
        for _ in 0..40 {
            let in_ticks = SemiResumable(Alpha::new(0.3).unwrap().in_ticks());
            let kind = [Resumable, in_ticks, semi(0.5)][rng.usize(..3)];
            let (time, work) = (rng.i32(0..9000).into(), Work::new(rng.i32(1..4000), kind));
            assert_eq!(repeating.place(time, work), listed.place(time, work), "seed {seed}");
            assert_eq!(repeating.latest_start(time, work), listed.latest_start(time, work));
        }
    }
}

#[test]
fn a_look_up_does_not_visit_each_of_a_million_holes() {
    let calendar = Calendar::builder().repeat(Recurrence::new(hole(0., 1.), 2).unwrap()).build();
    for length in 900_000..950_000 {
        let (work, end) = (Work::new(length, Resumable), Time::from(2 * length));
        assert_eq!(calendar.earliest_end(Time::ZERO, work), Ok(end));
        assert_eq!(calendar.latest_start(end, work), Ok(Time::from(1)));
    }
    let too_long = Work::new(1_100_000, Resumable);
    assert_eq!(calendar.earliest_end(Time::ZERO, too_long), Err(NoFit::BeyondLimit));
    assert_eq!(calendar.latest_start(t(3e6), too_long), Err(NoFit::BeyondLimit));
}

#[test]
fn a_long_walk_meets_the_holes_that_are_found_one_by_one() {
    let every = |from, to, period| Recurrence::new(hole(from, to), t(period)).unwrap();
    let calendar = Calendar::builder()
        .repeat(every(0., 1., 10.))
        .repeat(every(5., 5., 7.))
        .repeat(every(3., 4.5, 13.1))
        .hole(hole(9e6 + 700., 9e6 + 900.))
        .build();
    let walked: Vec<_> = calendar.holes_after(t(9e6)).take(5000).map(Result::unwrap).collect();
    for pair in walked.windows(2) {
        assert_eq!(calendar.holes_after(pair[0].end()).next(), Some(Ok(pair[1])));
    }
    let open: Time = walked.windows(2).map(|pair| pair[1].start() - pair[0].end()).sum();
    let (work, [from, to]) = (Work::new(open, Resumable), [walked[0].end(), walked[4999].start()]);
    assert_eq!(
        (calendar.earliest_end(from, work), calendar.latest_start(to, work)),
        (Ok(to), Ok(from))
    );
}
