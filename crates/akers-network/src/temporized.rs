//! The temporized geometric approach of the paper's section 3.2.
//!
//! A path goes diagonally while both machines are available, along an axis while one is, and
//! stands still while neither is. Each change of direction is a vertex: waiting where it has
//! stood still, singular otherwise. The improved algorithm does without both kinds.

use std::collections::{BTreeMap, HashSet};

use akers_availability::NoFit;
use akers_model::{Calendar, Time};
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::{Axis, Finish, Graph, Limits, Network, NetworkError, Plane, Vertex, VertexKind};

/// A start or an end takes about as long here as so many steps of a ray.
const STEPS_PER_EVENT: usize = 4;

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    if let Some(feature) = unsupported(plane) {
        return Err(NetworkError::Unsupported { method: "temporized", feature });
    }
    let mut builder = Builder {
        plane,
        graph: Graph::new(),
        parents: Vec::new(),
        shares: Vec::new(),
        corners: BTreeMap::new(),
        finishes: Vec::new(),
        events: 0,
    };
    let mut guard = Guard::new(limits);
    // Arcs lead only to later positions, so the first corner left has all of its own.
    builder.corners.insert(([0, 0], VertexKind::Origin), Vec::new());
    while let Some(((position, kind), arcs)) = builder.corners.pop_first() {
        guard.check(STEPS_PER_EVENT * (1 + builder.events), builder.graph.node_count())?;
        builder.events = 0;
        let first = arcs.iter().map(|&(from, arrival)| (arrival, from)).min();
        builder.parents.extend(first.map(|(_, from)| from));
        let date = first.map_or(Time::ZERO, |(arrival, _)| arrival);
        let corner = builder.graph.add_node(Vertex::new(kind, position, date));
        builder.shares.push([0.0; 2]);
        for (from, arrival) in arcs {
            builder.graph.add_edge(from, corner, arrival - builder.graph[from].date);
        }
        match builder.progress(corner) {
            Ok(()) | Err(NoFit::Never) => {}
            Err(error) => return Err(error.into()),
        }
    }
    let mut network = Network::close(plane, builder.graph, builder.parents, builder.finishes);
    network.shares = builder.shares;
    Ok(network)
}

/// What counts is how an operation behaves, not its kind's name: with α = 0 it is resumable, and with
/// α = 1, or with no hole to pause over, it runs in one piece.
fn unsupported(plane: &Plane<'_>) -> Option<&'static str> {
    let mut asked = HashSet::new();
    let redoes_a_part = plane.steps.iter().flatten().any(|step| {
        step.work.is_semi_resumable()
            && step.work.duration() > Time::ZERO
            && asked.insert(step.machine)
            && may_be_crossed(step.calendar)
    });
    redoes_a_part.then_some("SemiResumable operations").or(plane.has_tails().then_some("tails"))
}

/// Holes that repeat may never end, so they are not looked through.
fn may_be_crossed(calendar: &Calendar) -> bool {
    calendar.repeats()
        || calendar
            .holes_after(Time::ZERO)
            .any(|hole| hole.ok().is_none_or(|hole| hole.is_crossable()))
}

/// The tail and the date of arrival of each arc into a corner.
type Arrivals = Vec<(NodeIndex, Time)>;

struct Builder<'a> {
    plane: &'a Plane<'a>,
    graph: Graph,
    /// See [`Network::close`].
    parents: Vec<NodeIndex>,
    /// See [`Network::point`].
    shares: Vec<[f32; 2]>,
    /// The corners reached but not yet left.
    corners: BTreeMap<([usize; 2], VertexKind), Arrivals>,
    finishes: Vec<Finish>,
    /// The starts and ends of runs that the last walk has passed.
    events: usize,
}

/// A path in the making.
#[derive(Clone)]
struct Walk {
    last: NodeIndex,
    now: Time,
    done: [usize; 2],
    ends: [Time; 2],
    /// How long each job has worked on its current operation. Only pictures ask, so it may round.
    worked: [f64; 2],
    /// For each job, the periods in which its current operation will run, the soonest last.
    /// Empty for a job that is done, or held at an obstacle.
    runs: [Vec<(Time, Time)>; 2],
    /// Which jobs were waiting for a machine just before `now`.
    stalled: Option<[bool; 2]>,
}

impl Builder<'_> {
    /// Walks from a corner to the next obstacle, or to the final point.
    fn progress(&mut self, corner: NodeIndex) -> Result<(), NoFit> {
        let (done, now) = (self.graph[corner].position(), self.graph[corner].date);
        let runs =
            [self.test_availability(0, done[0], now)?, self.test_availability(1, done[1], now)?];
        let mut walk =
            Walk { last: corner, now, done, ends: [now; 2], worked: [0.0; 2], runs, stalled: None };
        while walk.done != self.plane.size() {
            if let Some(obstacle) = self.plane.obstacle(walk.done[0], walk.done[1]) {
                for axis in [Axis::X, Axis::Y].into_iter().filter(|&axis| obstacle.lets_pass(axis))
                {
                    self.skirt(axis, walk.clone());
                }
                return Ok(());
            }
            for (axis, ended) in self.advance(&mut walk).into_iter().enumerate() {
                if ended {
                    walk.runs[axis] = self.test_availability(axis, walk.done[axis], walk.now)?;
                }
            }
        }
        self.finishes.push(Finish { from: walk.last, ends: walk.ends });
        Ok(())
    }

    /// The availability test: the periods in which an operation that is ready at `date` can run.
    fn test_availability(
        &self,
        axis: usize,
        operation: usize,
        date: Time,
    ) -> Result<Vec<(Time, Time)>, NoFit> {
        let Some(step) = self.plane.steps[axis].get(operation) else { return Ok(Vec::new()) };
        let mut runs: Vec<_> = step.place(date)?.pieces().collect();
        runs.reverse();
        Ok(runs)
    }

    /// Walks along the edge of an obstacle, the job on `axis` alone, to its corner.
    fn skirt(&mut self, axis: Axis, mut walk: Walk) {
        walk.runs[1 - axis as usize].clear();
        walk.worked[1 - axis as usize] = 0.0;
        walk.stalled = walk.stalled.map(|_| walk.stalled_now());
        while !self.advance(&mut walk)[axis as usize] {}
        let kind = if axis == Axis::X { VertexKind::SouthEast } else { VertexKind::NorthWest };
        self.corners.entry((walk.done, kind)).or_default().push((walk.last, walk.now));
    }

    /// Goes on to the next start or end of a run, and says which jobs ended an operation there.
    fn advance(&mut self, walk: &mut Walk) -> [bool; 2] {
        self.events += 1;
        let stalled = walk.stalled_now();
        if let Some(before) = walk.stalled.replace(stalled).filter(|&before| before != stalled) {
            let stood_still = (0..2).all(|axis| before[axis] || walk.runs[axis].is_empty());
            let kind = if stood_still { VertexKind::Waiting } else { VertexKind::Singular };
            let vertex = self.graph.add_node(Vertex::new(kind, walk.done, walk.now));
            self.graph.add_edge(walk.last, vertex, walk.now - self.graph[walk.last].date);
            self.parents.push(walk.last);
            self.shares.push([0, 1].map(|axis| {
                let step =
                    self.plane.steps[axis].get(walk.done[axis]).filter(|_| walk.worked[axis] > 0.0);
                step.map_or(0.0, |step| (walk.worked[axis] / step.work.duration().as_f64()) as f32)
            }));
            walk.last = vertex;
        }
        let events = (0..2).filter_map(|axis| {
            walk.runs[axis].last().map(|&(from, to)| if stalled[axis] { from } else { to })
        });
        let before = walk.now.as_f64();
        walk.now = events.min().unwrap_or(walk.now);
        [0, 1].map(|axis| {
            if !stalled[axis] && !walk.runs[axis].is_empty() {
                walk.worked[axis] += walk.now.as_f64() - before;
            }
            let ended = walk.runs[axis].pop_if(|&mut (_, to)| to <= walk.now).is_some()
                && walk.runs[axis].is_empty();
            if ended {
                walk.done[axis] += 1;
                walk.worked[axis] = 0.0;
                walk.ends[axis] = walk.now;
            }
            ended
        })
    }
}

impl Walk {
    fn stalled_now(&self) -> [bool; 2] {
        self.runs.each_ref().map(|runs| runs.last().is_some_and(|&(from, _)| from > self.now))
    }
}
