//! The levels after the first search, one after another: each is minimised while those before it get no worse.

use akers_model::{Objective, TieBreak, Time};

use super::BOUND_SHARE;
use super::search::Search;
use super::timely::first_timed;
use crate::SolveError;
use crate::bound;
use crate::construct::WarmStart;
use crate::control::Control;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::{Cap, Problem};
use crate::timing::Placer;

/// In a tie-break, a change to the earlier plan must gain so many times as much as it costs.
const DEAR_CHANGES: f64 = 1e6;

/// The objective of the instance, and the tie-breaks that add anything to it.
fn levels(first: &Problem<'_>) -> Vec<TieBreak> {
    let mut levels = vec![TieBreak::from(first.instance.objective())];
    for &tie in first.instance.then() {
        if !levels.contains(&tie) && (tie != TieBreak::TotalSetup || first.has_setups()) {
            levels.push(tie);
        }
    }
    levels
}

/// The problem of a later level, or `None` if it is left alone.
///
/// A cap knows neither changes nor misses, so where there are such only the levels that [take them in](is_always_due) have a turn.
fn problem_of<'a>(first: &Problem<'a>, level: TieBreak, caps: &[Cap]) -> Option<Problem<'a>> {
    if is_plain(first) {
        let mut problem = first.at_level(level, caps);
        problem.order.clone_from(&first.order);
        return Some(problem);
    }
    let mut problem = is_always_due(level).then(|| first.turned_to(level, caps))?;
    problem.steady = first.steady.as_ref().map(|own| own.costing(own.cost * DEAR_CHANGES));
    Some(problem)
}

/// Whether it has neither a cost of change nor soft limits.
fn is_plain(problem: &Problem<'_>) -> bool {
    problem.steady.is_none() && problem.soft.is_empty()
}

/// Whether a level is served under a cost of change and beside soft limits too. Without these, new work would be early or dear
/// for no reason.
fn is_always_due(level: TieBreak) -> bool {
    level.may_prefer_later() || level == TieBreak::TotalCost
}

/// Whether any level is left after the first.
pub(super) fn has_ties(first: &Problem<'_>) -> bool {
    levels(first)[1..].iter().any(|&tie| is_plain(first) || is_always_due(tie))
}

/// The caps that keep `plan` as good at these levels.
fn caps_of(first: &Problem<'_>, plan: &Plan, levels: &[TieBreak]) -> Vec<Cap> {
    let dates = plan.dates(first);
    let limit = |level| {
        if level == levels[0] { plan.cost.objective() } else { plan.value_at(first, level, &dates) }
    };
    levels.iter().map(|&level| Cap { level, limit: limit(level) }).collect()
}

/// A plan of `first` that is no worse than `plan`, and whether each level is proved. `effort` is the
/// share of a budget of moves that is left.
pub(super) fn break_ties(
    first: &Problem<'_>,
    (mut plan, warm): (Plan, Option<&WarmStart>),
    control: Control<'_>,
    mut effort: f64,
) -> Result<(Plan, bool), SolveError> {
    let (levels, mut is_proved) = (levels(first), plan.cost.missed == Time::ZERO);
    for (index, &level) in levels.iter().enumerate().skip(1) {
        // Work is placed in time even when no time is left to search.
        let is_due = plan.cost.feasible_value().is_some()
            && (level.may_prefer_later() || !control.should_stop());
        let problem = is_due
            .then(|| problem_of(first, level, &caps_of(first, &plan, &levels[..index])))
            .flatten();
        let Some(problem) = problem else {
            is_proved = false;
            continue;
        };
        let share = 1.0 / (levels.len() - index) as f64;
        let (reached, unspent) = minimise(
            &problem,
            (plan.clone(), warm),
            control.part(1.0).spending(share, effort * share),
        )?;
        effort *= 1.0 - share * (1.0 - unspent);
        is_proved &= reached.is_settled() && first.steady.is_none();
        let reached = reached.plan.in_problem(first);
        let rank = |plan: &Plan| (plan.cost.overrun, plan.cost.missed, plan.cost.value);
        plan = if rank(&reached) <= rank(&plan) { reached } else { plan };
    }
    Ok((plan, is_proved))
}

fn minimise(
    problem: &Problem<'_>,
    (known, warm): (Plan, Option<&WarmStart>),
    control: Control<'_>,
) -> Result<(Incumbent, f64), SolveError> {
    let wrong = SolveError::Internal {
        what: "a tie-break has a bound above the value of a valid schedule",
    };
    let (plan, alone) = (first_timed(problem, known, warm), problem.run_alone());
    problem.verify()?;
    let alone = alone.map_err(|_| wrong)?;
    let lower_bound = match problem.level {
        Some(TieBreak::TotalSetup) => bound::least_total_setup(problem, plan.cost.value),
        Some(TieBreak::TotalCost) => bound::least_cost(problem),
        Some(TieBreak::TimeInShop) => bound::least_time_in_shop(problem),
        _ => bound::or_alone(
            Ok(bound::without_pairs(problem, &alone, control.part(BOUND_SHARE))),
            problem,
            &alone,
        )
        .value(),
    };
    let (reached, unspent) =
        Search::new(problem, &alone, Incumbent { plan, lower_bound }, control).run();
    if reached.lower_bound > reached.value() || reached.value() == Time::NEVER {
        Err(wrong)
    } else {
        Ok((reached, unspent))
    }
}

/// `plan` with as many of the earlier starts as cost nothing at any level, in a shop that is just in time.
pub(super) fn with_earlier_starts(first: &Problem<'_>, plan: Plan, warm: &WarmStart) -> Plan {
    let levels = levels(first);
    let caps = caps_of(first, &plan, &levels);
    let problem =
        first.turned_to(TieBreak::Objective(Objective::TotalCompletion), &caps).without_terms();
    let near = Placer::near(&problem, &plan, |id| warm.start_in(id, plan.modes[id]));
    let is_as_good = near.cost.overrun == Time::ZERO && near.cost.missed <= plan.cost.missed;
    if is_as_good { near.in_problem(first) } else { plan }
}
