//! Where the earliest dates take more of a crew than it has, some two of its users must take turns.
//!
//! This is branching on minimal critical sets, as in Laborie (2005), "Complete MCS-based search:
//! application to resource constrained project scheduling". It never asks for a date, so it is as
//! good in seconds as in days.

use super::literal::{Literal, Var};
use super::trail::Trail;
use super::variables::Variables;
use crate::problem::{ActivityId, Crew, Problem};

/// Sorting one user takes about as long as this many edges.
const WORK_PER_USER: u64 = 20;

pub(super) struct Shortage {
    /// The undecided orders among its activities. One of them must hold.
    pub(super) orders: Vec<Var>,
    /// Why no other can.
    pub(super) premises: Vec<Literal>,
}

/// The first shortage in any crew, once all modes are decided. Adds its own to `work`.
pub(super) fn shortage(
    problem: &Problem<'_>,
    variables: &Variables,
    trail: &Trail,
    work: &mut u64,
) -> Option<Shortage> {
    let crews = problem
        .crews
        .values()
        .iter()
        .inspect(|crew| *work += crew.users.len() as u64 * WORK_PER_USER);
    let (_, set) = crews
        .filter_map(|crew| critical_set(problem, crew, variables, trail))
        .min_by_key(|&(date, _)| date)?;
    let pairs = set.iter().flat_map(|&first| set.iter().map(move |&second| [first, second]));
    let (refuted, orders): (Vec<_>, Vec<_>) = pairs
        .filter_map(|ids| variables.pairs.ahead(ids))
        .partition(|var| trail.holds(!var.is_true()));
    // A mode that takes no time holds nothing.
    let modes = set.iter().flat_map(|&id| problem.activities[id].modes.iter());
    let instant = modes
        .filter(|&mode| problem.modes[mode].machine.is_none())
        .map(|mode| variables.modes[mode]);
    Some(Shortage {
        orders,
        premises: refuted.into_iter().chain(instant).map(|var| !var.is_true()).collect(),
    })
}

/// The first date at which `crew` is short, and some users that are too many then, but none to spare.
fn critical_set(
    problem: &Problem<'_>,
    crew: &Crew<'_>,
    variables: &Variables,
    trail: &Trail,
) -> Option<(i64, Vec<ActivityId>)> {
    let holds = |&&(id, _): &&(ActivityId, u32)| {
        variables.mode(problem, id, trail).is_some_and(|mode| problem.modes[mode].machine.is_some())
    };
    let span = |&(id, units): &(ActivityId, u32)| {
        (trail.low(variables.starts[id]), trail.range(variables.ends[id]).0, u64::from(units), id)
    };
    let mut users: Vec<_> = crew.users.iter().filter(holds).map(span).collect();
    users.sort_unstable();
    let mut running: Vec<(i64, u64, ActivityId)> = Vec::new();
    for (start, end, units, id) in users {
        running.retain(|&(end, ..)| end > start);
        running.push((end, units, id));
        let mut held: u64 = running.iter().map(|&(_, units, _)| units).sum();
        if held > crew.capacity.into() {
            running.sort_unstable_by_key(|&(_, units, _)| units);
            running.retain(|&(_, units, _)| {
                let is_spare = held - units > crew.capacity.into();
                held -= if is_spare { units } else { 0 };
                !is_spare
            });
            return Some((start, running.into_iter().map(|(.., id)| id).collect()));
        }
    }
    None
}
