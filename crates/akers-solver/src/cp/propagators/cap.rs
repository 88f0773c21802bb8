//! A sum that has been minimised before, and may get no worse.

use super::monotone::Link;
use super::sum::Sum;
use super::term::CostOfEnd;
use crate::cp::literal::{Literal, Var};
use crate::cp::trail::{Cause, Conflict, EventId, LinkId, Trail};
use crate::cp::variables::Variables;
use crate::problem::{Cap, Lattice, Problem, Table, Term};

#[derive(Clone)]
pub(super) struct CappedSum<'a> {
    /// None for the set-ups, whose lengths come from their succession.
    terms: Table<LinkId, Link<CostOfEnd<'a>>>,
    sum: Sum,
}

impl<'a> CappedSum<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        cap: Cap,
        costs: &[Var],
        variables: &Variables,
    ) -> Self {
        let jobs = problem.instance.jobs().iter().zip(&problem.jobs).zip(costs);
        let terms = jobs.filter_map(|((job, ids), &cost)| {
            let term = Term::new(cap.level.objective()?, job, Default::default())?;
            let function = CostOfEnd { term, dates: problem.dates, values: Lattice::Decimals };
            Some(Link { x: variables.ends[ids.last()], y: cost, function })
        });
        let mut sum = match variables.setups.as_ref().filter(|_| cap.level.objective().is_none()) {
            Some(setups) => Sum::new(setups.values().to_vec(), problem.dates),
            None => Sum::new(costs.to_vec(), Lattice::Decimals),
        };
        sum.tighten(cap.limit);
        Self { terms: terms.collect(), sum }
    }

    /// Returns how many costs it has gone through.
    pub(super) fn propagate(&mut self, cap: LinkId, trail: &mut Trail) -> Result<usize, Conflict> {
        let cause = |term| Cause::Cap { cap, term };
        self.terms
            .ids()
            .iter()
            .try_for_each(|term| self.terms[term].forward(trail, cause(Some(term))))?;
        self.sum.is_due = true;
        let count = self.sum.propagate(trail, cause(None))?;
        self.terms
            .ids()
            .iter()
            .try_for_each(|term| self.terms[term].backward(trail, cause(Some(term))))?;
        Ok(count)
    }

    pub(super) fn explain(
        &mut self,
        term: Option<LinkId>,
        literal: Literal,
        event: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        match term {
            Some(term) => premises.push(
                self.terms[term].explain(literal, |var| var.at_least(trail.low_before(var, event))),
            ),
            None => self.sum.explain(literal, event, trail, premises),
        }
    }
}
