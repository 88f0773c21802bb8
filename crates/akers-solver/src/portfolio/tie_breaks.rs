//! Tie-breaks, one level after another: each is minimised while those before it get no worse.

use akers_model::{TieBreak, Time};

use super::BOUND_SHARE;
use super::search::Search;
use crate::SolveError;
use crate::bound;
use crate::control::Control;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::{Cap, Problem};

/// A plan of `first` that is no worse than `plan`, and whether each level is proved. `effort` is the
/// share of a budget of moves that is left.
pub(super) fn break_ties(
    first: &Problem<'_>,
    mut plan: Plan,
    control: Control<'_>,
    mut effort: f64,
) -> Result<(Plan, bool), SolveError> {
    let mut levels = vec![TieBreak::from(first.objective)];
    for &tie in first.instance.then() {
        if !levels.contains(&tie) && (tie != TieBreak::TotalSetup || first.has_setups()) {
            levels.push(tie);
        }
    }
    let mut is_proved = true;
    for (index, &level) in levels.iter().enumerate().skip(1) {
        let Some(value) = plan.cost.feasible_value().filter(|_| !control.should_stop()) else {
            return Ok((plan, false));
        };
        let dates = plan.dates(first);
        let limit = |level| {
            if level == levels[0] {
                value
            } else {
                first.value_at(level, &dates.ends, dates.setups)
            }
        };
        let caps: Vec<_> =
            levels[..index].iter().map(|&level| Cap { level, limit: limit(level) }).collect();
        let mut problem = Problem::at_level(first.instance, level, &caps);
        problem.order.clone_from(&first.order);
        let share = 1.0 / (levels.len() - index) as f64;
        let (reached, unspent) =
            minimise(&problem, plan, control.part(1.0).spending(share, effort * share))?;
        effort *= 1.0 - share * (1.0 - unspent);
        is_proved &= reached.is_settled();
        plan = reached.plan.in_problem(first);
    }
    Ok((plan, is_proved))
}

fn minimise(
    problem: &Problem<'_>,
    known: Plan,
    control: Control<'_>,
) -> Result<(Incumbent, f64), SolveError> {
    let wrong = SolveError::Internal {
        what: "a tie-break has a bound above the value of a valid schedule",
    };
    let (plan, alone) = (known.in_problem(problem), problem.run_alone());
    problem.verify()?;
    let alone = alone.map_err(|_| wrong)?;
    let lower_bound: Time = if problem.counts_setups {
        bound::least_total_setup(problem, plan.cost.value)
    } else {
        bound::or_alone(
            Ok(bound::without_pairs(problem, &alone, control.part(BOUND_SHARE))),
            problem,
            &alone,
        )
        .value()
    };
    let (reached, unspent) =
        Search::new(problem, &alone, Incumbent { plan, lower_bound }, control).run();
    if reached.lower_bound > reached.value() || reached.value() == Time::NEVER {
        Err(wrong)
    } else {
        Ok((reached, unspent))
    }
}
