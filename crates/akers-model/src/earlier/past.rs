//! Which starts of an earlier plan are kept. The checker decides, so no rule is stated twice.

use std::collections::{BTreeMap, HashMap};

use super::Earlier;
use crate::ViolationKind as Kind;
use crate::check::{Claim, partial};
use crate::ticks::Scale;
use crate::{Instance, Operation, OperationId, Time, Violation};

/// Faults between operations are mended one by one until so many starts have been checked in all.
const MOST_CHECKED: usize = 200_000;

type Kept = BTreeMap<OperationId, Claim>;

/// Those of the `started` that are valid together, and why others are not.
pub(super) fn sift<'a>(
    instance: &Instance,
    started: impl Iterator<Item = &'a Claim>,
) -> (Kept, Vec<Violation>) {
    let mut kept: Kept = started.map(|claim| (claim.operation, claim.bare())).collect();
    let (mut afresh, mut checked) = (Vec::new(), 0);
    let mut waits = HashMap::<_, Vec<_>>::new();
    instance
        .precedences
        .iter()
        .for_each(|pair| waits.entry(pair.after).or_default().push(pair.before));
    let order = instance.operation_order();
    loop {
        for &id in &order {
            let previous = id.index().checked_sub(1).map(|index| OperationId::new(id.job(), index));
            let mut before = previous.iter().chain(waits.get(&id).into_iter().flatten());
            if let Some(&other) = before.find(|other| !kept.contains_key(other))
                && kept.remove(&id).is_some()
                && checked == 0
                && afresh.last().is_none_or(|last: &Violation| last.operation.job() != id.job())
            {
                let message = format!(
                    "{} had started, but not {}",
                    instance.label(id),
                    instance.label(other)
                );
                afresh.push(Violation { kind: Kind::Precedence, operation: id, message });
            }
        }
        let mut faults = partial(instance, kept.values().cloned()).violations;
        // A later start would be later still.
        faults.retain(|fault| !matches!(fault.kind, Kind::Missing | Kind::MissedDeadline));
        faults.sort_by_key(|fault| kept.get(&fault.operation).map(|claim| claim.start));
        checked += order.len();
        // One that clashes with another may be in nobody's way once that is gone.
        let clashes = |fault: &Violation| {
            matches!(
                fault.kind,
                Kind::JobOrder
                    | Kind::Precedence
                    | Kind::Wait
                    | Kind::Overlap
                    | Kind::NoTimeForSetup
                    | Kind::OverCapacity
            )
        };
        if faults.is_empty() {
            return (kept, afresh);
        } else if !faults.iter().all(clashes) {
            faults.retain(|fault| !clashes(fault));
        } else if checked < MOST_CHECKED {
            faults.truncate(1);
        }
        afresh.extend(faults.into_iter().filter(|fault| kept.remove(&fault.operation).is_some()));
    }
}

/// The instance with what is `kept` pinned, and all else released at `now`.
pub(super) fn remaining(earlier: &Earlier<'_>, kept: &Kept, now: Time) -> Instance {
    let (instance, whole) = (earlier.instance, earlier.schedule());
    let changed = |id: OperationId, operation: &Operation| {
        let claim = earlier.claims.get(&id);
        let chosen = claim
            .and_then(|claim| operation.alternative(claim.machine.unwrap_or(operation.machine())));
        if let Some((claim, chosen)) = kept.get(&id).zip(chosen) {
            return operation.clone().on(chosen).with_start(claim.start);
        }
        let said = claim.and_then(|claim| Some(claim.setup.as_ref()?.start));
        let setup = said.or_else(|| Some(whole.as_ref()?.setup(id)?.start()));
        let setup =
            setup.filter(|&since| since < now && claim.is_some_and(|claim| claim.start >= now));
        let release = operation.release().max(operation.start().map_or(now, |pin| pin.min(now)));
        let operation = operation.clone().with_release(release);
        match setup.zip(chosen) {
            Some((since, chosen)) => {
                operation.with_begun_setup(chosen.machine(), since.max(Time::ZERO))
            }
            None => operation,
        }
    };
    let mut remaining = Instance { now, ..instance.clone() };
    for (id, operation) in instance.operations() {
        remaining.jobs[id.job()].operations[id.index()] = changed(id, operation);
    }
    for (id, task) in instance.tasks() {
        remaining.maintenance[id.index()].operation = changed(id, task);
    }
    remaining.scale = Scale::like(instance, &remaining);
    remaining
}
