//! What a method has found, and the final check before anyone is told.

use akers_model::{Instance, Schedule, Time, check};

use crate::{Reason, Solution, SolveError};

/// A method's conclusions, in ticks. It says whatever it believes; nothing is made to agree.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// The best schedule, and its value as the method has worked it out.
    pub(crate) found: Option<(Time, Schedule)>,
    pub(crate) lower_bound: Time,
    /// Why there is no schedule, if that is proved.
    pub(crate) refuted: Option<Reason>,
    /// Whether it is proved that no schedule as good is better by the tie-breaks.
    pub(crate) are_ties_proved: bool,
}

impl Answer {
    pub(crate) fn infeasible(reason: Reason) -> Self {
        Self {
            found: None,
            lower_bound: Time::NEVER,
            refuted: Some(reason),
            are_ties_proved: false,
        }
    }

    /// The solution for the instance's own objective, once the checker has agreed with it.
    pub(crate) fn checked(self, instance: &Instance) -> Result<Solution, SolveError> {
        let solution = self.checked_with(instance, |value| instance.ticks().value(value))?;
        if solution.schedule().map(|schedule| schedule.value(instance)) != solution.value() {
            return Err(SolveError::Internal {
                what: "a schedule does not have the value that was worked out for it",
            });
        }
        Ok(solution)
    }

    /// The same for any criterion, whose values `in_units` converts.
    pub(crate) fn checked_with(
        self,
        instance: &Instance,
        in_units: impl Fn(Time) -> Time,
    ) -> Result<Solution, SolveError> {
        let is_refuted = self.refuted.is_some()
            || self.found.as_ref().is_some_and(|found| self.lower_bound > found.0);
        let solution = self.unchecked(instance, in_units);
        match solution.schedule() {
            Some(schedule) if !check(instance, schedule).is_empty() => Err(SolveError::Internal {
                what: "the checker rejects the schedule that was found",
            }),
            Some(_) if is_refuted => Err(SolveError::Internal {
                what: "the lower bound is above the value of a valid schedule",
            }),
            _ => Ok(solution),
        }
    }

    /// For whoever checks the schedule against another instance.
    pub(crate) fn unchecked(
        self,
        instance: &Instance,
        in_units: impl Fn(Time) -> Time,
    ) -> Solution {
        let (ticks, lower_bound) = (instance.ticks(), in_units(self.lower_bound));
        let Some((value, schedule)) = self.found else {
            return self.refuted.map_or(Solution::unknown(lower_bound), |reason| {
                Solution::infeasible(reason.in_units(ticks))
            });
        };
        Solution::found(
            in_units(value),
            ticks.schedule(schedule).completed(instance),
            lower_bound,
            self.are_ties_proved,
        )
    }
}

#[cfg(test)]
mod tests {
    use akers_model::{Calendar, Job, Operation, Placement};

    use super::*;
    use crate::Status;

    #[test]
    fn a_wrong_answer_is_an_internal_error() {
        let mut shop = Instance::builder("one operation");
        let machine = shop.machine("M", Calendar::default());
        shop.job(Job::new("J", [Operation::new(machine, 3)]));
        let instance = shop.build().unwrap();
        let status = |end: i32, value: i32, bound: i32, refuted| {
            let found = Some((value.into(), Schedule::new([vec![Placement::new(0, end)]])));
            let answer =
                Answer { found, lower_bound: bound.into(), refuted, are_ties_proved: true };
            answer
                .checked(&instance)
                .map(|solution| solution.status())
                .map_err(|error| error.to_string())
        };
        assert_eq!(status(3, 3, 3, None), Ok(Status::Optimal));
        assert_eq!(status(3, 3, 2, None), Ok(Status::Feasible));
        for (wrong, cause) in [
            (status(2, 2, 2, None), "the checker rejects"),
            (status(3, 3, 4, None), "bound is above"),
            (status(3, 3, 3, Some(Reason::NoOrder)), "bound is above"),
            (status(3, 2, 2, None), "does not have the value"),
        ] {
            assert!(
                wrong.as_ref().is_err_and(
                    |error| error.starts_with("internal error") && error.contains(cause)
                ),
                "{wrong:?}"
            );
        }
    }
}
