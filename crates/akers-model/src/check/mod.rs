//! The schedule checker.
//!
//! It walks each operation through the holes from its start, and never calls formula (5).

mod capacity;
mod claim;
mod findings;
mod restore;
mod rules;
mod setups;
mod sheet;
mod walk;

pub use claim::Claim;
use findings::Findings;
use restore::Starts;
use sheet::Sheet;

use crate::ViolationKind as Kind;
use crate::{
    Alternative, Instance, Machine, MachineId, Operation, OperationId, Placement, Schedule, Time,
    Violation, printable,
};

/// Every way in which `schedule` breaks the rules of `instance`, by operation. Empty if it is valid.
#[must_use]
pub fn check(instance: &Instance, schedule: &Schedule) -> Vec<Violation> {
    let mut sheet = Sheet::new(instance);
    for (id, placed) in schedule.all_work() {
        let start = sheet.count(placed.start());
        enter(
            &mut sheet,
            (id, schedule.machine(id)),
            start,
            Some(placed.end()),
            Some(placed.pieces()),
        );
    }
    sheet
        .setups
        .extend(schedule.setups.iter().map(|(&id, placed)| (id, (placed.into(), Time::ZERO))));
    if rules::apply(&mut sheet).violations.is_empty() {
        return Vec::new();
    }
    replay(instance, claims(schedule)).err().unwrap_or_default()
}

impl Schedule {
    /// Adds what follows from the placements: each set-up, as late as it can be, and the waits in the
    /// jobs' ends. Solvers and [`replay`] give such schedules. One that is not valid
    /// stays as it is.
    #[must_use]
    pub fn completed(self, instance: &Instance) -> Self {
        if !instance.has_setups() && !instance.ends_with_waits() {
            // It may have been made for a shop with waits.
            return Self { ends: Vec::new(), ..self };
        }
        match replay(instance, claims(&self)) {
            Ok(Self { setups, ends, .. }) => Self { setups, ends, ..self },
            Err(_) => self,
        }
    }
}

/// All that `schedule` says.
pub(crate) fn claims(schedule: &Schedule) -> impl Iterator<Item = Claim> {
    schedule.all_work().map(|(id, placed)| Claim {
        machine: schedule.machine(id),
        setup: schedule.setup(id).map(|setup| Box::new(setup.into())),
        ..Claim::new(id, placed.start()).with_end(placed.end()).with_pieces(placed.pieces())
    })
}

/// The schedule that these starts lead to.
///
/// Where an instance has fractions such as thirds, times that have only [drifted](crate::Ticks::drift)
/// are put back in their places.
///
/// # Errors
///
/// Every violation, by operation, if there is any.
pub fn replay(
    instance: &Instance,
    claims: impl IntoIterator<Item = Claim>,
) -> Result<Schedule, Vec<Violation>> {
    let claims: Vec<_> = claims.into_iter().collect();
    let as_written = || follow(instance, &claims, |sheet, claim| sheet.count(claim.start));
    let restored = || {
        let (mut by_start, mut starts) = (claims.clone(), Starts::default());
        by_start.sort_by_key(|claim| claim.start);
        follow(instance, &by_start, |sheet, claim| starts.restore(sheet, claim))
    };
    if claims.iter().any(|claim| claim.rounding > Time::ZERO) {
        restored().or_else(|violations| as_written().map_err(|_| violations))
    } else if instance.ticks().drift(Time::MAX) > Time::ZERO {
        as_written().or_else(|_| restored())
    } else {
        as_written()
    }
}

/// What the checker makes of some of an instance's operations.
pub(crate) struct Partial {
    /// With those that have been rounded put back in their places.
    pub(crate) starts: Vec<(OperationId, Time)>,
    pub(crate) violations: Vec<Violation>,
}

/// Only machines and starts count, and each claim must be of an operation or a task of the instance.
pub(crate) fn partial(instance: &Instance, claims: impl Iterator<Item = Claim>) -> Partial {
    let (mut claims, mut sheet, mut restoring) =
        (Vec::from_iter(claims), Sheet::new(instance), Starts::default());
    claims.sort_by_key(|claim| claim.start);
    let entered = |claim: &Claim| {
        let start = restoring.restore(&sheet, claim);
        enter(
            &mut sheet,
            (claim.operation, claim.machine),
            start,
            None,
            None::<std::iter::Empty<_>>,
        );
        (claim.operation, sheet.time(start))
    };
    let starts = claims.iter().map(entered).collect();
    Partial { starts, violations: rules::apply(&mut sheet).violations }
}

fn follow(
    instance: &Instance,
    claims: &[Claim],
    mut start_of: impl FnMut(&Sheet<'_>, &Claim) -> Time,
) -> Result<Schedule, Vec<Violation>> {
    let mut sheet = Sheet::new(instance);
    let mut jobs: Vec<_> = instance
        .jobs()
        .iter()
        .map(|job| vec![Placement::default(); job.operations().len()])
        .collect();
    let mut tasks = vec![Placement::default(); instance.maintenance().len()];
    for claim in claims {
        sheet.rounding = claim.rounding;
        let (id, start) = (claim.operation, start_of(&sheet, claim));
        let pieces = claim.pieces.as_ref().map(|pieces| pieces.iter().copied());
        if enter(&mut sheet, (id, claim.machine), start, claim.end, pieces) {
            jobs.get_mut(id.job()).unwrap_or(&mut tasks)[id.index()] = sheet.placement(id);
        }
        sheet
            .setups
            .extend(claim.setup.as_deref().map(|setup| (id, (setup.clone(), claim.rounding))));
    }
    let Findings { violations, setups } = rules::apply(&mut sheet);
    if !violations.is_empty() {
        return Err(violations);
    }
    let chosen = |claim: &Claim| {
        let has_choice = instance.operation(claim.operation)?.has_choice();
        Some((claim.operation, claim.machine.filter(|_| has_choice)?))
    };
    let mut schedule =
        Schedule::new(jobs).with_maintenance(tasks).with_machines(claims.iter().filter_map(chosen));
    schedule.setups = setups;
    if instance.ends_with_waits() {
        schedule.ends = (0..instance.jobs().len())
            .map(|job| sheet.time(sheet.job_end(job).unwrap_or_default()))
            .collect();
    }
    Ok(schedule)
}

/// Enters an operation in the sheet, and holds what else is said of it to what its start leads to.
/// Says whether it could be followed to its end.
#[inline(always)]
fn enter(
    sheet: &mut Sheet<'_>,
    (id, machine): (OperationId, Option<MachineId>),
    start: Time,
    end: Option<Time>,
    pieces: Option<impl ExactSizeIterator<Item = (Time, Time)>>,
) -> bool {
    let Some(operation) = sheet.counted.work(id) else {
        sheet.report(Kind::Unknown, id, format_args!("is not in the instance"));
        return false;
    };
    if sheet.span(id).is_some() {
        sheet.report(Kind::Repeated, id, format_args!("is scheduled twice"));
        return false;
    }
    let alternative = choose(sheet, id, operation, machine);
    let walked = alternative.and_then(|chosen| walk::walk(sheet, (id, operation), chosen, start));
    let Some(real) = walked else {
        // A broken operation still takes part in the other checks, with the end that it claims.
        let length = alternative.map_or(Time::ZERO, Alternative::duration);
        let end = end.map_or(start + length, |end| sheet.count(end));
        sheet.set_span(id, (start, end));
        return false;
    };
    sheet.set_span(id, (start, real));
    if let Some(end) = end.filter(|&end| !sheet.agrees(end, real, sheet.rounding)) {
        let (said, real) = (sheet.instance.display_instant(end), sheet.instant(real));
        let what = format_args!("is said to end at {said}, but from its start it ends at {real}");
        sheet.report(Kind::WrongEnd, id, what);
    } else if pieces.is_some_and(|pieces| {
        !sheet.are_walked(pieces, &sheet.pauses, (start, real), sheet.rounding)
    }) {
        let placement = sheet.placement(id);
        let pieces = sheet.instance.display_pieces(&placement);
        let what = format_args!("has the wrong pieces: from its start it runs {pieces}");
        sheet.report(Kind::WrongPieces, id, what);
    }
    true
}

/// The alternative on `machine`, or the only one. `None` once it is reported that there is none.
#[inline(always)]
fn choose(
    sheet: &mut Sheet<'_>,
    id: OperationId,
    operation: &Operation,
    machine: Option<MachineId>,
) -> Option<Alternative> {
    let said = machine.and_then(|machine| operation.alternative(machine));
    if said.is_none() && (machine.is_some() || operation.has_choice()) {
        report_machine(sheet, id, operation, machine);
    }
    if !operation.has_choice() {
        return Some(operation.first());
    }
    said.inspect(|&alternative| sheet.set_alternative(id, alternative))
}

#[cold]
fn report_machine(
    sheet: &mut Sheet<'_>,
    id: OperationId,
    operation: &Operation,
    machine: Option<MachineId>,
) {
    let instance = sheet.instance;
    let right = instance.display_machines(operation);
    let Some(machine) = machine else {
        let what = format_args!("has no machine; say whether it runs on {right}");
        return sheet.report(Kind::NoMachine, id, what);
    };
    let said = instance.machines().get(machine.index()).map_or("an unknown machine", Machine::name);
    let what = format_args!("is said to run on {}, but its machine is {right}", printable(said));
    sheet.report(Kind::WrongMachine, id, what);
}
