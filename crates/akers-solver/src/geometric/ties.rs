//! Tie-breaks in the plane. Each is regular, so the best by all of them is among the finishes too.

use akers_model::Time;
use akers_network::{NetworkError, Plane, Pruning};

use super::criterion::{AXES, Criterion, deadlines, meets};
use super::passes::{Path, first_time_when, is_limit, network};
use crate::control::Control;

/// Replaces an optimal path by the one as good that the tie-breaks prefer. Says whether it got there.
pub(super) fn break_ties<'a>(
    plane: &'a Plane<'a>,
    best: &mut Path<'a>,
    control: Control<'_>,
) -> Result<bool, NetworkError> {
    let (instance, alone, deadlines) = (plane.instance(), plane.ends_alone()?, deadlines(plane));
    let is_worse = |ends| Criterion::Objective.judge(plane, ends) > best.value;
    let limit = |axis: usize| {
        first_time_when(alone[axis], |end| {
            is_worse(if axis == 0 { [end, alone[1]] } else { [alone[0], end] })
        })
    };
    let with_tails = if plane.has_tails() { best.value } else { Time::NEVER };
    let pruning = Pruning::default()
        .ends_by([0, 1].map(|axis| limit(axis).min(deadlines[axis])))
        .makespan_at_most(with_tails);
    let network = match network(plane, control.options.method, pruning, control) {
        Err(error) if is_limit(error) => return Ok(false),
        other => other?,
    };
    // There are no set-ups to count.
    let ties = instance
        .then()
        .iter()
        .filter_map(|tie| tie.objective())
        .filter(|&tie| tie != instance.objective());
    let values = |ends: [Time; 2]| {
        let jobs =
            AXES.into_iter().zip(ends).filter_map(|(axis, end)| Some((plane.job(axis)?, end)));
        ties.clone()
            .map(|tie| tie.total(jobs.clone().map(|(job, end)| tie.cost(job, end))))
            .collect::<Vec<_>>()
    };
    let as_good = network
        .finishes()
        .iter()
        .filter(|finish| meets(finish.ends(), deadlines) && !is_worse(finish.ends()));
    let Some(&finish) = as_good.min_by_key(|finish| (values(finish.ends()), finish.ends())) else {
        return Ok(false);
    };
    (best.network, best.finish) = (network, finish);
    Ok(true)
}
