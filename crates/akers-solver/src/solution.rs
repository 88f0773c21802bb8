//! What a solver returns.

use std::fmt;

use akers_model::{Instance, Schedule, Time, check};

use crate::{NetworkSize, Reason, SolveError};

/// What is known about an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Status {
    /// The schedule is proved best, also by each tie-break.
    Optimal,
    /// The schedule is valid; a better one may exist.
    Feasible,
    /// It is proved that there is no schedule.
    Infeasible,
    /// There is neither a schedule nor such a proof.
    Unknown,
}

impl Status {
    /// The name in lower case, as results files have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A schedule with its value and a lower bound, or the reason why there is none.
#[derive(Clone, Eq)]
pub struct Solution {
    found: Result<(Time, Schedule), Reason>,
    lower_bound: Time,
    are_ties_proved: bool,
    network: Option<NetworkSize>,
}

/// How it was found does not count, here or in what snapshots show.
impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        let Self { found, lower_bound, are_ties_proved, network: _ } = self;
        (found, lower_bound, are_ties_proved)
            == (&other.found, &other.lower_bound, &other.are_ties_proved)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { found, lower_bound, are_ties_proved, network: _ } = self;
        f.debug_struct("Solution")
            .field("found", found)
            .field("lower_bound", lower_bound)
            .field("are_ties_proved", are_ties_proved)
            .finish()
    }
}

impl Solution {
    pub(crate) fn found(
        value: Time,
        schedule: Schedule,
        lower_bound: Time,
        are_ties_proved: bool,
    ) -> Self {
        Self { found: Ok((value, schedule)), lower_bound, are_ties_proved, network: None }
    }

    pub(crate) fn unknown(lower_bound: Time) -> Self {
        Self { found: Err(Reason::NotFound), lower_bound, are_ties_proved: false, network: None }
    }

    pub(crate) fn infeasible(reason: Reason) -> Self {
        Self { found: Err(reason), lower_bound: Time::NEVER, are_ties_proved: false, network: None }
    }

    /// The same with a schedule that is no worse, once the checker has agreed with it.
    pub(crate) fn with_schedule(
        self,
        instance: &Instance,
        schedule: Schedule,
    ) -> Result<Self, SolveError> {
        let value = schedule.value(instance);

        if !check(instance, &schedule).is_empty() || value < self.lower_bound {
            return Err(SolveError::Internal { what: "the new plan and the checker disagree" });
        }
        Ok(Self { found: Ok((value, schedule)), ..self })
    }

    pub(crate) fn with_network(self, network: Option<NetworkSize>) -> Self {
        Self { network, ..self }
    }

    /// How large the geometric method's network was. `None` if there was none, or a limit has cut one short.
    pub fn network(&self) -> Option<NetworkSize> {
        self.network
    }

    /// What is known.
    pub fn status(&self) -> Status {
        match self.found {
            Ok((value, _)) if value == self.lower_bound && self.are_ties_proved => Status::Optimal,
            Ok(_) => Status::Feasible,
            Err(Reason::NotFound) => Status::Unknown,
            Err(_) => Status::Infeasible,
        }
    }

    /// The best schedule found.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.found.as_ref().ok().map(|(_, schedule)| schedule)
    }

    /// The value of that schedule.
    pub fn value(&self) -> Option<Time> {
        self.found.as_ref().ok().map(|&(value, _)| value)
    }

    /// No schedule has a lower value. It is [`Time::NEVER`] for an infeasible instance.
    pub fn lower_bound(&self) -> Time {
        self.lower_bound
    }

    /// Why there is no schedule.
    pub fn reason(&self) -> Option<Reason> {
        self.found.as_ref().err().copied()
    }
}

/// It has no time of the run, so a proved solution is the same in every snapshot.
#[cfg(feature = "serde")]
impl serde::Serialize for Solution {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut fields =
            serializer.serialize_struct("Solution", 3 + usize::from(self.found.is_ok()))?;
        fields.serialize_field("status", &self.status())?;
        if let Some(value) = self.value() {
            fields.serialize_field("value", &value)?;
        }
        fields.serialize_field("lower_bound", &self.lower_bound)?;
        match &self.found {
            Ok((_, schedule)) => fields.serialize_field("schedule", schedule),
            Err(reason) => fields.serialize_field("reason", reason),
        }?;
        fields.end()
    }
}
