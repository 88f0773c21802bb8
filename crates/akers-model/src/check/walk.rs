//! One operation, followed through the holes of its machine.

use super::sheet::Sheet;
use crate::ViolationKind as Kind;
use crate::{Alternative, Calendar, Hole, MachineId, Operation, OperationId, Time, printable};

/// The end of an operation that starts at `start`, or `None` once what stops it is reported.
/// Its pauses are left in the sheet.
#[inline(always)]
pub(super) fn walk(
    sheet: &mut Sheet<'_>,
    (id, operation): (OperationId, &Operation),
    chosen: Alternative,
    start: Time,
) -> Option<Time> {
    let (calendar, interruption) =
        (sheet.counted.machine(chosen.machine()).calendar(), operation.interruption());
    let (mut now, mut left) = (start, chosen.duration());
    let mut holes = calendar.holes_after(start);
    sheet.pauses.clear();
    while left > Time::ZERO && now.is_finite() {
        let too_many = calendar.repeats() && sheet.pauses.len() > 2 * Calendar::MOST_HOLES_MET;
        match holes.next() {
            None => break,
            Some(Ok(hole)) if hole.start() >= now + left => break,
            Some(Ok(hole)) if hole.start() <= now || !interruption.beta(hole) => {
                report_hole(sheet, id, chosen.machine(), start, hole);
                return None;
            }
            Some(Ok(hole)) if !too_many => {
                left -= interruption.alpha().retained(hole.start() - now);
                now = hole.end();
                sheet.pauses.push((hole.start(), hole.end()));
            }
            Some(_) => now = Time::NEVER,
        }
    }
    if !now.is_finite() {
        sheet.report(
            Kind::NeverEnds,
            id,
            format_args!("never ends, or not within the limit on holes"),
        );
        return None;
    }
    Some(now + left)
}

#[cold]
fn report_hole(
    sheet: &mut Sheet<'_>,
    id: OperationId,
    machine: MachineId,
    start: Time,
    hole: Hole,
) {
    let [at, from, to] = [start, hole.start(), hole.end()].map(|time| sheet.instant(time));
    let machine = printable(sheet.instance.machine(machine).name());
    let place = format_args!("the hole {from}..{to} of {machine}");
    if hole.start() <= start {
        return sheet.report(
            Kind::StartsInHole,
            id,
            format_args!("starts at {at}, inside {place}"),
        );
    }
    let why =
        if hole.is_crossable() { "it is non-preemptive" } else { "that hole is not crossable" };
    sheet.report(
        Kind::CrossesHole,
        id,
        format_args!("starts at {at} and runs into {place}, but {why}"),
    );
}
