//! The search for many jobs: tabu search on critical blocks, and path relinking in an elite pool.

mod dispatch;
mod evolve;
mod neighbourhood;
mod pinned;
mod pool;

mod sequence;
mod tabu;
mod timetable;

pub(crate) use dispatch::first_schedule;
pub(crate) use evolve::Search;

use crate::shop::{Cost, Shop};

/// A schedule in its smallest form.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub(crate) cost: Cost,
    /// All operations, each after those it waits for. Each machine takes its own in this order.
    pub(crate) order: Vec<u32>,
}

impl Candidate {
    pub(crate) fn of(shop: &Shop<'_>, order: Vec<u32>) -> Self {
        Self { cost: timetable::Timetable::new(shop, &order).cost(), order }
    }
}
