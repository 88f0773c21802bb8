//! How many units of each resource and each group are held, over time.

use std::borrow::Cow;
use std::collections::BTreeMap;

use akers_model::{Calendar, Hold, Instance, Member, Supplier, Time};

/// More holes in one calendar could not be seen.
pub(crate) const MOST_HOLES: usize = 20_000;

/// A resource or a group.
pub(crate) struct Crew<'a> {
    pub(crate) supplier: Supplier,
    pub(crate) name: &'a str,
    /// Closed while none of it is there.
    pub(crate) calendar: Cow<'a, Calendar>,
    pub(crate) units: u64,
    pub(crate) periods: Vec<Period>,
}

/// A time in which some units are held. In a shop with people, only those that are there count.
#[derive(Clone, Copy)]
pub(crate) struct Period {
    pub(crate) span: (Time, Time),
    pub(crate) held: u64,
    pub(crate) of: u64,
}

/// Every resource and then every group. `holds` are those of a schedule.
pub(crate) fn crews<'a>(instance: &'a Instance, holds: &[Hold]) -> Vec<Crew<'a>> {
    let by_member: BTreeMap<_, _> =
        holds.chunk_by(|a, b| a.member == b.member).map(|own| (own[0].member, own)).collect();
    let last = holds.iter().map(|hold| hold.end).max().unwrap_or_default();
    let crew = |supplier| {
        let members: Vec<_> = instance.members_of(supplier).collect();
        let mut calendars = Vec::<&Calendar>::new();
        for calendar in members.iter().map(|&member| instance.member_calendar(member)) {
            if !calendars.iter().any(|known| known.is_same_as(calendar)) {
                calendars.push(calendar);
            }
        }
        let mut changes = Vec::new();
        for &member in &members {
            let own = by_member.get(&member).copied().unwrap_or_default();
            changes.extend(changes_of(
                instance,
                member,
                own,
                instance.has_people().then_some(last),
            ));
        }
        Crew {
            supplier,
            name: instance.supplier_name(supplier),
            calendar: match calendars[..] {
                [] => Cow::Owned(Calendar::default()),
                [only] => Cow::Borrowed(only),
                _ => Cow::Owned(Calendar::either(calendars)),
            },
            units: members.iter().map(|&one| u64::from(instance.member_capacity(one))).sum(),
            periods: periods(changes),
        }
    };
    instance.suppliers().map(crew).collect()
}

/// When the numbers of its units that are held, and that are there, change. Its absences count until `until`.
fn changes_of(
    instance: &Instance,
    member: Member,
    holds: &[Hold],
    until: Option<Time>,
) -> Vec<(Time, [i64; 2])> {
    let holes = instance.member_calendar(member).holes_after(Time::ZERO).map_while(Result::ok);
    let holes = holes.take_while(|hole| Some(hole.start()) < until).take(MOST_HOLES);
    let away = holes.flat_map(|hole| [(hole.start(), 0, 1), (hole.end(), 0, -1)]);
    let held = holds.iter().flat_map(|hold| {
        [(hold.start, i64::from(hold.units), 0), (hold.end, -i64::from(hold.units), 0)]
    });
    let mut events: Vec<_> = away.chain(held).chain([(Time::ZERO, 0, 0)]).collect();
    events.sort_unstable();
    let (mut held, mut away, mut before) = (0, 0, [0; 2]);
    let change = |(time, taken, left): (Time, i64, i64)| {
        (held, away) = (held + taken, away + left);
        let now = if away > 0 { [0; 2] } else { [held, instance.member_capacity(member).into()] };
        let before = std::mem::replace(&mut before, now);
        (time, [now[0] - before[0], now[1] - before[1]])
    };
    events.into_iter().map(change).collect()
}

fn periods(mut changes: Vec<(Time, [i64; 2])>) -> Vec<Period> {
    changes.sort_unstable();
    let (mut periods, mut since, mut counts) = (Vec::new(), Time::ZERO, [0_i64; 2]);
    for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
        let next = at_once.iter().fold(counts, |sum, (_, by)| [sum[0] + by[0], sum[1] + by[1]]);
        if next != counts {
            let ([held, of], span) = (counts.map(i64::unsigned_abs), (since, at_once[0].0));
            periods.extend((counts[0] > 0).then_some(Period { span, held, of }));
            (since, counts) = (span.1, next);
        }
    }
    periods
}
