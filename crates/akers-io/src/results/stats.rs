//! What a study wants to know of a result, beside its value.

use akers_model::{Calendar, Instance, Schedule, Time};
use serde::{Deserialize, Serialize};

/// The size of an instance and of its network, and the method that has solved it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stats {
    /// The name of the method.
    pub method: String,
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// The operations of all jobs.
    pub operations: usize,
    /// The holes of all machines. Where holes repeat, those count that start before the schedule ends.
    pub holes: usize,
    /// The vertices that were built, where there is a network.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vertices: Option<usize>,
    /// The arcs that were built, where there is a network.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arcs: Option<usize>,
}

impl Stats {
    /// With no network.
    pub fn new(method: &str, instance: &Instance, schedule: Option<&Schedule>) -> Self {
        let holes = instance.machines().iter().flat_map(|machine| {
            let calendar = machine.calendar();
            let end = if calendar.repeats() {
                schedule.map_or(Time::ZERO, Schedule::makespan)
            } else {
                Time::NEVER
            };
            calendar
                .holes_after(Time::ZERO)
                .map_while(Result::ok)
                .take_while(move |hole| hole.start() < end)
        });
        Self {
            method: method.into(),
            jobs: instance.jobs().len(),
            machines: instance.machines().len(),
            operations: instance.jobs().iter().map(|job| job.operations().len()).sum(),
            holes: holes.take(10 * Calendar::MOST_HOLES_MET).count(),
            vertices: None,
            arcs: None,
        }
    }
}
