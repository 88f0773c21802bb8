//! When a new job can be done: capable-to-promise.

use std::collections::HashSet;

use akers_model::{Claim, Earlier, Instance, OperationId, Schedule, Time, check};

use crate::control::Control;
use crate::portfolio::promise::Role;
use crate::{Options, Reason, SolveError, portfolio, solve_again};

/// Under a time limit, what must thaw and the job alone each get at most this share of it.
const SIDE_SHARE: f64 = 0.1;
/// The job alone is searched for so many moves.
const MOVES_ALONE: u64 = 300;

/// Three ends of a job that a plan does not have yet. None is before the one listed above it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Promise {
    /// In a shop that has only this job and the parts that feed it.
    pub alone: Time,
    /// The earliest that was found at any cost to other jobs, in the best plan found that keeps it.
    pub rush: Offer,
    /// The earliest that was found with no other job [later](Offer::later). `None` if no such plan was found.
    pub safe: Option<Offer>,
}

/// An end of the job, and a plan that keeps it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Offer {
    /// The end.
    pub end: Time,
    /// A schedule of the whole shop, which has passed the checker.
    pub schedule: Schedule,
    /// The positions of the jobs that end after both their due dates and their ends in the earlier plan, each with how long
    /// after the later of those. The worst comes first.
    pub later: Vec<(usize, Time)>,
}

/// Why there is no promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PromiseError {
    /// The shop has no job at that position.
    #[error("the shop has no such job")]
    UnknownJob,
    /// The earlier plan has the job, or nothing is left of it.
    #[error("the job is in the plan already, or is done")]
    NotNew,
    /// The shop has no schedule with the job, or none was found.
    #[error("there is no plan with that job")]
    NoPlan(Reason),
    /// As for [`solve`](crate::solve).
    #[error(transparent)]
    Solve(#[from] SolveError),
}

/// When the job at this position in [the instance](Earlier::instance), which `earlier` does not have, can be done.
///
/// Facts, the freeze and locks hold. The parts that feed the job are planned with it, and any other job that is new comes
/// after it. The earlier plan counts as it is once it has been mended for the facts, and for new jobs that cannot wait: those
/// with a deadline or a pin, and parts of planned jobs. By default the budget is that of about a
/// second, and the answer is then the same on every run.
///
/// ```
/// use akers_model::{Calendar, Claim, Earlier, Instance, Job, Operation, OperationId, Time};
///
/// let mut shop = Instance::builder("a call from a customer");
/// let saw = shop.machine("Saw", Calendar::default());
/// let table = shop.job(Job::new("Table", [Operation::new(saw, 5)]).with_due(6));
/// let quote = shop.job(Job::new("Quote", [Operation::new(saw, 2)]));
/// let instance = shop.build()?;
///
/// let plan = Earlier::new(&instance, [Claim::new(OperationId::new(table, 0), 0)]);
/// let promise = akers_solver::promise(&plan, quote, &Default::default())?;
/// assert_eq!([promise.alone, promise.rush.end, promise.safe.unwrap().end], [2, 2, 7].map(Time::from));
/// assert_eq!(promise.rush.later, [(table, Time::from(1))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the job is not new, or the shop has no schedule with it.
pub fn promise(
    earlier: &Earlier<'_>,
    job: usize,
    options: &Options,
) -> Result<Promise, PromiseError> {
    let instance = earlier.instance();
    let is_new = |job: usize| {
        let mut left = (0..instance.jobs()[job].operations().len())
            .map(|index| OperationId::new(job, index))
            .filter(|&id| !instance.is_finished(id));
        left.clone().next().is_some() && left.all(|id| earlier.start(id).is_none())
    };
    instance.jobs().get(job).ok_or(PromiseError::UnknownJob)?;
    if !is_new(job) {
        return Err(PromiseError::NotNew);
    } else if let Some(operation) = earlier.unplaced() {
        return Err(SolveError::NoMachine { operation }.into());
    }
    let (control, family) = (Control::start(options), with_parts(instance, vec![job]));
    let thawed = portfolio::thawed(earlier, control.part(SIDE_SHARE));
    let earlier = thawed.as_ref().unwrap_or(earlier);
    let alone = alone(earlier, &family, control.part(SIDE_SHARE));
    let roles = roles(instance, is_new, &family);
    let ticks = earlier.remaining().ticks();
    let plans = portfolio::promise::plans(earlier, job, &roles, control)?
        .map_err(|reason| PromiseError::NoPlan(reason.in_units(ticks)))?;
    let offer = |schedule| {
        let schedule = earlier.restore(ticks.schedule(schedule).completed(earlier.remaining()));
        if !check(instance, &schedule).is_empty() {
            return Err(SolveError::Internal {
                what: "the checker rejects the plan behind a promise",
            });
        }
        let ends = Vec::from_iter(schedule.job_ends());
        let harm = |(position, own): (usize, &akers_model::Job)| {
            let limit = ticks.time(plans.before[position]?).max(own.due().unwrap_or_default());
            Some((position, ticks.time(ticks.of(ends[position]) - ticks.of(limit))))
                .filter(|_| ends[position] > limit)
        };
        let mut later: Vec<_> = instance.jobs_left().filter_map(harm).collect();
        later.sort_by_key(|&(_, by)| -by);
        Ok(Offer { end: ends[job], schedule, later })
    };
    let (rush, safe) = (offer(plans.rush.clone())?, plans.safe.clone().map(offer).transpose()?);
    // The last search may have found that nobody need pay.
    let safe = if rush.later.is_empty() { Some(rush.clone()) } else { safe };
    Ok(Promise { alone: alone.map_or(rush.end, |alone| alone.min(rush.end)), rush, safe })
}

fn roles(instance: &Instance, is_new: impl Fn(usize) -> bool, family: &[usize]) -> Vec<Role> {
    let role = |job| if is_new(job) { Role::Waiting } else { Role::Planned };
    let mut roles = Vec::from_iter((0..instance.jobs().len()).map(role));
    family.iter().filter(|&&job| is_new(job)).for_each(|&job| roles[job] = Role::Asked);
    let cannot_wait = |&job: &usize| {
        let own = &instance.jobs()[job];
        let has_limit =
            own.deadline().is_some() || own.operations().iter().any(|one| one.start().is_some());
        roles[job] == Role::Planned || (roles[job] == Role::Waiting && has_limit)
    };
    for job in with_parts(instance, (0..roles.len()).filter(cannot_wait).collect()) {
        if roles[job] == Role::Waiting {
            roles[job] = Role::Forced;
        }
    }
    roles
}

/// These jobs, and then all that they wait for.
fn with_parts(instance: &Instance, mut all: Vec<usize>) -> Vec<usize> {
    let mut parts = vec![Vec::new(); instance.jobs().len()];
    for pair in instance.precedences() {
        parts[pair.after().job()].push(pair.before().job());
    }
    let (mut seen, mut next) = (HashSet::<usize>::from_iter(all.iter().copied()), 0);
    while let Some(&own) = all.get(next) {
        all.extend(parts[own].iter().filter(|&&part| seen.insert(part)));
        next += 1;
    }
    all
}

/// The end of the first of `family` in a shop that has only those, with what the plan had begun of them.
fn alone(earlier: &Earlier<'_>, family: &[usize], control: Control<'_>) -> Option<Time> {
    let now = earlier.remaining().now();
    let shop = earlier.instance().empty_but_for(family, now).ok()?;
    let begun = shop.operations().filter_map(|(id, _)| {
        let (start, machine) = earlier.start(OperationId::new(family[id.job()], id.index()))?;
        let claim = machine.into_iter().fold(Claim::new(id, start), Claim::with_machine);
        (start < now || shop.is_running(id)).then_some(claim)
    });
    let options =
        control.time_left().into_iter().fold(control.aside(MOVES_ALONE), Options::time_limit);
    let found = solve_again(&Earlier::new(&shop, begun).at(now).ok()?, &options).ok()?;
    found.schedule()?.job_ends().next()
}
