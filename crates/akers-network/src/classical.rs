//! The classical geometric approach of the paper's section 3.1.
//!
//! Without holes an interval is as long as its operation and every ray is a diagonal, so the
//! obstacle that it meets follows from y − x alone. One sweep over the obstacles, with the open
//! rays in a search tree, finds all arcs. They lead only to later corners, so each is dated at once.

use std::collections::{BTreeSet, HashMap};
use std::ops::Bound::Excluded;

use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::plane::Step;
use crate::{Axis, Finish, Graph, Limits, Network, NetworkError, Plane, Vertex, VertexKind, sweep};

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    if let Some(feature) = unsupported(plane) {
        return Err(NetworkError::Unsupported { method: "classical", feature });
    }
    if plane.ticks().grid().is_none() {
        // Diagonals are differences, which round. Without holes the rays give the same network.
        return sweep::build(plane, limits);
    }
    let [xs, ys] = plane.steps.each_ref().map(|steps| grid_lines(steps));
    let mut rows_of: HashMap<u32, Vec<usize>> = HashMap::new();
    for (row, step) in plane.steps[1].iter().enumerate() {
        rows_of.entry(step.machine).or_default().push(row);
    }

    let mut guard = Guard::new(limits);
    let mut graph = Graph::new();
    let origin = graph.add_node(Vertex::new(VertexKind::Origin, [0, 0], Time::ZERO));
    let (mut points, mut parents) = (vec![[Time::ZERO; 2]], Vec::new());
    let mut open = BTreeSet::from([(Time::ZERO, origin)]);
    for (x, step) in plane.steps[0].iter().enumerate() {
        for &y in rows_of.get(&step.machine).into_iter().flatten() {
            guard.check(1, graph.node_count())?;
            // A diagonal through a corner only touches the obstacle.
            let (lowest, highest) =
                ((ys[y] - xs[x + 1], NodeIndex::end()), (ys[y + 1] - xs[x], origin));
            if lowest >= highest {
                continue;
            }
            let hits: Vec<_> =
                open.extract_if((Excluded(lowest), Excluded(highest)), |_| true).collect();
            if hits.is_empty() {
                continue;
            }
            for (kind, axis, [x, y]) in
                [(VertexKind::SouthEast, 0, [x + 1, y]), (VertexKind::NorthWest, 1, [x, y + 1])]
            {
                let corner = graph.add_node(Vertex::new(kind, [x, y], Time::NEVER));
                points.push([xs[x], ys[y]]);
                let mut first = (Time::NEVER, origin);
                for &(_, from) in &hits {
                    let length = points[corner.index()][axis] - points[from.index()][axis];
                    graph.add_edge(from, corner, length);
                    first = first.min((graph[from].date + length, from));
                }
                graph[corner].date = first.0;
                parents.push(first.1);
                open.insert((ys[y] - xs[x], corner));
            }
        }
    }

    let far = [xs[xs.len() - 1], ys[ys.len() - 1]];
    let finish = |(_, from): (Time, NodeIndex)| Finish {
        from,
        ends: [0, 1].map(|axis| graph[from].date + (far[axis] - points[from.index()][axis])),
    };
    let finishes = open.into_iter().map(finish).collect();
    Ok(Network::close(plane, graph, parents, finishes))
}

/// Where each interval starts, and where the last ends. A job's release shifts them all.
fn grid_lines(steps: &[Step<'_>]) -> Vec<Time> {
    let mut lines = vec![steps.first().map_or(Time::ZERO, |first| first.release)];
    for (index, step) in steps.iter().enumerate() {
        lines.push(lines[index] + step.work.duration());
    }
    lines
}

fn unsupported(plane: &Plane<'_>) -> Option<&'static str> {
    let mut steps = plane.steps.iter().flatten();
    let mut later_operations =
        [Axis::X, Axis::Y].into_iter().flat_map(|axis| plane.operations(axis).iter().skip(1));
    // An operation that takes no time needs no machine, so no hole is in its way.
    if steps
        .clone()
        .any(|step| step.work.duration() > Time::ZERO && !step.calendar.is_always_open())
    {
        Some("holes")
    } else if steps.clone().any(|step| step.last_start.is_finite()) {
        Some("pins, or starts that are kept")
    } else if steps.any(|step| step.needs > 0) {
        Some("precedences")
    } else if later_operations.any(|operation| operation.release() > Time::ZERO) {
        Some("release dates of operations")
    } else {
        plane.has_tails().then_some("tails")
    }
}
