//! What a schedule is judged by.

use std::fmt;

use crate::{Job, Time};

/// A regular criterion: no job's ending later makes it better. All are minimised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Objective {
    /// max(C + q) over all operations.
    #[default]
    Makespan,
    /// Σ wC.
    TotalCompletion,
    /// max(C − d) over the jobs with a due date.
    MaxLateness,
    /// Σ w × max(0, C − d) over the jobs with a due date.
    TotalTardiness,
    /// Σ w over the jobs that end after their due date.
    TardyJobs,
}

impl Objective {
    /// Every objective.
    pub const ALL: &'static [Self] = &[
        Self::Makespan,
        Self::TotalCompletion,
        Self::MaxLateness,
        Self::TotalTardiness,
        Self::TardyJobs,
    ];

    /// The name that files use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "Makespan",
            Self::TotalCompletion => "TotalCompletion",
            Self::MaxLateness => "MaxLateness",
            Self::TotalTardiness => "TotalTardiness",
            Self::TardyJobs => "TardyJobs",
        }
    }

    /// Whether it adds up the jobs' costs, rather than take the largest.
    #[inline]
    pub fn is_sum(self) -> bool {
        !matches!(self, Self::Makespan | Self::MaxLateness)
    }

    /// What `job` costs if it ends at `end`, tails aside.
    ///
    /// Under `MaxLateness` a job with no due date costs −[`Time::NEVER`], which no maximum notices.
    #[inline]
    pub fn cost(self, job: &Job, end: Time) -> Time {
        let lateness = || job.due().map_or(-Time::NEVER, |due| end - due);
        match self {
            Self::Makespan => end,
            Self::TotalCompletion => end * job.weight(),
            Self::MaxLateness => lateness(),
            Self::TotalTardiness => lateness().max(Time::ZERO) * job.weight(),
            Self::TardyJobs => Time::from(i32::from(lateness() > Time::ZERO)) * job.weight(),
        }
    }

    /// The sum or the largest of the jobs' costs.
    #[inline]
    pub fn total(self, costs: impl IntoIterator<Item = Time>) -> Time {
        if self.is_sum() {
            costs.into_iter().sum()
        } else {
            costs.into_iter().fold(-Time::NEVER, Time::max)
        }
    }

    pub(crate) fn needs_due_dates(self) -> bool {
        !matches!(self, Self::Makespan | Self::TotalCompletion)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What decides between schedules that are as good by all that comes before it. All are minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum TieBreak {
    /// Another objective.
    Objective(Objective),
    /// Σ s, the durations of all set-ups.
    TotalSetup,
}

impl TieBreak {
    /// The objective, if it is one.
    pub fn objective(self) -> Option<Objective> {
        if let Self::Objective(objective) = self { Some(objective) } else { None }
    }

    pub(crate) fn counts_jobs(self) -> bool {
        self == Self::Objective(Objective::TardyJobs)
    }
}

impl From<Objective> for TieBreak {
    fn from(objective: Objective) -> Self {
        Self::Objective(objective)
    }
}

impl fmt::Display for TieBreak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.objective().map_or("TotalSetup", Objective::name))
    }
}
