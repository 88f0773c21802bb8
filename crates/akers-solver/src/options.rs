//! What a caller can choose.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use akers_model::Schedule;

use crate::{Cancel, Progress};

/// The algorithm for two jobs. All are exact; they differ in cost and in what they can model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Method {
    /// Section 4 of the paper, pruned. It alone goes on to more jobs, and to what no plane holds.
    #[default]
    Improved,
    /// Section 3.2, with singular and waiting vertices.
    Temporized,
    /// Section 3.1, for machines without holes.
    Classical,
    /// Section 4 as published: the whole improved network, unpruned.
    Complete,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] =
        &[Self::Improved, Self::Temporized, Self::Classical, Self::Complete];

    /// The name in lower case. It prints as this, and is parsed from it in any case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Improved => "improved",
            Self::Temporized => "temporized",
            Self::Classical => "classical",
            Self::Complete => "complete",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A word that is no [`Method`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown method {0:?}; expected one of {names}", names = Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownMethod(String);

impl FromStr for Method {
    type Err = UnknownMethod;

    fn from_str(word: &str) -> Result<Self, UnknownMethod> {
        let known = Self::ALL.iter().find(|method| method.name().eq_ignore_ascii_case(word.trim()));
        known.copied().ok_or_else(|| UnknownMethod(word.into()))
    }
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
    pub(crate) improved: Option<OnSchedule>,
    pub(crate) is_geometric_only: bool,
}

type OnSchedule = Arc<dyn Fn(&Schedule) + Send + Sync>;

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
            improved: None,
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

    /// Has [`solve`](crate::solve) and [`solve_again`](crate::solve_again) show `keep` each better
    /// schedule that they come to, so that it can be saved while they go on. Each has passed the checker,
    /// and the last is the one returned. Calls never overlap, but may come from a thread of the rayon pool.
    pub fn on_schedule(self, keep: impl Fn(&Schedule) + Send + Sync + 'static) -> Self {
        Self { improved: Some(Arc::new(keep)), ..self }
    }

    /// The same without any callback, for a side question.
    pub fn quiet(self) -> Self {
        Self { progress: None, improved: None, ..self }
    }

    /// Has [`solve`](crate::solve) refuse what no plane holds, and not search where the geometric
    /// method leaves the answer open. It and [`pareto_front`](crate::pareto_front) then use no rayon pool.
    pub fn geometric_only(self) -> Self {
        Self { is_geometric_only: true, ..self }
    }

    /// The time limit, for a solver of one's own to keep.
    pub fn get_time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// The number of moves, if it was set.
    pub fn get_iterations(&self) -> Option<u64> {
        self.iterations
    }

    /// The method.
    pub fn get_method(&self) -> Method {
        self.method
    }

    /// The seed.
    pub fn get_seed(&self) -> u64 {
        self.seed
    }

    /// Whether the [`Cancel`] of these options, if they have one, has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }
}

/// It has all that bears on a result, and the fingerprint of a saved result is made from it.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            method,
            time_limit,
            iterations,
            seed,
            max_vertices,
            cancel: _,
            progress: _,
            improved: _,
            is_geometric_only,
        } = self;
        let mut fields = f.debug_struct("Options");
        fields
            .field("method", method)
            .field("time_limit", time_limit)
            .field("iterations", iterations)
            .field("seed", seed)
            .field("max_vertices", max_vertices);
        if *is_geometric_only {
            fields.field("geometric_only", &true);
        }
        fields.finish_non_exhaustive()
    }
}
