//! The trade-off between the completion times of two jobs.

use akers_model::{Instance, Schedule, Time};
use akers_network::{Limits, Network, Plane, Pruning};

use super::criterion::{deadlines, meets};
use super::passes::network;
use crate::control::Control;
use crate::{Options, SolveError};

/// Every pair (C1, C2) within the deadlines that no schedule beats on both jobs.
#[derive(Clone, Debug)]
pub struct Front<'a> {
    plane: Plane<'a>,
    points: Vec<[Time; 2]>,
}

/// The Pareto front of one or two jobs. It is empty if there is no schedule; with one job, C2 is zero.
///
/// # Errors
///
/// As for [`solve`](crate::solve), if there are more than two jobs or no plane holds them, or if a
/// limit strikes first: part of a front is not returned.
pub fn pareto_front<'a>(
    instance: &'a Instance,
    options: &Options,
) -> Result<Front<'a>, SolveError> {
    let plane = super::plane(instance, "the Pareto front")?;
    let deadlines = deadlines(&plane);
    // A deadline may be a fraction cut off after 15 digits, where an end is rounded.
    let in_ticks = |times: [Time; 2]| times.map(|time| instance.ticks().of(time));
    let network = network(
        &plane,
        options.method,
        Pruning::default().ends_by(deadlines),
        Control::start(options),
    )?;
    let mut points: Vec<_> = network
        .finishes()
        .iter()
        .map(|finish| finish.ends())
        .filter(|&ends| meets(in_ticks(ends), in_ticks(deadlines)))
        .collect();
    points.sort_unstable();
    points.dedup_by(|later, kept| kept[1] <= later[1]);
    Ok(Front { plane, points })
}

impl Front<'_> {
    /// The points `[C1, C2]`, by rising C1 and so by falling C2.
    pub fn points(&self) -> &[[Time; 2]] {
        &self.points
    }

    /// A schedule for the point at `index`, if there is such a point.
    ///
    /// Each is worked out when asked for: the schedules of a long front would not fit in memory.
    pub fn schedule(&self, index: usize) -> Option<Schedule> {
        let point = *self.points.get(index)?;
        let pruning = Pruning::default().ends_by(point);
        let network =
            Network::pruned(&self.plane, pruning, Limits::default().max_vertices(usize::MAX))
                .ok()?;
        network.schedule(*network.finishes().iter().find(|finish| finish.ends() == point)?)
    }
}
