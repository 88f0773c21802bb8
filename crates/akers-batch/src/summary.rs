//! The counts of a whole run.

use std::fmt;

use crate::Outcome;

const STATUSES: [&str; 6] =
    ["optimal", "feasible", Outcome::BOUNDED, "infeasible", "unknown", Outcome::ERROR];

/// Gaps are added up as whole numbers of these parts of a per cent.
const PARTS: f64 = 1e6;

/// How many instances ended how. It prints as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    counts: [usize; STATUSES.len()],
    failures: usize,
    pub(crate) passed_over: usize,
    pub(crate) resumed: usize,
    pub(crate) missing: usize,
    pub(crate) warnings: Vec<String>,
    /// If values are compared with best known ones: how many were, and the sum of their gaps.
    gaps: Option<(usize, i128)>,
}

impl Summary {
    pub(crate) fn new(has_best_known: bool) -> Self {
        Self { gaps: has_best_known.then_some((0, 0)), ..Self::default() }
    }

    pub(crate) fn add(&mut self, status: &str, is_success: bool, gap_percent: Option<f64>) {
        if let Some(((count, sum), gap)) = self.gaps.as_mut().zip(gap_percent) {
            (*count, *sum) = (*count + 1, sum.saturating_add((gap * PARTS).round() as i128));
        }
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

    /// How many results were taken from an earlier run.
    pub fn resumed(&self) -> usize {
        self.resumed
    }

    /// How many instance files are [missing](crate::Results::missing) from saved results.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// Where a run has met another instance's results under a name that it wanted, or files of an earlier plan.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The mean [gap](akers_io::Record::gap_percent) of the results that have one.
    pub fn mean_gap_percent(&self) -> Option<f64> {
        self.gaps
            .filter(|&(count, _)| count > 0)
            .map(|(count, sum)| sum as f64 / PARTS / count as f64)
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
        if self.missing > 0 {
            write!(f, "; {} missing", self.missing)?;
        }
        if self.passed_over > 0 {
            write!(f, "; {} other file{} passed over", self.passed_over, plural(self.passed_over))?;
        }
        if self.resumed > 0 {
            write!(f, "; {} resumed", self.resumed)?;
        }
        match (self.gaps, self.mean_gap_percent()) {
            (Some((count, _)), Some(mean)) => {
                write!(f, "; mean gap to the best known {mean:.2}% over {count}")
            }
            (Some(_), None) => f.write_str("; none has both a value and a best known one"),
            (None, _) => Ok(()),
        }
    }
}
