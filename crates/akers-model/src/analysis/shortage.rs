//! Whom staffed work is waiting for.

use std::collections::HashMap;

use super::duties::{Duty, Unit};
use super::{Analysis, holes_within};
use crate::{Calendar, Member, OperationId, Requirement, Supplier, Time};

/// In rising order, and apart.
type Spans = Vec<(Time, Time)>;

#[derive(Debug, Default)]
pub(super) struct Shortages {
    /// When too few who could meet a need are there and free.
    of_needs: HashMap<Requirement, Spans>,
    /// When a member has not so many units free.
    of_members: HashMap<(Member, u32), Spans>,
}

/// The spans in which a count that starts at zero is more than `most`.
fn beyond(mut changes: Vec<(Time, i64)>, most: i64) -> Spans {
    changes.push((Time::ZERO, 0));
    changes.sort_unstable();
    let (mut spans, mut count, mut since) = (Vec::new(), 0, None);
    for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
        count += at_once.iter().map(|(_, change)| change).sum::<i64>();
        if count > most {
            since.get_or_insert(at_once[0].0);
        } else {
            spans.extend(since.take().map(|since| (since, at_once[0].0)));
        }
    }
    spans.extend(since.map(|since| (since, Time::NEVER)));
    spans
}

fn first_after(spans: &[(Time, Time)], time: Time) -> Option<(Time, Time)> {
    spans.get(spans.partition_point(|&(_, end)| end <= time)).copied()
}

fn hole_after(calendar: &Calendar, time: Time) -> Option<(Time, Time)> {
    calendar.holes_after(time).next()?.ok().map(|hole| (hole.start(), hole.end()))
}

impl Analysis<'_> {
    fn shortages(&self) -> &Shortages {
        self.shortages.get_or_init(|| {
            let mut all = Shortages::default();
            let last = self.duties.all().map(|duty| duty.end).max().unwrap_or_default();
            for duty in self.duties.all() {
                for &need in &duty.needs {
                    all.of_needs.entry(need).or_insert_with(|| self.too_few(need, last));
                }
                for key in duty.members().map(|member| (member, duty.takes(member))) {
                    all.of_members.entry(key).or_insert_with(|| self.too_busy(key));
                }
            }
            for key in self.shop.members().map(|member| (member, 1)) {
                all.of_members.entry(key).or_insert_with(|| self.too_busy(key));
            }
            all
        })
    }

    fn too_busy(&self, (member, units): (Member, u32)) -> Spans {
        let changes = self.holds_of(member).iter().flat_map(|hold| {
            [(hold.start, i64::from(hold.units)), (hold.end, -i64::from(hold.units))]
        });
        beyond(changes.collect(), i64::from(self.shop.member_capacity(member)) - i64::from(units))
    }

    fn too_few(&self, need: Requirement, last: Time) -> Spans {
        let (mut lacking, mut all) = (Vec::new(), 0);
        for member in self.shop.members_of(need.supplier) {
            let capacity = i64::from(self.shop.member_capacity(member));
            let away = holes_within(self.shop.member_calendar(member), (Time::ZERO, last));
            let held = self.holds_of(member).iter();
            let held = held.map(|hold| ((hold.start, hold.end), i64::from(hold.units)));
            let mut changes: Vec<_> = away
                .map(|span| (span, capacity))
                .chain(held)
                .flat_map(|((from, to), units)| [(from, units), (to, -units)])
                .collect();
            changes.sort_unstable();
            // One who is held and also away is lacking only once.
            changes.into_iter().fold(0, |before, (time, change)| {
                lacking.push((time, (before + change).min(capacity) - before.min(capacity)));
                before + change
            });
            all += capacity;
        }
        beyond(lacking, all - i64::from(need.units))
    }

    /// The first span that ends after `time` in which a member has too few units free. They are one, or what a duty takes.
    pub(super) fn next_busy(&self, key: (Member, u32), time: Time) -> Option<(Time, Time)> {
        first_after(self.shortages().of_members.get(&key)?, time)
    }

    /// The duties of `id` that have not begun by `now`.
    fn ahead(&self, id: OperationId, now: Time) -> &[Duty] {
        let all = self.duties.of(id);
        &all[all.partition_point(|duty| duty.start <= now)..]
    }

    /// A need of the next phase of `id` for which too few are there and free at `now`, and when that may change.
    pub(super) fn skill_short(&self, id: OperationId, now: Time) -> (Option<Supplier>, Time) {
        let needs = self.ahead(id, now).iter().take(1).flat_map(|duty| &duty.needs);
        let spans = needs.filter_map(|need| {
            Some((need.supplier, first_after(&self.shortages().of_needs[need], now)?))
        });
        first_that_holds(spans, now)
    }

    /// The same for a need whose chosen people could not see their phase through, if all that is left of `id` began at `now`.
    pub(super) fn people_short(&self, id: OperationId, now: Time) -> (Option<Supplier>, Time) {
        let ahead = self.ahead(id, now);
        let of_unit = |duty: &Duty, unit: &Unit| {
            let lead = duty.start - ahead[0].start;
            // From then on it is this work that holds them.
            let has_any = |own: &&Duty| unit.members.iter().any(|&member| own.takes(member) > 0);
            let taken = ahead.iter().find(has_any).map_or(duty.start, |own| own.start);
            let busy = unit.members.iter();
            let busy = busy.filter_map(|&one| self.next_busy((one, duty.takes(one)), now + lead));
            let away = hole_after(self.duties.calendar(unit.calendar), now + lead);
            let (from, to) = busy.chain(away).filter(|&(from, _)| from < taken).min()?;
            Some((unit.supplier, (from - lead - duty.length, to.min(taken) - lead)))
        };
        let spans = ahead
            .iter()
            .flat_map(|duty| duty.units.iter().filter_map(move |unit| of_unit(duty, unit)));
        first_that_holds(spans, now)
    }

    /// The same for a need whose people are away at `now`, which is in a pause of `id` or of its set-up.
    pub(super) fn people_away(&self, id: OperationId, now: Time) -> (Option<Supplier>, Time) {
        let duty = self.duties.of(id).iter().find(|duty| now < duty.end);
        let spans = duty.filter(|duty| duty.start <= now).into_iter().flat_map(|duty| &duty.units);
        let spans = spans.filter_map(|unit| {
            Some((unit.supplier, hole_after(self.duties.calendar(unit.calendar), now)?))
        });
        first_that_holds(spans, now)
    }
}

/// The first whose span has `now` in it, and the next time at which any begins or ends.
fn first_that_holds(
    spans: impl Iterator<Item = (Supplier, (Time, Time))>,
    now: Time,
) -> (Option<Supplier>, Time) {
    let spans = spans.filter(|&(_, (_, to))| to > now);
    spans.fold((None, Time::NEVER), |(short, until), (supplier, (from, to))| {
        if from <= now {
            (short.or(Some(supplier)), until.min(to))
        } else {
            (short, until.min(from))
        }
    })
}
