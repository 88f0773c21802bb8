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

impl Ray {
    /// Whether it has both jobs at least as far along as `other`, at no later date. That loses
    /// nothing, because a later start never ends earlier.
    #[inline(always)]
    pub(crate) fn dominates(&self, other: &Self) -> bool {
        (self.ready <= other.ready) & (self.y + u32::from(self.end <= other.end) > other.y)
    }

    /// Puts it on a line in place of those that it dominates, unless it is dominated itself.
    /// Undominated rays arrive in order, so only the last few matter.
    #[inline(always)]
    pub(crate) fn join(self, line: &mut Vec<Self>) -> bool {
        let is_kept = !line.last().is_some_and(|last| last.dominates(&self));
        if is_kept {
            while line.pop_if(|last| self.dominates(last)).is_some() {}
            line.push(self);
        }
        is_kept
    }
}
