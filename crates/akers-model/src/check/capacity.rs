//! A resource has only so many units.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sheet::Sheet;
use crate::{OperationId, Time, Violation, ViolationKind, printable};

pub(super) fn apply(sheet: &Sheet<'_>, found: &mut Vec<Violation>) {
    let resources = sheet.counted.resources();
    let mut uses = vec![Vec::new(); resources.len()];
    for (id, operation) in sheet.counted.all_work().take_while(|_| !resources.is_empty()) {
        let works =
            sheet.alternative(id, operation).is_some_and(|chosen| chosen.duration() > Time::ZERO);
        for (span, need) in
            sheet.span(id).filter(|_| works).into_iter().cycle().zip(operation.needs())
        {
            uses[need.resource().index()].push((span, id, u64::from(need.units())));
        }
    }
    for (resource, mut uses) in resources.iter().zip(uses) {
        uses.sort_unstable();
        let (mut held, mut running) = (0, BinaryHeap::<Reverse<(Time, OperationId, u64)>>::new());
        for ((start, end), id, units) in uses {
            while let Some(&Reverse((_, _, freed))) =
                running.peek().filter(|&&Reverse((end, ..))| end <= start)
            {
                held -= freed;
                running.pop();
            }
            if let Some(&Reverse((until, other, _))) =
                running.peek().filter(|_| held + units > resource.capacity().into())
            {
                let (name, capacity) = (printable(resource.name()), resource.capacity());
                let ([start, until], other) =
                    ([start, until].map(|time| sheet.instant(time)), sheet.instance.label(other));
                let what = format_args!(
                    "needs {units} of {name} at {start}, while others hold {held} of {capacity}; {other} is the first to end, at {until}"
                );
                found.push(sheet.violation(ViolationKind::OverCapacity, id, what));
            }
            held += units;
            running.push(Reverse((end, id, units)));
        }
    }
}
