//! Which methods run on an instance, and how they share the budget and the threads.

mod budget;
mod feasibility;
mod leniency;
mod maintenance;
pub(crate) mod promise;
mod search;
mod strategy;
mod tie_breaks;
mod timely;

use std::time::Instant;

use akers_model::{Earlier, Instance, Time};

pub(crate) use leniency::{repaired, thawed};
use search::Search;
use strategy::Traits;
use timely::with_earliness;

use crate::answer::Answer;
use crate::bound::{self, Witness};
use crate::construct::{WarmStart, first_plan};
use crate::control::Control;
use crate::geometric::{self, Criterion};
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::timing::Alone;
use crate::{Bound, Method, Reason, SolveError};

/// Under a time limit, no further dispatch rule is tried after this share of it.
const DISPATCH_SHARE: f64 = 0.4;
/// Under a time limit, the lower bound gets at most this share of what the first plan has left.
const BOUND_SHARE: f64 = 0.8;
/// Whoever plans again in a hurry, or plans a large shop, wants a better plan more than a bound.
const LESSER_BOUND_SHARE: f64 = 0.15;
/// Where there are tie-breaks, the objective gets at most this share of the budget.
const FIRST_LEVEL_SHARE: f64 = 0.6;
/// Where changes cost, the search never finds its way back from a fresh plan. So it starts from one only if
/// the earlier plan, once mended, costs so many times as much.
const WORTH_A_FRESH_START: f64 = 3.0;
/// Winding down, placing and checking the operations take about this many times as long as
/// compiling the problem and running its jobs alone.
const WINDING_DOWN: u32 = 3;

/// Solves an instance in ticks, which is the remaining shop of `earlier` if there is such a plan.
pub(crate) fn solve(
    instance: &Instance,
    earlier: Option<&Earlier<'_>>,
    control: Control<'_>,
) -> Result<Answer, SolveError> {
    if control.options.is_geometric_only {
        let plane = geometric::plane_for_levels(instance, "the geometric method")?;
        return geometric::solve(&plane, Criterion::Objective, control);
    }
    let method = control.options.method;
    let what = match method {
        Method::Classical => "the classical method",
        Method::Complete => "the complete method",
        Method::Temporized | Method::Improved => "the temporized method",
    };
    let answer = match geometric::plane_for_levels(instance, what) {
        Ok(plane) => Some(geometric::solve(&plane, Criterion::Objective, control)?),
        Err(_) if method == Method::Improved => None,
        Err(refusal) => return Err(refusal),
    };
    // The search takes over where maintenance makes too many labels, and it says what is impossible.
    let is_open = |answer: &Answer| {
        let is_proved = answer.found.as_ref().is_some_and(|found| found.0 == answer.lower_bound);
        !(is_proved && answer.are_ties_proved)
            && matches!(answer.refuted, None | Some(Reason::NoOrder))
    };
    match answer {
        Some(Answer { found: None, .. })
            if earlier.is_some_and(|earlier| earlier.instance().has_facts()) =>
        {
            rayon::scope(|_| search(instance, None, earlier, control))
        }
        // Of equally good plans the search keeps the one that is nearest to the earlier.
        known @ Some(Answer { found: Some(_), .. })
            if earlier.is_some_and(|earlier| !earlier.is_empty()) && method == Method::Improved =>
        {
            rayon::scope(|_| search(instance, known, earlier, control))
        }
        Some(answer)
            if !is_open(&answer)
                || (instance.maintenance().is_empty() && answer.found.is_some()) =>
        {
            with_machine_bound(answer, instance, control)
        }
        // From inside the pool, its threads stay awake between generations.
        known => rayon::scope(|_| search(instance, known, earlier, control)),
    }
}

/// The bound for an instance in ticks, whose limits may be missed if it `is_lenient`.
pub(crate) fn lower_bound(
    instance: &Instance,
    is_lenient: bool,
    control: Control<'_>,
) -> Result<Bound, SolveError> {
    let mut problem = Problem::new(instance);
    let mut alone = prepare(&mut problem, control)?;
    if is_lenient {
        leniency::soften(&mut problem, &mut alone, None, control);
    }
    let bound = match alone {
        Ok(alone) => bound::full(&problem, &alone, control)?,
        Err(reason) => Bound::infeasible(reason),
    };
    problem.verify()?;
    Ok(bound)
}

/// The jobs alone and the maintenance alone, or why even then there is no schedule.
fn prepare(
    problem: &mut Problem<'_>,
    control: Control<'_>,
) -> Result<Result<Alone, Reason>, SolveError> {
    let alone = problem
        .run_alone()
        .and_then(|alone| maintenance::sort_tasks(problem, control).map(|()| alone));
    problem.verify()?;
    Ok(alone)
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

/// A first plan, a bound, and then local search beside constraint programming. It goes on from what
/// the geometric method has come to know.
fn search(
    instance: &Instance,
    known: Option<Answer>,
    earlier: Option<&Earlier<'_>>,
    control: Control<'_>,
) -> Result<Answer, SolveError> {
    let (started, is_lenient) =
        (Instant::now(), earlier.is_some_and(|earlier| earlier.instance().has_facts()));
    let lead = earlier.and_then(Earlier::lead).filter(|lead| !lead.is_empty());
    let earlier = earlier.filter(|earlier| !earlier.is_empty());
    let steady = earlier.filter(|earlier| earlier.get_change_cost() > Time::ZERO);
    let mut problem = match (steady, earlier) {
        (Some(earlier), _) => Problem::steady(instance, earlier),
        (None, Some(earlier)) => Problem::after(instance, earlier),
        (None, None) => Problem::new(instance),
    };
    let mut alone = prepare(&mut problem, control.part(DISPATCH_SHARE))?;
    let control = control.sparing(WINDING_DOWN * started.elapsed());
    let witness = is_lenient
        .then(|| leniency::soften(&mut problem, &mut alone, earlier, control.part(DISPATCH_SHARE)))
        .flatten();
    let alone = match alone {
        Ok(alone) => alone,
        Err(reason) => return Ok(Answer::infeasible(reason)),
    };
    // The plan comes first, so that a short time limit cuts the bound and not the answer.
    // Where changes cost, a fresh one only says where new work goes, and the first rule will do.
    let plan =
        first_plan(&problem, control.part(if steady.is_some() { 0.0 } else { DISPATCH_SHARE }));
    let warm = earlier.map(|earlier| WarmStart::new(&problem, earlier));
    let familiar =
        warm.as_ref().map(|warm| warm.plan(&problem, &plan, control.part(DISPATCH_SHARE)));
    let led = lead.map(|lead| {
        WarmStart::new(&problem, &lead).plan(&problem, &plan, control.part(DISPATCH_SHARE))
    });
    let goes_on = earlier.is_some() || led.is_some();
    let is_pressed = goes_on || Traits::of(&problem).is_large;
    let share = if is_pressed { LESSER_BOUND_SHARE } else { BOUND_SHARE };
    let bound =
        bound::or_alone(bound::full(&problem, &alone, control.part(share)), &problem, &alone);
    let mut incumbent = Incumbent { plan, lower_bound: bound.value() };
    let fresh = familiar.map(|familiar| std::mem::replace(&mut incumbent.plan, familiar));
    for plan in fresh.iter().chain(&witness) {
        let (own, held) = (plan.cost, incumbent.plan.cost);
        let is_worth_it = (own.overrun, own.missed, own.value * WORTH_A_FRESH_START)
            < (held.overrun, held.missed, held.value);
        if steady.is_none() || is_worth_it {
            incumbent.offer(plan);
        }
    }
    led.inspect(|plan| incumbent.offer(plan));
    if let Some(known) = known {
        known
            .found
            .inspect(|(_, schedule)| incumbent.offer(&Plan::of_schedule(&problem, schedule)));
        incumbent.raise(known.lower_bound);
    }
    let share = if tie_breaks::has_ties(&problem) { FIRST_LEVEL_SHARE } else { 1.0 };
    let first = control.spending(share, share);
    let timely = (instance.objective() != problem.objective)
        .then(|| problem.turned_to(instance.objective().into(), &[]));
    let (Incumbent { plan, lower_bound }, unspent) = match &timely {
        None => Search::new(&problem, &alone, incumbent, first).going_on(goes_on).run(),
        Some(timely) => {
            with_earliness([&problem, timely], &alone, (incumbent, warm.as_ref()), (first, share))
        }
    };
    let judged = timely.as_ref().unwrap_or(&problem);
    let (plan, are_ties_proved) = tie_breaks::break_ties(
        judged,
        (plan, warm.as_ref()),
        control,
        1.0 - share * (1.0 - unspent),
    )?;
    let reason = || match bound.witness() {
        Witness::Infeasible(reason) => feasibility::blame(&problem, reason, control),
        _ => feasibility::blame(&problem, Reason::NoOrder, control),
    };
    let found = plan.cost.feasible_value().map(|_| {
        // The earlier starts may even be better than those that a short search has found.
        let plan = match &warm {
            Some(warm) if instance.is_just_in_time() => {
                tie_breaks::with_earlier_starts(judged, plan.clone(), warm)
            }
            _ => plan.clone(),
        };
        let schedule = match &warm {
            Some(warm) if !instance.is_just_in_time() => {
                plan.schedule(warm.held(&problem, &plan).as_ref().unwrap_or(&problem))
            }
            _ => plan.schedule(judged),
        };
        schedule.map(|schedule| (plan.cost.objective(), schedule))
    });
    Ok(Answer {
        found: found.transpose()?,
        lower_bound,
        refuted: (lower_bound == Time::NEVER).then(reason),
        are_ties_proved,
    })
}
