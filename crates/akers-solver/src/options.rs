//! What a caller can choose.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Cancel, Progress};

/// The algorithm for two jobs. All are exact; they differ in cost and in what they can model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Section 4 of the paper, pruned. It alone goes on to more jobs, and to what no plane holds.
    #[default]
    Improved,
    /// Section 3.2, with singular and waiting vertices.
    Temporized,
    /// Section 3.1, for machines without holes.
    Classical,
}

/// Limits and choices for a solver. With the default, the same instance always gets the same
/// schedule, on any number of threads.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) max_vertices: usize,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) is_geometric_only: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            time_limit: None,
            iterations: None,
            seed: 0,
            max_vertices: 8_000_000,
            cancel: None,
            progress: None,
            is_geometric_only: false,
        }
    }
}

impl Options {
    /// Chooses the algorithm for two jobs.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Stops after this long with the best schedule so far. A search without
    /// [`iterations`](Self::iterations) uses all of it, unless it proves its schedule optimal.
    ///
    /// A first schedule is always built, which takes time in proportion to the instance.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Takes time that has already been spent off the time limit, if there is one.
    pub fn after(self, spent: Duration) -> Self {
        Self { time_limit: self.time_limit.map(|limit| limit.saturating_sub(spent)), ..self }
    }

    /// Sets how many moves the search for many jobs makes, over all threads. The default depends
    /// on the size of the shop, and takes a few seconds at most.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Seeds the search for many jobs. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops with the best schedule so far when a network holds more vertices than this. The
    /// default is 8 million.
    pub fn max_vertices(self, max_vertices: usize) -> Self {
        Self { max_vertices, ..self }
    }

    /// Stops with the best schedule so far once `cancel` is cancelled.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Calls `report` from time to time during long work, perhaps from a thread of the rayon pool.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Has [`solve`](crate::solve) refuse what no plane holds, and not search where the geometric
    /// method leaves the answer open. It and [`pareto_front`](crate::pareto_front) then use no rayon pool.
    #[doc(hidden)]
    pub fn geometric_only(self) -> Self {
        Self { is_geometric_only: true, ..self }
    }

    /// Whether the [`Cancel`] of these options, if they have one, has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .field("seed", &self.seed)
            .field("max_vertices", &self.max_vertices)
            .finish_non_exhaustive()
    }
}
