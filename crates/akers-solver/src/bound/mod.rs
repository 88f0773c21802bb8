//! Lower bounds for any number of jobs.

mod machine;
mod pairs;
pub(crate) mod preemptive;

use std::fmt;

use akers_model::{Instance, Time};

use crate::control::Control;
use crate::reason::{job_name, machine_name};
use crate::shop::{Alone, Shop};
use crate::{Options, Reason, SolveError};

/// What gives a [`Bound`]. Jobs and machines are given by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// No pair and no machine adds to what the jobs need alone. The job is the costliest.
    Job(usize),
    /// The exact optimum of these two jobs; under a sum, with the other jobs' costs alone added.
    Pair(usize, usize),
    /// The work of this machine, with heads, tails and holes, if it could be split at will.
    Machine(usize),
    /// There is no schedule at all.
    Infeasible(Reason),
}

impl Witness {
    /// The witness in words, with the names of the instance it was found for.
    pub fn display(self, instance: &Instance) -> impl fmt::Display + '_ {
        let job = |job| job_name(instance, job);
        fmt::from_fn(move |f| match self {
            Self::Job(_) if instance.objective().is_sum() => f.write_str("each job alone"),
            Self::Job(only) => write!(f, "job {} alone", job(only)),
            Self::Pair(first, second) => write!(f, "pair {} and {}", job(first), job(second)),
            Self::Machine(machine) => write!(f, "machine {}", machine_name(instance, machine)),
            Self::Infeasible(reason) => write!(f, "{}", reason.display(instance)),
        })
    }
}

/// A value that no schedule beats, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    value: Time,
    witness: Witness,
}

impl Bound {
    fn infeasible(reason: Reason) -> Self {
        Self { value: Time::NEVER, witness: Witness::Infeasible(reason) }
    }

    fn raise(&mut self, other: Self) {
        if other.value > self.value {
            *self = other;
        }
    }

    /// The bound. It is [`Time::NEVER`] if there is no schedule.
    pub fn value(&self) -> Time {
        self.value
    }

    /// What gives it.
    pub fn witness(&self) -> Witness {
        self.witness
    }
}

/// The best of the exact optimum of every pair of jobs and a bound for each machine, under the
/// instance's objective. A time limit or a cancellation gives the best found so far.
///
/// # Errors
///
/// If a calendar cannot answer within its limits.
pub fn lower_bound(instance: &Instance, options: &Options) -> Result<Bound, SolveError> {
    let shop = Shop::new(instance);
    match shop.run_alone()? {
        Ok(alone) => full(&shop, &alone, Control::start(options).part(1.0)),
        Err(reason) => Ok(Bound::infeasible(reason)),
    }
}

pub(crate) fn full(
    shop: &Shop<'_>,
    alone: &Alone,
    control: Control<'_>,
) -> Result<Bound, SolveError> {
    let mut bound = of_machines(shop, alone, control);
    pairs::raise(&mut bound, shop, alone, control)?;
    shop.verify()?;
    Ok(bound)
}

pub(crate) fn without_pairs(shop: &Shop<'_>, control: Control<'_>) -> Result<Bound, SolveError> {
    let bound = shop
        .run_alone()?
        .map_or_else(Bound::infeasible, |alone| of_machines(shop, &alone, control));
    shop.verify()?;
    Ok(bound)
}

fn of_machines(shop: &Shop<'_>, alone: &Alone, control: Control<'_>) -> Bound {
    let part = |&op: &usize| {
        if shop.objective.is_sum() {
            shop.job_cost(shop.tasks[op].job as usize, alone.ends[op])
        } else {
            alone.ends[op] + shop.tasks[op].offset
        }
    };
    let costliest = shop.terminals.iter().copied().rev().max_by_key(part).unwrap_or_default();
    let mut bound = Bound {
        value: shop.cost(&alone.ends).value,
        witness: Witness::Job(shop.tasks[costliest].job as usize),
    };
    machine::raise(&mut bound, shop, alone, control);
    bound
}
