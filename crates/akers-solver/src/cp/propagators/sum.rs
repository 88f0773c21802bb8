//! The costs of the jobs add up to no more than a limit.

use akers_model::Time;

use crate::cp::literal::{Literal, Var};
use crate::cp::trail::{Cause, Conflict, EventId, Trail};
use crate::problem::{EXACT_BELOW, Lattice, time};

/// Each addition of 15-digit decimals rounds by less than this share of the sum, or of 1.
const ROUNDING: f64 = 1e-14;

#[derive(Clone)]
pub(super) struct Sum {
    /// In the order in which a schedule's are added.
    costs: Vec<Var>,
    values: Lattice,
    /// It only ever falls, and only while no decision stands, so no explanation need mention it.
    limit: Time,
    pub(super) is_due: bool,
}

impl Sum {
    pub(super) fn new(costs: Vec<Var>, values: Lattice) -> Self {
        Self { costs, values, limit: Time::NEVER, is_due: false }
    }

    pub(super) fn tighten(&mut self, limit: Time) {
        (self.limit, self.is_due) = (self.limit.min(limit), true);
    }

    /// By how much adding up in another order could change a sum of `size`; zero if nothing rounds.
    fn margin(&self, size: f64) -> f64 {
        let is_exact = self.values != Lattice::Decimals && size < EXACT_BELOW;
        if is_exact { 0.0 } else { (size + 1.0) * ROUNDING * (self.costs.len() + 2) as f64 }
    }

    /// Returns how many costs it has gone through.
    pub(super) fn propagate(&mut self, trail: &mut Trail, cause: Cause) -> Result<usize, Conflict> {
        if !std::mem::take(&mut self.is_due) || self.limit == Time::NEVER {
            return Ok(0);
        }
        let values = self.values;
        let total: Time = self.costs.iter().map(|&cost| values.member(trail.low(cost))).sum();
        if total > self.limit {
            let mut failure = Vec::new();
            self.exceed(None, trail.end(), trail, &mut failure);
            return Err(trail.fail(failure));
        }
        // Rounded outward: a sum that is just too large is found above, once its costs are known.
        let slack = self.limit.as_f64() - total.as_f64() + self.margin(self.limit.as_f64());
        for &cost in &self.costs {
            let most = time(values.member(trail.low(cost)).as_f64() + slack);
            trail.set(cost.at_most(values.floor(most)), cause)?;
        }
        Ok(self.costs.len())
    }

    pub(super) fn explain(
        &self,
        literal: Literal,
        event: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        self.exceed(Some(!literal), event, trail, premises);
    }

    /// Adds bounds from before `moment` under which the sum, with `assumed`, exceeds the limit.
    /// What it has to spare goes to leaving costs out, and the rest to weakening the last.
    fn exceed(
        &self,
        assumed: Option<Literal>,
        moment: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        let first = premises.len();
        let others =
            self.costs.iter().filter(|&&cost| assumed.is_none_or(|assumed| assumed.var != cost));
        premises.extend(others.map(|&cost| cost.at_least(trail.low_before(cost, moment))));
        let (values, premises) = (self.values, &mut premises[first..]);
        let amount = |index: i64| values.member(index).as_f64();
        let total: f64 = premises.iter().chain(&assumed).map(|literal| amount(literal.value)).sum();
        let least_excess = values.step().unwrap_or(0.0) + 2.0 * self.margin(total);
        let mut spare = total - self.limit.as_f64() - least_excess;
        for premise in premises.iter_mut() {
            let root = trail.low_at_root(premise.var);
            let gain = amount(premise.value) - amount(root);
            if gain <= spare {
                (premise.value, spare) = (root, spare - gain);
            }
        }
        let latest = premises
            .iter_mut()
            .filter(|_| spare > 0.0)
            .max_by_key(|premise| trail.origin(**premise));
        if let Some(latest) = latest.filter(|latest| trail.origin(**latest).is_some()) {
            latest.value = values.floor(time(amount(latest.value) - spare));
        }
    }
}
