//! One path in linear time: at each obstacle, the job that delays the other less goes first.

use akers_availability::NoFit;
use akers_model::Time;

use crate::beam::{Beam, Course};
use crate::plane::obstacle;
use crate::pruning::Rules;
use crate::ray::Ray;
use crate::tree::Tree;
use crate::{Axis, Finish, Network, NetworkError, Plane, Pruning, Vertex, VertexKind};

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    ends_by: [Time; 2],
) -> Result<Network<'a>, NetworkError> {
    // Only from a finite end do the rules work back to what a pin needs.
    let has_pins = plane.steps.iter().flatten().any(|step| step.last_start.is_finite());
    let ends_by = ends_by.map(|end| if has_pins { end.min(Time::MAX) } else { end });
    let rules = Rules::new(plane, Pruning::default().ends_by(ends_by));
    let course = Course { plane, rules: &rules, quick: &[] };
    let Beam { rays, mut tree, mut fault, .. } = Beam::at_origin(course);
    let origin = rays.first().filter(|_| !plane.has_maintenance());
    let finish = origin.and_then(|&ray| follow(course, ray, &mut tree, &mut fault));
    fault.map_or(Ok(()), Err)?;
    let mut network = Network::close(plane, tree.into_graph(), Vec::new(), Vec::from_iter(finish));
    network.narrowed = true;
    Ok(network)
}

/// `None` if the ray dies.
fn follow(
    course: Course<'_>,
    Ray { mut from, mut ready, mut end, .. }: Ray,
    tree: &mut Tree,
    fault: &mut Option<NoFit>,
) -> Option<Finish> {
    let ([firsts, seconds], [mut x, mut y]) = (&course.plane.steps, [0, 0]);
    while let Some(first) = firsts.get(x) {
        let latest = course.rules.latest(Axis::X, x);
        let east = Some(course.end(first, ready, fault)).filter(|&east| east <= latest)?;
        let Some(obstacle) = seconds.get(y).and_then(|second| obstacle(x, first, y, second)) else {
            let is_done = y == seconds.len();
            if is_done || east <= end {
                (x, ready) = (x + 1, east);
            }
            if !is_done && end <= east {
                (y, end) = (y + 1, course.second_end(y + 1, end, fault)?);
            }
            continue;
        };
        // When each job ends its operation if the other goes first.
        let second = course.second_end(y, east, fault).filter(|_| obstacle.lets_pass(Axis::X));
        let first = Some(course.end(first, end, fault))
            .filter(|&later| later <= latest && obstacle.lets_pass(Axis::Y));
        let kind = match (first, second) {
            (_, Some(second)) if first.is_none_or(|first| second - end <= first - east) => {
                (x, ready, end) = (x + 1, east, second);
                VertexKind::SouthEast
            }
            (Some(_), _) => {
                (y, ready, end) = (y + 1, end, course.second_end(y + 1, end, fault)?);
                VertexKind::NorthWest
            }
            (None, _) => return None,
        };
        from = tree.add(from, Vertex::new(kind, [x, y], ready));
    }
    let end = (y + 1..seconds.len()).try_fold(end, |end, y| course.second_end(y, end, fault))?;
    Some(Finish { from, ends: [ready, end] })
}
