//! Which methods run on an instance, and how they share the budget and the threads.

mod budget;
mod evolution;
mod generation;
mod ties;

use std::time::Instant;

use akers_model::{Instance, Time};

use evolution::Search;

use crate::answer::Answer;
use crate::bound::{self, Witness};
use crate::control::Control;
use crate::geometric::{self, Criterion};
use crate::incumbent::Incumbent;
use crate::local::first_plan;
use crate::problem::Problem;
use crate::{Method, Reason, SolveError};

/// Under a time limit, no further dispatch rule is tried after this share of it.
const DISPATCH_SHARE: f64 = 0.4;
/// Under a time limit, the lower bound gets at most this share of what the first plan has left.
const BOUND_SHARE: f64 = 0.8;
/// Where there are tie-breaks, the objective gets at most this share of the budget.
const FIRST_LEVEL_SHARE: f64 = 0.6;
/// Winding down, placing and checking the operations take about this many times as long as
/// compiling the problem and running its jobs alone.
const WINDING_DOWN: u32 = 3;

/// Solves an instance in ticks.
pub(crate) fn solve(instance: &Instance, control: Control<'_>) -> Result<Answer, SolveError> {
    let method = control.options.method;
    let what =
        if method == Method::Classical { "the classical method" } else { "the temporized method" };
    match geometric::plane(instance, what) {
        Ok(plane) => with_machine_bound(
            geometric::solve(&plane, Criterion::Objective, control)?,
            instance,
            control,
        ),
        // From inside the pool, its threads stay awake between generations.
        Err(_) if method == Method::Improved => rayon::scope(|_| search(instance, control)),
        Err(refusal) => Err(refusal),
    }
}

/// A geometric method that a limit has cut short knows only the jobs alone.
fn with_machine_bound(
    mut answer: Answer,
    instance: &Instance,
    control: Control<'_>,
) -> Result<Answer, SolveError> {
    if answer.found.as_ref().is_some_and(|&(value, _)| answer.lower_bound < value) {
        let problem = Problem::new(instance);
        let bound = problem
            .run_alone()
            .map(|alone| bound::without_pairs(&problem, &alone, control).value());
        answer.lower_bound = answer.lower_bound.max(bound.unwrap_or(Time::NEVER));
        problem.verify()?;
    }
    Ok(answer)
}

/// A first plan, a bound, and then local search beside constraint programming.
fn search(instance: &Instance, control: Control<'_>) -> Result<Answer, SolveError> {
    let started = Instant::now();
    let problem = Problem::new(instance);
    let alone = problem.run_alone();
    problem.verify()?;
    let alone = match alone {
        Ok(alone) => alone,
        Err(reason) => return Ok(Answer::infeasible(reason)),
    };
    let control = control.sparing(WINDING_DOWN * started.elapsed());
    // The plan comes first, so that a short time limit cuts the bound and not the answer.
    let plan = first_plan(&problem, control.part(DISPATCH_SHARE));
    let bound = bound::full(&problem, &alone, control.part(BOUND_SHARE))?;
    let incumbent = Incumbent { plan, lower_bound: bound.value() };
    let share = if instance.then().is_empty() { 1.0 } else { FIRST_LEVEL_SHARE };
    let (Incumbent { plan, lower_bound }, unspent) =
        Search::new(&problem, &alone, incumbent, control.spending(share, share)).run();
    let (plan, are_ties_proved) =
        ties::break_ties(&problem, plan, control, 1.0 - share * (1.0 - unspent))?;
    problem.verify()?;

    let reason =
        if let Witness::Infeasible(reason) = bound.witness() { reason } else { Reason::NoOrder };
    let found = plan
        .cost
        .feasible_value()
        .map(|value| plan.schedule(&problem).map(|schedule| (value, schedule)));
    Ok(Answer {
        found: found.transpose()?,
        lower_bound,
        refuted: (lower_bound == Time::NEVER).then_some(reason),
        are_ties_proved,
    })
}
