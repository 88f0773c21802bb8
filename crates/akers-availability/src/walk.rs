//! A long walk through repeating holes. To find each from its series takes far longer than to list a thousand at once.

use crate::repeating::Repeating;
use crate::{Hole, NoFit, Time};

/// So many holes are found one by one before any are listed.
const FOUND_ALONE: usize = 64;

/// It gives the holes that [`Repeating`] would, and is quick while its times go one way.
pub(crate) struct Walk<'a> {
    repeating: &'a Repeating,
    asked: usize,
    /// The holes that follow `edge` in the walk's direction, the nearest last.
    ahead: Vec<Hole>,
    edge: Time,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(repeating: &'a Repeating) -> Self {
        Self { repeating, asked: 0, ahead: Vec::new(), edge: Time::ZERO }
    }

    /// The first hole that ends after `time`.
    pub(crate) fn after(&mut self, time: Time) -> Result<Option<Hole>, NoFit> {
        if let Some(hole) = self.ahead.pop().filter(|_| time == self.edge) {
            self.edge = hole.end;
            return Ok(Some(hole));
        }
        let hole = self.repeating.hole_after(time)?;
        self.list(hole.map(|hole| hole.end), 1.0);
        self.ahead.reverse();
        Ok(hole)
    }

    /// The last hole that starts before `time`.
    pub(crate) fn before(&mut self, time: Time) -> Result<Option<Hole>, NoFit> {
        if let Some(hole) = self.ahead.pop().filter(|_| time == self.edge) {
            self.edge = hole.start;
            return Ok(Some(hole));
        }
        let hole = self.repeating.hole_before(time)?;
        self.list(hole.map(|hole| hole.start), -1.0);
        Ok(hole)
    }

    /// A walk that leaps has no use for a list, so the count starts again whenever one is left unused.
    fn list(&mut self, edge: Option<Time>, direction: f64) {
        self.asked = if self.ahead.is_empty() { self.asked + 1 } else { 0 };
        self.ahead.clear();
        if let Some(edge) = edge.filter(|edge| self.asked > FOUND_ALONE && edge.is_finite()) {
            (self.edge, self.ahead) = (edge, self.repeating.holes_beside(edge, direction));
        }
    }
}
