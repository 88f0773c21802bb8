//! A network, whichever method built it, and the schedules of its paths.

use akers_model::{Grid, Schedule, Time};
use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{
    Axis, Interval, Limits, NetworkError, Plane, Pruning, Vertex, VertexKind, classical, greedy,
    labelling, pruned, sweep, temporized,
};

/// An acyclic graph in which an arc weighs the time from its tail's earliest date until the path
/// along it reaches its head. Shortest paths from the origin are the earliest dates.
///
/// Some of petgraph's algorithms, such as `bellman_ford` and `floyd_warshall`, need plain numbers
/// for weights. Map the arcs for those; vertices keep their indices.
///
/// ```
/// # use akers_model::{Calendar, Instance, Job, Operation};
/// use akers_network::petgraph::algo::{bellman_ford, floyd_warshall};
/// # use akers_network::{Network, Plane};
/// # let mut shop = Instance::builder("one machine");
/// # let machine = shop.machine("M", Calendar::default());
/// # shop.job(Job::new("J1", [Operation::new(machine, 3)]));
/// # shop.job(Job::new("J2", [Operation::new(machine, 2)]));
/// # let instance = shop.build()?;
/// # let plane = Plane::new(&instance)?;
/// let network = Network::complete(&plane)?;
/// let (origin, last) = (network.origin(), network.final_point());
///
/// let plain = network.graph().map(|_, vertex| vertex, |_, length| length.as_f64());
/// assert_eq!(bellman_ford(&plain, origin).unwrap().distances[last.index()], 5.0);
/// let all_pairs = floyd_warshall(network.graph(), |arc| arc.weight().as_f64()).unwrap();
/// assert_eq!(all_pairs[&(origin, last)], 5.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type Graph = DiGraph<Vertex, Time>;

/// One way to reach the final point: a last corner, from which both jobs run to their ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Finish {
    pub(crate) from: NodeIndex,
    pub(crate) ends: [Time; 2],
}

impl Finish {
    /// The completion times C1 and C2. A missing second job ends at zero.
    pub fn ends(self) -> [Time; 2] {
        self.ends
    }
}

/// The network of a [`Plane`].
#[derive(Clone, Debug)]
pub struct Network<'a> {
    plane: &'a Plane<'a>,
    graph: Graph,
    parents: Vec<NodeIndex>,
    finishes: Vec<Finish>,
    /// Temporized networks only: for each vertex, the share of each job's next interval that is done.
    pub(crate) shares: Vec<[f32; 2]>,
    pub(crate) narrowed: bool,
    pub(crate) most_labels: usize,
}

impl<'a> Network<'a> {
    /// The whole network of the paper's section 4, within the default [`Limits`].
    ///
    /// It has the origin, the final point and every corner that a ray meets. Deadlines and tails
    /// play no part in it.
    ///
    /// # Errors
    ///
    /// If it outgrows the limits, or there is movable maintenance.
    pub fn complete(plane: &'a Plane<'a>) -> Result<Self, NetworkError> {
        Self::complete_within(plane, Limits::default())
    }

    /// [`Network::complete`] within other limits.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn complete_within(plane: &'a Plane<'a>, limits: Limits<'_>) -> Result<Self, NetworkError> {
        plane.refuse_maintenance("unpruned")?;
        sweep::build(plane, limits)
    }

    /// The part of the complete network that can matter: a tree of best paths, and their arcs to
    /// the final point. Among movable maintenance, several paths may turn at one corner.
    ///
    /// # Errors
    ///
    /// If it outgrows the limits, or too many paths into one point differ in their maintenance.
    pub fn pruned(
        plane: &'a Plane<'a>,
        pruning: Pruning,
        limits: Limits<'_>,
    ) -> Result<Self, NetworkError> {
        if plane.has_maintenance() {
            labelling::build(plane, pruning, limits)
        } else {
            pruned::build(plane, pruning, limits)
        }
    }

    /// A single path on which the jobs end by these times, in time proportional to their operations.
    /// It may find none where there is one, and finds none among movable maintenance.
    ///
    /// # Errors
    ///
    /// If a calendar cannot answer within its limits.
    #[doc(hidden)]
    pub fn greedy(plane: &'a Plane<'a>, ends_by: [Time; 2]) -> Result<Self, NetworkError> {
        greedy::build(plane, ends_by)
    }

    /// The network of section 3.1, for machines without holes: a sweep over the r obstacles in
    /// O(r log r), which dates each corner by the shortest path to it.
    ///
    /// # Errors
    ///
    /// If there are holes, maintenance, precedences, tails or operations' release dates, or it outgrows the limits.
    pub fn classical(plane: &'a Plane<'a>, limits: Limits<'_>) -> Result<Self, NetworkError> {
        plane.refuse_maintenance("classical")?;
        classical::build(plane, limits)
    }

    /// The network of section 3.2, with singular and waiting vertices where holes stop a job.
    ///
    /// # Errors
    ///
    /// If there is maintenance, or there are tails, or a hole could make an operation redo some of its work
    /// but not all (0 < α < 1), or it outgrows the limits.
    pub fn temporized(plane: &'a Plane<'a>, limits: Limits<'_>) -> Result<Self, NetworkError> {
        plane.refuse_maintenance("temporized")?;
        temporized::build(plane, limits)
    }

    /// Adds the final point to a graph whose first vertex is the origin, and turns its ticks into times.
    ///
    /// `parents` has, for each later vertex, the one that reaches it first; it is empty for a tree.
    /// The arcs cannot tell, as their weights are differences and may be rounded.
    pub(crate) fn close(
        plane: &'a Plane<'a>,
        mut graph: Graph,
        parents: Vec<NodeIndex>,
        mut finishes: Vec<Finish>,
    ) -> Self {
        let arrival = |finish: &Finish| finish.ends[0].max(finish.ends[1]);
        let date = finishes.iter().map(arrival).min().unwrap_or(Time::NEVER);
        let last = graph.add_node(Vertex::new(VertexKind::Final, plane.size(), date));
        for finish in &finishes {
            graph.add_edge(finish.from, last, arrival(finish) - graph[finish.from].date);
        }
        let ticks = plane.ticks();
        if ticks.grid().is_some_and(|grid| grid != Grid::WHOLE) {
            graph.node_weights_mut().for_each(|vertex| vertex.date = ticks.time(vertex.date));
            let ends = finishes.iter_mut().flat_map(|finish| &mut finish.ends);
            graph.edge_weights_mut().chain(ends).for_each(|time| *time = ticks.time(*time));
        }
        Self {
            plane,
            graph,
            parents,
            finishes,
            shares: Vec::new(),
            narrowed: false,
            most_labels: 0,
        }
    }

    /// The plane it lies in.
    pub fn plane(&self) -> &'a Plane<'a> {
        self.plane
    }

    /// The graph, for petgraph's algorithms.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The origin O.
    pub fn origin(&self) -> NodeIndex {
        NodeIndex::new(0)
    }

    /// The final point F. Its date is the least time by which both jobs end.
    pub fn final_point(&self) -> NodeIndex {
        NodeIndex::new(self.graph.node_count() - 1)
    }

    /// Where a vertex of its graph lies in the unit plane. For a singular or a waiting vertex, that is
    /// its [position](Vertex::position) plus the share of each job's next interval that is done.
    ///
    /// # Panics
    ///
    /// If the graph has no such vertex.
    pub fn point(&self, vertex: NodeIndex) -> [f64; 2] {
        let done = self.graph[vertex].position();
        let shares = self.shares.get(vertex.index()).copied().unwrap_or_default();
        [0, 1].map(|axis| done[axis] as f64 + f64::from(shares[axis]))
    }

    /// The arcs into the final point. For any regular criterion, one of them is optimal.
    pub fn finishes(&self) -> &[Finish] {
        &self.finishes
    }

    /// Whether [`Pruning::width`] cut off a path, so that a better one may be missing.
    pub fn is_narrowed(&self) -> bool {
        self.narrowed
    }

    /// Among movable maintenance, the most paths into one point that none dominated. Otherwise zero.
    pub fn most_labels(&self) -> usize {
        self.most_labels
    }

    /// The vertices from the origin to the final point by way of one of this network's finishes.
    /// Empty for a finish that it does not have.
    pub fn path(&self, finish: Finish) -> Vec<NodeIndex> {
        if !self.finishes.contains(&finish) {
            return Vec::new();
        }
        let earlier = |&vertex: &NodeIndex| {
            let parent = self.parents.get(vertex.index().checked_sub(1)?).copied();
            parent.or_else(|| self.graph.neighbors_directed(vertex, Incoming).next())
        };
        let mut path: Vec<_> = std::iter::successors(Some(finish.from), earlier).collect();
        path.reverse();
        path.push(self.final_point());
        path
    }

    /// The schedule of the plane's jobs along [`Network::path`]; `None` for a finish that this
    /// network does not have.
    pub fn schedule(&self, finish: Finish) -> Option<Schedule> {
        let (path, ticks) = (self.path(finish), self.plane.ticks());
        path.first()?;
        let place = |axis: Axis| {
            let vertices = path.iter().map(|&vertex| self.graph[vertex]);
            let mut held = vertices.filter(|vertex| vertex.kind.holds() == Some(axis)).peekable();
            let (steps, mut ready) = (&self.plane.steps[axis as usize], Time::ZERO);
            let mut placements = Vec::with_capacity(steps.len());
            for (index, step) in steps.iter().enumerate() {
                while let Some(vertex) =
                    held.next_if(|vertex| vertex.position()[axis as usize] == index)
                {
                    ready = ready.max(ticks.of(vertex.date));
                }
                placements.push(step.place(ready).ok()?);
                ready = placements[index].end();
            }
            Some(placements)
        };
        let mut jobs = [place(Axis::X)?, place(Axis::Y)?];
        let maintenance = self.plane.place_maintenance(&jobs)?;
        for (axis, placements) in [Axis::X, Axis::Y].into_iter().zip(&mut jobs) {
            if placements.len() > self.plane.operations(axis).len() {
                let mut intervals = self.plane.intervals(axis);
                placements.retain(|_| matches!(intervals.next(), Some(Interval::Operation(_))));
            }
        }
        let jobs = jobs.into_iter().filter(|placements| !placements.is_empty());
        let schedule = ticks.schedule(Schedule::new(jobs).with_maintenance(maintenance));
        let instance = self.plane.instance();
        Some(if instance.jobs().len() <= 2 { schedule.completed(instance) } else { schedule })
    }
}
