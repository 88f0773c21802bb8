//! An activity's end from its start, in whichever of its modes are left.

use super::calendar::EarliestEnd;
use super::monotone::{Link, Monotone};
use crate::cp::literal::{Literal, Var};
use crate::cp::trail::{Cause, Conflict, EventId, LinkId, Trail};
use crate::cp::variables::{Variables, fixed_length};
use crate::problem::{ActivityId, Lattice, Problem};

/// Most modes meet no hole, and are then not worth a look-up.
#[derive(Clone)]
enum End<'a> {
    After(i64),
    Through(EarliestEnd<'a>),
}

impl Monotone for End<'_> {
    #[inline]
    fn image(&mut self, start: i64) -> i64 {
        match self {
            Self::After(length) => start + *length,
            Self::Through(calendar) => calendar.image(start),
        }
    }

    #[inline]
    fn preimage(&mut self, end: i64) -> Option<i64> {
        match self {
            Self::After(length) => Some(end - *length),
            Self::Through(calendar) => calendar.preimage(end),
        }
    }
}

#[derive(Clone)]
pub(super) struct AnyMode<'a> {
    start: Var,
    end: Var,
    /// Each mode's variable, and the link that holds if it is taken.
    modes: Vec<(Var, Link<End<'a>>)>,
}

impl<'a> AnyMode<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        activity: ActivityId,
        variables: &Variables,
    ) -> Self {
        let (start, end) = (variables.starts[activity], variables.ends[activity].var);
        let mode = |mode| {
            let through = || End::Through(EarliestEnd::new(problem, mode));
            let function = fixed_length(problem, mode).map_or_else(through, End::After);
            (variables.modes[mode], Link { x: start.into(), y: end, function })
        };
        Self { start, end, modes: problem.activities[activity].modes.iter().map(mode).collect() }
    }

    /// The variables whose rise concerns it.
    pub(super) fn triggers(&self) -> impl Iterator<Item = Var> {
        self.modes.iter().map(|&(mode, _)| -mode).chain([self.start, -self.end])
    }

    /// Returns how many modes are left.
    #[inline]
    pub(super) fn propagate(&mut self, link: LinkId, trail: &mut Trail) -> Result<u64, Conflict> {
        let (ready, limit) = (trail.low(self.start), trail.high(self.end));
        let cause = |from| Cause::Modes { link, from };
        let (mut end, mut last_ready, mut left) = (Lattice::FAR, -Lattice::FAR, 0);
        for (mode, Link { function, .. }) in &mut self.modes {
            if trail.holds(!mode.is_true()) {
                continue;
            }
            let own = function.image(ready);
            if own > limit {
                trail.set(!mode.is_true(), cause(self.start))?;
                continue;
            }
            let last = (limit < Lattice::FAR / 2).then(|| function.preimage(limit)).flatten();
            (end, last_ready, left) =
                (end.min(own), last_ready.max(last.unwrap_or(Lattice::FAR)), left + 1);
        }
        // With none left, the clause that asks for one fails.
        if left > 0 {
            trail.set(self.end.at_least(end), cause(self.start))?;
            trail.set(self.start.at_most(last_ready), cause(-self.end))?;
        }
        Ok(left)
    }

    /// The weakest literals that give `literal`. The bound comes last.
    pub(super) fn explain(
        &mut self,
        literal: Literal,
        event: EventId,
        trail: &Trail,
        premises: &mut Vec<Literal>,
    ) {
        let known = |var: Var| var.at_least(trail.low_before(var, event));
        let held = |literal: Literal| known(literal.var).value >= { literal.value };
        if let Some((_, link)) = self.modes.iter_mut().find(|(mode, _)| -*mode == literal.var) {
            let limit = known(-self.end);
            if -limit.value < Lattice::FAR / 2 {
                premises.extend([limit, link.explain(!limit, known)]);
            } else {
                premises.push(known(self.start));
            }
        } else if let Some((mode, link)) =
            self.modes.iter_mut().find(|(mode, _)| held(mode.is_true()))
            && link
                .gives(known(if literal.var == self.end { self.start } else { -self.end }), literal)
        {
            premises.extend([mode.is_true(), link.explain(literal, known)]);
        } else {
            let left = self.modes.iter_mut().filter(|(mode, _)| !held(!mode.is_true()));
            let bounds = left.map(|(_, link)| link.explain(literal, known));
            let Some(bound) = bounds.max_by_key(|bound| bound.value) else { return };
            for (mode, link) in &mut self.modes {
                if held(!mode.is_true()) && !link.gives(bound, literal) {
                    premises.push(!mode.is_true());
                }
            }
            premises.push(bound);
        }
    }
}
