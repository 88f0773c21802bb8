//! The feature `serde`: what is written reads back equal, and what is wrong is refused.

use std::fmt::Debug;

use akers_availability::{
    Alpha, Calendar, Clock, Grid, Hole, Interruption, Placement, Recurrence, Shift, Shifts, Time,
    Unit, Work,
};
use jiff::civil::{Date, Weekday, date, time};
use jiff::tz::{TimeZone, offset};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_test::{Configure, Token, assert_tokens};

#[track_caller]
fn there_and_back<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) -> String {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), value, "{text}");
    text
}

#[track_caller]
fn refused<T: DeserializeOwned + Debug>(text: &str, cause: &str) {
    let error = serde_json::from_str::<T>(text).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

fn clock(zone: TimeZone) -> Clock {
    Clock::new(date(2026, 3, 23).at(6, 30, 0, 0).to_zoned_datetime(zone).unwrap(), Unit::Hours)
}

#[test]
fn times_are_numbers_and_whole_ones_have_no_point() {
    let times = [12.0, -3.0, 0.1, 1.0 / 3.0, 1e14].map(|number| Time::new(number).unwrap());
    assert_eq!(there_and_back(times), "[12,-3,0.1,0.333333333333333,100000000000000]");
    assert_eq!(there_and_back([Time::NEVER, -Time::NEVER]), r#"["inf","-inf"]"#);
    assert_tokens(&Time::from(12).compact(), &[Token::F64(12.0)]);
    assert_tokens(&Time::NEVER.compact(), &[Token::F64(f64::INFINITY)]);
}

#[test]
fn plain_values_read_back_equal() {
    let semi = Interruption::SemiResumable(Alpha::new(0.3).unwrap());
    assert_eq!(
        there_and_back([Interruption::Resumable, semi]),
        r#"["Resumable",{"SemiResumable":0.3}]"#
    );
    there_and_back(
        [semi, Interruption::NonPreemptive, Interruption::Resumable].map(|kind| Work::new(5, kind)),
    );
    let pause = (Time::new(0.5).unwrap(), Time::from(2));
    assert_eq!(there_and_back(Placement::new(-1, 6).with_pauses([pause])), r#""-1..0.5 + 2..6""#);
    there_and_back(
        [TimeZone::UTC, TimeZone::fixed(offset(-5)), TimeZone::get("Asia/Tehran").unwrap()]
            .map(clock),
    );
}

#[test]
fn a_calendar_reads_back_with_the_same_holes() {
    let (six, two) = (time(6, 0, 0, 0), time(14, 0, 30, 0));
    let rota =
        Shift::on([date(2026, 3, 16)..=date(2026, 3, 19)], two, six).unwrap().every(8).unwrap();
    let shifts = (Shifts::new().open(Weekday::Sunday, six, two).closed(date(2026, 4, 5)))
        .with_open(rota.since(date(2026, 4, 1)).until(date(2027, 1, 1)))
        .and_then(|all| all.with_closed(Shift::on([date(2030, 1, 1)..=Date::MAX], six, six)?))
        .unwrap()
        .with_crossable(false);
    let calendar = Calendar::builder()
        .shifts(&shifts, &clock(TimeZone::get("Europe/Paris").unwrap()))
        .hole(Hole::new(100, 200).unwrap().with_crossable(false))
        .repeat(Recurrence::new(Hole::new(-7, 8).unwrap(), 500_000).unwrap())
        .build();
    let read: Calendar = serde_json::from_str(&there_and_back(calendar.clone())).unwrap();
    assert!(read.holes_after(Time::ZERO).take(500).eq(calendar.holes_after(Time::ZERO).take(500)));
    assert_ne!(read, Calendar::builder().shifts(&shifts, &clock(TimeZone::UTC)).build());

    let thirds = Grid::of([Time::new(1.0 / 3.0).unwrap()]).unwrap();
    assert!(
        serde_json::to_string(&calendar.in_ticks(thirds))
            .unwrap_err()
            .to_string()
            .contains("ticks")
    );
}

#[test]
fn what_a_constructor_refuses_is_not_read() {
    refused::<Time>("1e15", "beyond the limit");
    refused::<Time>(r#""NaN""#, "not a finite number");
    refused::<Time>(r#""1e999""#, "not a finite number");
    refused::<Time>("null", "a time");
    refused::<Interruption>(r#"{"SemiResumable": 1.5}"#, "between 0 and 1");
    refused::<Work>(r#"{"duration": -1, "alpha": 0}"#, "negative");
    refused::<Hole>(r#"{"start": 3, "end": 2}"#, "ends before it starts");
    refused::<Recurrence>(r#"{"first": {"start": 0, "end": 2}, "every": 0}"#, "period");
    refused::<Calendar>(r#"{"hole": []}"#, "unknown field");
    refused::<Placement>(r#""0..4 + 3..6""#, "rising order");
    refused::<Placement>(r#""0..inf""#, "rising order");
    refused::<Shift>(
        r#"{"weekly": ["Mon"], "from": "08:00", "to": "09:00", "every": 14}"#,
        "a rota needs",
    );
}
