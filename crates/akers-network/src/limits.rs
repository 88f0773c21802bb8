//! When to give up on a network.

use std::fmt;

use crate::NetworkError;

/// Runs two pieces of work, perhaps at once.
pub(crate) type Join = fn(&mut (dyn FnMut() + Send), &mut (dyn FnMut() + Send));

const STEPS_PER_QUESTION: usize = 4096;

/// Bounds on the work of building a network. By default: 20 million vertices, and no other stop.
#[derive(Clone, Copy)]
#[must_use]
pub struct Limits<'a> {
    max_vertices: usize,
    stop: Option<&'a dyn Fn() -> bool>,
    join: Join,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { max_vertices: 20_000_000, stop: None, join: |first, second| _ = (first(), second()) }
    }
}

impl<'a> Limits<'a> {
    /// Gives up once the graph holds more than this many vertices, or 10⁹ if that is less.
    pub fn max_vertices(self, max_vertices: usize) -> Self {
        Self { max_vertices: max_vertices.min(1_000_000_000), ..self }
    }

    /// Gives up once `stop` returns true. It is asked once for every few thousand steps.
    pub fn stop_when(self, stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Lets `join` run two parts of a wide pruned network at once. The network is the same.
    #[doc(hidden)]
    pub fn joining_by(self, join: Join) -> Self {
        Self { join, ..self }
    }
}

impl fmt::Debug for Limits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits").field("max_vertices", &self.max_vertices).finish_non_exhaustive()
    }
}

/// Holds one build to its limits.
pub(crate) struct Guard<'a> {
    limits: Limits<'a>,
    steps_unasked: usize,
}

impl<'a> Guard<'a> {
    pub(crate) fn new(limits: Limits<'a>) -> Self {
        Self { limits, steps_unasked: 0 }
    }

    pub(crate) fn check(&mut self, steps: usize, vertices: usize) -> Result<(), NetworkError> {
        if vertices > self.limits.max_vertices {
            return Err(NetworkError::TooLarge(self.limits.max_vertices));
        }
        self.steps_unasked += steps;
        while self.steps_unasked >= STEPS_PER_QUESTION {
            self.steps_unasked -= STEPS_PER_QUESTION;
            if self.limits.stop.is_some_and(|stop| stop()) {
                return Err(NetworkError::Stopped);
            }
        }
        Ok(())
    }

    pub(crate) fn join(&self) -> Join {
        self.limits.join
    }

    pub(crate) fn max_vertices(&self) -> usize {
        self.limits.max_vertices
    }
}
