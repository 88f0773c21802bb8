//! The vertices of a pruned network: a tree, whose dead branches are dropped as it grows.

use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::{Graph, NetworkError, Plane, Vertex, VertexKind};

/// A tree smaller than this keeps the vertices whose paths have all been dropped.
const SMALLEST_COLLECTED: usize = 1 << 13;

/// Most vertices are soon dropped, so only those that are left at the end go into a graph.
#[derive(Default)]
pub(crate) struct Tree {
    /// Each with its parent, which comes before it. A root has none.
    vertices: Vec<(NodeIndex, Vertex)>,
    /// How many at the front are roots: the origin, or in a twig the vertices of the tree that it
    /// grows from. Each of those has its index there in place of a parent.
    roots: usize,
    collect_at: usize,
    renamed: Vec<u32>,
}

impl Tree {
    /// With the origin.
    pub(crate) fn new(plane: &Plane<'_>) -> Self {
        let room = (2 * plane.size().into_iter().sum::<usize>()).min(SMALLEST_COLLECTED);
        let mut vertices = Vec::with_capacity(room);
        vertices.push((NodeIndex::new(0), Vertex::new(VertexKind::Origin, [0, 0], Time::ZERO)));
        Self { vertices, roots: 1, collect_at: SMALLEST_COLLECTED, renamed: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, parent: NodeIndex, vertex: Vertex) -> NodeIndex {
        self.vertices.push((parent, vertex));
        NodeIndex::new(self.len() - 1)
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
        if paths.is_empty() || self.len() <= self.collect_at.min(guard.max_vertices()) {
            return Ok(());
        }
        self.keep_only(paths, from);
        self.collect_at = SMALLEST_COLLECTED.max(4 * self.len());
        // Collecting again and again just under the limit would take quadratic time.
        guard.check(0, 2 * self.len())
    }

    /// Drops all but the roots and what `paths` descend from.
    pub(crate) fn keep_only<T>(
        &mut self,
        paths: &mut [T],
        from: impl Fn(&mut T) -> &mut NodeIndex,
    ) {
        // First whether each is kept, and then its new index.
        let (vertices, renamed) = (&mut self.vertices, &mut self.renamed);
        renamed.clear();
        renamed.resize(vertices.len(), 0);
        paths.iter_mut().for_each(|path| renamed[from(path).index()] = 1);
        for index in (self.roots..vertices.len()).rev() {
            if renamed[index] != 0 {
                renamed[vertices[index].0.index()] = 1;
            }
        }
        (0..self.roots).for_each(|root| renamed[root] = root as u32);
        let mut count = self.roots;
        for index in self.roots..vertices.len() {
            if renamed[index] != 0 {
                let (parent, vertex) = vertices[index];
                (vertices[count], renamed[index]) =
                    ((renamed[parent.index()].into(), vertex), count as u32);
                count += 1;
            }
        }
        vertices.truncate(count);
        paths.iter_mut().map(from).for_each(|vertex| *vertex = renamed[vertex.index()].into());
    }

    /// Makes this a twig of `tree`, on which the paths that have reached `ends` there go on.
    pub(crate) fn branch_off<'a>(
        &mut self,
        tree: &Self,
        ends: impl Iterator<Item = &'a mut NodeIndex>,
    ) {
        self.vertices.clear();
        ends.for_each(|end| *end = self.add(*end, tree.vertices[0].1));
        self.roots = self.len();
    }

    /// Takes a twig in, with the paths that have reached `ends` on it.
    pub(crate) fn graft<'a>(&mut self, twig: &Self, ends: impl Iterator<Item = &'a mut NodeIndex>) {
        let first = self.len();
        let renamed = |vertex: NodeIndex| match vertex.index().checked_sub(twig.roots) {
            Some(offset) => NodeIndex::new(first + offset),
            None => twig.vertices[vertex.index()].0,
        };
        let grown = twig.vertices[twig.roots..].iter();
        self.vertices.extend(grown.map(|&(parent, vertex)| (renamed(parent), vertex)));
        ends.for_each(|end| *end = renamed(*end));
    }

    pub(crate) fn into_graph(self) -> Graph {
        let mut graph = Graph::with_capacity(self.len() + 1, self.len() + 1);
        graph.add_node(self.vertices[0].1);
        for &(parent, vertex) in &self.vertices[1..] {
            let child = graph.add_node(vertex);
            graph.add_edge(parent, child, vertex.date - graph[parent].date);
        }
        graph
    }
}
