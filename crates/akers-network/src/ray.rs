//! The state of a path between vertices.

use akers_model::Time;
use petgraph::graph::NodeIndex;

/// A ray where it crosses a vertical line.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub(crate) from: NodeIndex,
    /// The operation that the second job has reached, or its length if it is done.
    pub(crate) y: u32,
    /// When the first job reaches the line.
    pub(crate) ready: Time,
    /// When the operation `y` ends if nothing delays it, or when the second job ended.
    pub(crate) end: Time,
}
