//! The counts of a whole run.

use std::fmt;

use crate::Outcome;

const STATUSES: [&str; 6] =
    ["optimal", "feasible", Outcome::BOUNDED, "infeasible", "unknown", Outcome::ERROR];

/// How many instances ended how. It prints as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    counts: [usize; STATUSES.len()],
    failures: usize,
    pub(crate) passed_over: usize,
}

impl Summary {
    pub(crate) fn add(&mut self, status: &str, is_success: bool) {
        STATUSES
            .iter()
            .position(|&known| known == status)
            .inspect(|&index| self.counts[index] += 1);
        self.failures += usize::from(!is_success);
    }

    /// How many results there were.
    pub fn instances(&self) -> usize {
        self.counts.iter().sum()
    }

    /// How many had this [status](Outcome::status).
    pub fn count(&self, status: &str) -> usize {
        STATUSES.iter().position(|&known| known == status).map_or(0, |index| self.counts[index])
    }

    /// How many were no [success](Outcome::is_success).
    pub fn failures(&self) -> usize {
        self.failures
    }

    /// How many files in the folders were not instances.
    pub fn passed_over(&self) -> usize {
        self.passed_over
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        write!(f, "{} instance{}", self.instances(), plural(self.instances()))?;
        for (index, (&status, count)) in
            STATUSES.iter().zip(self.counts).filter(|&(_, count)| count > 0).enumerate()
        {
            write!(
                f,
                "{} {count} {status}{}",
                if index == 0 { ':' } else { ',' },
                if status == Outcome::ERROR { plural(count) } else { "" }
            )?;
        }
        if self.passed_over > 0 {
            write!(f, "; {} other file{} passed over", self.passed_over, plural(self.passed_over))?;
        }
        Ok(())
    }
}
