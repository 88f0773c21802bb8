//! The schedule checker.
//!
//! It walks each operation through the holes from its start, and never calls formula (5).

use std::fmt::Arguments;

use crate::ViolationKind as Kind;
use crate::{
    Calendar, Instance, Operation, OperationId, Placement, Schedule, Time, Violation, printable,
};

/// What a schedule from elsewhere says of one operation: its start, and perhaps more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Claim {
    operation: OperationId,
    start: Time,
    end: Option<Time>,
    pieces: Option<Vec<(Time, Time)>>,
}

impl Claim {
    /// `operation` starts at `start`.
    pub fn new(operation: OperationId, start: impl Into<Time>) -> Self {
        Self { operation, start: start.into(), end: None, pieces: None }
    }

    /// It also ends at `end`.
    pub fn with_end(self, end: impl Into<Time>) -> Self {
        Self { end: Some(end.into()), ..self }
    }

    /// It also runs in these pieces.
    pub fn with_pieces(self, pieces: impl IntoIterator<Item = (Time, Time)>) -> Self {
        Self { pieces: Some(pieces.into_iter().collect()), ..self }
    }
}

/// Every way in which `schedule` breaks the rules of `instance`, by operation. Empty if it is valid.
#[must_use]
pub fn check(instance: &Instance, schedule: &Schedule) -> Vec<Violation> {
    let claim = |(id, placed): (_, &Placement)| {
        Claim::new(id, placed.start()).with_end(placed.end()).with_pieces(placed.pieces())
    };
    replay(instance, schedule.placements().map(claim)).err().unwrap_or_default()
}

/// The schedule that these starts lead to.
///
/// # Errors
///
/// Every violation, by operation, if there is any.
pub fn replay(
    instance: &Instance,
    claims: impl IntoIterator<Item = Claim>,
) -> Result<Schedule, Vec<Violation>> {
    let placed = instance.jobs().iter().map(|job| vec![None; job.operations().len()]).collect();
    let mut checker = Checker { instance, placed, violations: Vec::new() };
    claims.into_iter().for_each(|claim| checker.place(&claim));
    checker.jobs();
    checker.precedences();
    checker.machines();
    if checker.violations.is_empty() {
        return Ok(Schedule::new(
            checker.placed.into_iter().map(|job| job.into_iter().flatten().collect()),
        ));
    }
    checker.violations.sort_by_key(Violation::operation);
    Err(checker.violations)
}

struct Checker<'a> {
    instance: &'a Instance,
    placed: Vec<Vec<Option<Placement>>>,
    violations: Vec<Violation>,
}

impl Checker<'_> {
    fn report(&mut self, kind: Kind, operation: OperationId, what: Arguments<'_>) {
        let message = format!("{} {what}", self.instance.label(operation));
        self.violations.push(Violation { kind, operation, message });
    }

    fn span(&self, id: OperationId) -> Option<(Time, Time)> {
        self.placed[id.job()][id.index()]
            .as_ref()
            .map(|placement| (placement.start(), placement.end()))
    }

    fn place(&mut self, claim: &Claim) {
        let (instance, id) = (self.instance, claim.operation);
        let Some(operation) = instance.operation(id) else {
            return self.report(Kind::Unknown, id, format_args!("is not in the instance"));
        };
        if self.span(id).is_some() {
            return self.report(Kind::Repeated, id, format_args!("is scheduled twice"));
        }
        let walked = self.walk(id, operation, claim.start);
        if let Some(walked) = &walked {
            if let Some(end) = claim.end.filter(|&end| end != walked.end()) {
                let [said, real] = [end, walked.end()].map(|time| instance.display_instant(time));
                self.report(
                    Kind::WrongEnd,
                    id,
                    format_args!("is said to end at {said}, but from its start it ends at {real}"),
                );
            } else if claim
                .pieces
                .as_ref()
                .is_some_and(|pieces| !pieces.iter().copied().eq(walked.pieces()))
            {
                let pieces = instance.display_pieces(walked);
                self.report(
                    Kind::WrongPieces,
                    id,
                    format_args!("has the wrong pieces: from its start it runs {pieces}"),
                );
            }
        }
        // A broken operation still takes part in the other checks, with the end that it claims.
        let as_claimed =
            || Placement::new(claim.start, claim.end.unwrap_or(claim.start + operation.duration()));
        self.placed[id.job()][id.index()] = Some(walked.unwrap_or_else(as_claimed));
    }

    /// Follows an operation from `start`, or reports what stops it.
    fn walk(&mut self, id: OperationId, operation: &Operation, start: Time) -> Option<Placement> {
        let (instance, interruption) = (self.instance, operation.interruption());
        let machine = instance.machine_of(operation);
        let kept = (Time::from(1) - Time::from(1) * interruption.alpha().as_f64()).as_f64();
        let (mut now, mut left, mut pauses) = (start, operation.duration(), Vec::new());
        let mut holes = machine.calendar().holes_after(start);
        while left > Time::ZERO && now.is_finite() {
            let too_many =
                machine.calendar().repeats() && pauses.len() > 2 * Calendar::MOST_HOLES_MET;
            let hole = match holes.next() {
                Some(Ok(hole)) if hole.start() >= now + left => break,
                Some(Ok(hole)) if !too_many => hole,
                Some(_) => {
                    now = Time::NEVER;
                    break;
                }
                None => break,
            };
            let [at, from, to] =
                [start, hole.start(), hole.end()].map(|time| instance.display_instant(time));
            let place = format_args!("the hole {from}..{to} of {}", printable(machine.name()));
            if hole.start() <= now {
                self.report(Kind::StartsInHole, id, format_args!("starts at {at}, inside {place}"));
                return None;
            }
            if !interruption.beta(hole) {
                let why = if hole.is_crossable() {
                    "it is non-preemptive"
                } else {
                    "that hole is not crossable"
                };
                self.report(
                    Kind::CrossesHole,
                    id,
                    format_args!("starts at {at} and runs into {place}, but {why}"),
                );
                return None;
            }
            left -= (hole.start() - now) * kept;
            now = hole.end();
            pauses.push((hole.start(), hole.end()));
        }
        if !now.is_finite() {
            self.report(
                Kind::NeverEnds,
                id,
                format_args!("never ends, or not within the limit on holes"),
            );
            return None;
        }
        Some(Placement::new(start, now + left).with_pauses(pauses))
    }

    fn jobs(&mut self) {
        let instance = self.instance;
        for (id, operation) in instance.operations() {
            let job = &instance.jobs()[id.job()];
            let Some((start, end)) = self.span(id) else {
                self.report(Kind::Missing, id, format_args!("is not scheduled"));
                continue;
            };
            let release = operation.release().max(job.release());
            if start < release {
                let [start, release] = [start, release].map(|time| instance.display_instant(time));
                self.report(
                    Kind::BeforeRelease,
                    id,
                    format_args!("starts at {start}, before its release at {release}"),
                );
            }
            if let Some(previous) = id.index().checked_sub(1) {
                self.follows(Kind::JobOrder, OperationId::new(id.job(), previous), id);
            }
            if id.index() + 1 == job.operations().len()
                && let Some(deadline) = job.deadline().filter(|&deadline| end > deadline)
            {
                let [end, deadline] = [end, deadline].map(|time| instance.display_instant(time));
                self.report(
                    Kind::MissedDeadline,
                    id,
                    format_args!("ends at {end}, after its job's deadline of {deadline}"),
                );
            }
        }
    }

    fn precedences(&mut self) {
        for pair in self.instance.precedences() {
            self.follows(Kind::Precedence, pair.before(), pair.after());
        }
    }

    fn follows(&mut self, kind: Kind, before: OperationId, after: OperationId) {
        if let (Some((_, end)), Some((start, _))) = (self.span(before), self.span(after))
            && start < end
        {
            let instance = self.instance;
            let [start, end] = [start, end].map(|time| instance.display_instant(time));
            self.report(
                kind,
                after,
                format_args!("starts at {start}, before {} ends at {end}", instance.label(before)),
            );
        }
    }

    fn machines(&mut self) {
        let instance = self.instance;
        let spans = instance
            .operations()
            .filter_map(|(id, operation)| Some((operation.machine(), self.span(id)?, id)));
        let mut spans: Vec<_> = spans.filter(|(_, (start, end), _)| start < end).collect();
        spans.sort_unstable();
        for on_machine in spans.chunk_by(|a, b| a.0 == b.0) {
            let (machine, (_, mut busy_until), mut holder) = on_machine[0];
            let name = printable(instance.machines()[machine.index()].name());
            for &(_, (start, end), id) in &on_machine[1..] {
                if start < busy_until {
                    let [start, until] =
                        [start, busy_until].map(|time| instance.display_instant(time));
                    let other = instance.label(holder);
                    self.report(
                        Kind::Overlap,
                        id,
                        format_args!(
                            "starts on {name} at {start}, while {other} holds it until {until}"
                        ),
                    );
                }
                if end > busy_until {
                    (busy_until, holder) = (end, id);
                }
            }
        }
    }
}
