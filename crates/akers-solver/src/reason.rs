//! Why there is no schedule.

use std::borrow::Cow;
use std::fmt;

use akers_model::{Instance, OperationId, Ticks, Time, printable};

/// Why a solution has no schedule. Jobs and machines are given by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// An operation fits nowhere in its machine's calendar, once it is ready.
    #[non_exhaustive]
    NeverFits {
        /// The operation.
        operation: OperationId,
        /// The earliest that it can be ready.
        ready: Time,
        /// The machine's longest time without a hole from then on.
        longest_opening: Time,
    },
    /// A job cannot meet its deadline.
    #[non_exhaustive]
    Deadline {
        /// The job.
        job: usize,
        /// It cannot end before this.
        earliest: Time,
        /// Another job, if that holds only while the other meets its own deadline.
        because_of: Option<usize>,
    },
    /// A machine cannot do its work by the deadlines, or before it closes for good.
    #[non_exhaustive]
    Overload {
        /// The machine.
        machine: usize,
    },
    /// Every order of the operations misses a deadline or a machine's last opening.
    NoOrder,
    /// The solver stopped with neither a schedule nor a proof that there is none.
    NotFound,
}

impl Reason {
    /// The same with the instance's own times for its ticks.
    pub(crate) fn in_units(self, ticks: Ticks<'_>) -> Self {
        match self {
            Self::NeverFits { operation, ready, longest_opening } => Self::NeverFits {
                operation,
                ready: ticks.time(ready),
                longest_opening: ticks.time(longest_opening),
            },
            Self::Deadline { job, earliest, because_of } => {
                Self::Deadline { job, earliest: ticks.time(earliest), because_of }
            }
            Self::Overload { .. } | Self::NoOrder | Self::NotFound => self,
        }
    }

    /// The reason as a sentence, with the names and dates of the instance it was found for.
    pub fn display(self, instance: &Instance) -> impl fmt::Display + '_ {
        let job_name = |job| job_name(instance, job);
        fmt::from_fn(move |f| {
            match self {
            Self::NeverFits { operation: id, ready, longest_opening } => {
                let Some(operation) = instance.operation(id) else { return write!(f, "{} never fits", instance.label(id)) };
                let machine = printable(instance.machine_of(operation).name());
                let (label, needs) = (instance.label(id), instance.display_length(operation.duration()));
                let (from, longest) = (instance.display_instant(ready), instance.display_length(longest_opening));
                write!(f, "{label} never fits on {machine}: it takes {needs} ({}), and from {from} on ", operation.interruption())?;
                if longest_opening == Time::ZERO {
                    write!(f, "the machine is never open")
                } else {
                    write!(f, "the machine's longest opening is {longest}")
                }
            }
            Self::Deadline { job, earliest, because_of } => {
                let deadline = instance.jobs().get(job).and_then(|job| job.deadline()).unwrap_or(Time::NEVER);
                let [deadline, earliest] = [deadline, earliest].map(|time| instance.display_instant(time));
                write!(f, "{} cannot meet its deadline of {deadline}: it cannot end before {earliest}", job_name(job))?;
                because_of.map_or(Ok(()), |other| write!(f, " if {} meets its own", job_name(other)))
            }
            Self::Overload { machine } => {
                let name = machine_name(instance, machine);
                write!(f, "{name} has more work than it can do by the deadlines or before it closes")
            }
            Self::NoOrder => f.write_str("every order of the operations misses a deadline or a machine's last opening"),
            Self::NotFound => f.write_str("no schedule within the deadlines and calendars was found, nor a proof that there is none; allow more time or iterations"),
        }
        })
    }
}

pub(crate) fn job_name(instance: &Instance, job: usize) -> Cow<'_, str> {
    printable(instance.jobs().get(job).map_or("?", |job| job.name()))
}

pub(crate) fn machine_name(instance: &Instance, machine: usize) -> Cow<'_, str> {
    printable(instance.machines().get(machine).map_or("?", |machine| machine.name()))
}
