//! How large the networks of one call were.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use akers_network::Network;

/// The size of what the geometric method has built. The improved method makes several passes, and
/// theirs are added up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NetworkSize {
    /// The vertices, with the origin and the final point.
    pub vertices: usize,
    /// The arcs.
    pub arcs: usize,
}

#[derive(Default)]
pub(crate) struct Tally {
    vertices: AtomicUsize,
    arcs: AtomicUsize,
    /// A limit has struck, so that the counts would make the method look small.
    is_partial: AtomicBool,
}

impl Tally {
    pub(crate) fn add(&self, network: Option<&Network<'_>>) {
        let Some(graph) = network.map(Network::graph) else {
            return self.is_partial.store(true, Relaxed);
        };
        self.vertices.fetch_add(graph.node_count(), Relaxed);
        self.arcs.fetch_add(graph.edge_count(), Relaxed);
    }

    pub(crate) fn size(&self) -> Option<NetworkSize> {
        let size =
            NetworkSize { vertices: self.vertices.load(Relaxed), arcs: self.arcs.load(Relaxed) };
        (size.vertices > 0 && !self.is_partial.load(Relaxed)).then_some(size)
    }
}
