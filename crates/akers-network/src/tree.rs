//! The graph of a sweep. Under pruning it is a tree, whose dead branches are dropped as it grows.

use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::{Graph, NetworkError, Plane, Vertex, VertexKind};

/// A tree smaller than this keeps the vertices whose paths have all been dropped.
const SMALLEST_COLLECTED: usize = 1 << 13;

pub(crate) struct Tree {
    pub(crate) graph: Graph,
    collect_at: usize,
}

impl Tree {
    /// With the origin.
    pub(crate) fn new(plane: &Plane<'_>) -> Self {
        let room = (2 * plane.size().into_iter().sum::<usize>()).min(SMALLEST_COLLECTED);
        let mut graph = Graph::with_capacity(room, room);
        graph.add_node(Vertex::new(VertexKind::Origin, [0, 0], Time::ZERO));
        Self { graph, collect_at: SMALLEST_COLLECTED }
    }

    #[inline]
    pub(crate) fn add(&mut self, parent: NodeIndex, vertex: Vertex) -> NodeIndex {
        let child = self.graph.add_node(vertex);
        self.graph.add_edge(parent, child, vertex.date - self.graph[parent].date);
        child
    }

    /// From time to time, drops the vertices that none of `paths` descends from. Best paths come to
    /// share their past, so what is left is a small part of all the vertices met.
    #[inline]
    pub(crate) fn collect<T>(
        &mut self,
        paths: &mut [T],
        from: impl Fn(&mut T) -> &mut NodeIndex,
        guard: &mut Guard<'_>,
    ) -> Result<(), NetworkError> {
        if paths.is_empty() || self.graph.node_count() <= self.collect_at.min(guard.max_vertices())
        {
            return Ok(());
        }
        // The arcs come in the order of their heads, so two scans suffice.
        let mut kept = vec![false; self.graph.node_count()];
        paths.iter_mut().for_each(|path| kept[from(path).index()] = true);
        for arc in self.graph.raw_edges().iter().rev() {
            kept[arc.source().index()] |= kept[arc.target().index()];
        }
        let mut graph = Graph::with_capacity(kept.len(), kept.len());
        let mut renamed = vec![graph.add_node(self.graph[NodeIndex::new(0)]); kept.len()];
        for arc in self.graph.raw_edges().iter().filter(|arc| kept[arc.target().index()]) {
            let vertex = graph.add_node(self.graph[arc.target()]);
            graph.add_edge(renamed[arc.source().index()], vertex, arc.weight);
            renamed[arc.target().index()] = vertex;
        }
        paths.iter_mut().map(from).for_each(|vertex| *vertex = renamed[vertex.index()]);
        (self.collect_at, self.graph) = (SMALLEST_COLLECTED.max(4 * graph.node_count()), graph);
        // Collecting again and again just under the limit would take quadratic time.
        guard.check(0, 2 * self.graph.node_count())
    }
}
