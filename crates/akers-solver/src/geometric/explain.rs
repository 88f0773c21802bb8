//! Why the plane has no path.

use akers_model::Time;
use akers_network::{Plane, Pruning};

use super::criterion::{deadlines, meets};
use super::passes::network;
use crate::control::Control;
use crate::{Method, Reason};

/// Why two jobs, each of which has a schedule alone, have none together. `jobs` are their positions.
pub(crate) fn explain(plane: &Plane<'_>, jobs: [usize; 2], control: Control<'_>) -> Reason {
    let Ok(free) = network(plane, Method::Improved, Pruning::default(), control) else {
        return Reason::NoOrder;
    };
    let deadlines = deadlines(plane);
    let earliest = |axis: usize, limits: [Time; 2]| {
        free.finishes()
            .iter()
            .map(|finish| finish.ends())
            .filter(|&ends| meets(ends, limits))
            .map(|ends| ends[axis])
            .min()
    };
    if earliest(0, deadlines).is_some() {
        return Reason::Forbidden;
    }
    let on_its_own = (0..2).find_map(|axis| {
        let earliest =
            earliest(axis, [Time::NEVER; 2]).filter(|&earliest| earliest > deadlines[axis])?;
        Some(Reason::Deadline { job: jobs[axis], earliest, because_of: None })
    });
    let after_the_first = || {
        let earliest = earliest(1, [deadlines[0], Time::NEVER])?;
        Some(Reason::Deadline { job: jobs[1], earliest, because_of: Some(jobs[0]) })
    };
    on_its_own.or_else(after_the_first).unwrap_or(Reason::NoOrder)
}
