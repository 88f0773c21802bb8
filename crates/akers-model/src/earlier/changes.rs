//! How a new plan differs from an earlier one.

use std::fmt;

use super::Earlier;
use crate::{Instance, OperationId, Schedule, Time, printable};

/// So many jobs are named as later, and as many as earlier.
const MOST_NAMED: usize = 8;

/// What planning again has changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Changes {
    now: Option<Time>,
    moved: Vec<(OperationId, Time)>,
    added: usize,
    jobs: Vec<(usize, Time)>,
}

impl Earlier<'_> {
    /// How `schedule`, which is one of the instance, differs from this plan.
    pub fn changes(&self, schedule: &Schedule) -> Changes {
        let (instance, mut moved, mut added) = (self.instance, Vec::new(), 0);
        for ((id, operation), (_, placed)) in instance.operations().zip(schedule.placements()) {
            let Some(claim) = self.claims.get(&id) else {
                added += 1;
                continue;
            };
            let machine = schedule.alternative(id, operation).machine();
            if claim.start != placed.start() || claim.machine.is_some_and(|said| said != machine) {
                moved.push((id, claim.start));
            }
        }
        let shift = |(job, end): (usize, Time)| {
            let before =
                self.end(OperationId::new(job, instance.jobs[job].operations.len() - 1))?;
            // An end that a spreadsheet has rounded has not moved.
            ((end - before).as_f64().abs() > 1e-8 * end.as_f64().abs())
                .then_some((job, end - before))
        };
        let mut jobs: Vec<_> = schedule.job_ends().enumerate().filter_map(shift).collect();
        jobs.sort_by_key(|&(_, shift)| -shift);
        Changes { now: self.remaining.as_ref().map(Instance::now), moved, added, jobs }
    }
}

impl Changes {
    /// The instant before which the earlier plan was kept, if there is one.
    pub fn now(&self) -> Option<Time> {
        self.now
    }

    /// The operations that have another start or machine, each with its earlier start.
    pub fn moved(&self) -> &[(OperationId, Time)] {
        &self.moved
    }

    /// How many operations the earlier plan did not have.
    pub fn added(&self) -> usize {
        self.added
    }

    /// The positions of the jobs whose end has moved, and by how much, from the most delayed down.
    pub fn jobs(&self) -> &[(usize, Time)] {
        &self.jobs
    }

    /// A line with the counts, and one each for the jobs that end later and earlier.
    pub fn display<'a>(&'a self, instance: &'a Instance) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let earlier = instance.operations().count() - self.added;
            write!(f, "{} of {earlier} operations moved", self.moved.len())?;
            if self.added > 0 {
                write!(f, ", {} new", self.added)?;
            }
            let (later, earlier) =
                self.jobs.split_at(self.jobs.partition_point(|&(_, shift)| shift > Time::ZERO));
            for (word, jobs) in
                [("later", Vec::from_iter(later)), ("earlier", earlier.iter().rev().collect())]
            {
                for (index, &&(job, shift)) in jobs.iter().enumerate().take(MOST_NAMED) {
                    if index == 0 {
                        write!(f, "\n{word}: ")?
                    } else {
                        f.write_str(", ")?
                    }
                    let length = instance.display_length(shift.max(-shift));
                    write!(f, "{} by {length}", printable(instance.jobs[job].name()))?;
                }
                if jobs.len() > MOST_NAMED {
                    write!(f, ", and {} more", jobs.len() - MOST_NAMED)?;
                }
            }
            Ok(())
        })
    }
}
