//! What an operation leaves pending on its machine, and when that no longer matters.
//!
//! Tasks are decided on only when an operation needs their machine. Until then they are taken to run
//! as early as they can, which is in idle time for as long as nothing shows otherwise.

use akers_availability::NoFit;
use akers_model::Time;

use crate::plane::Step;
use crate::upkeep::{Frontier, NodeId, Upkeep, keep_earliest};

/// An operation has held `machine` until `free`, with only the tasks of `node` done. A machine with
/// no backlog is as if no operation had ever been in its tasks' way.
#[derive(Clone, Copy)]
pub(crate) struct Backlog {
    pub(crate) machine: u32,
    pub(crate) node: NodeId,
    pub(crate) free: Time,
}

/// One way to run an operation: after the tasks of `node`.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub(crate) node: NodeId,
    pub(crate) ready: Time,
    pub(crate) end: Time,
}

/// Buffers for walks through an [`Upkeep`].
#[derive(Default)]
pub(crate) struct Walker {
    own: Frontier,
    other: Frontier,
    scratch: Frontier,
}

impl Walker {
    /// Adds the ways to run `step` from `ready` on, after more and more of the tasks, that end by `limit`.
    #[inline]
    pub(crate) fn ways(
        &mut self,
        (upkeep, backlog): (&Upkeep<'_>, Option<Backlog>),
        step: &Step<'_>,
        (ready, limit): (Time, Time),
        ways: &mut Vec<Way>,
    ) -> Result<(), NoFit> {
        let Self { own: frontier, scratch: next, .. } = self;
        frontier.clear();
        next.clear();
        match backlog {
            Some(backlog) => frontier.push((backlog.node, backlog.free)),
            None => frontier.extend(upkeep.layer(upkeep.layer_by(ready))),
        }
        while !frontier.is_empty() {
            for (node, free) in frontier.drain(..) {
                let ready = ready.max(free);
                let (end, mut is_worth_it) = (step.end(ready)?, true);
                // A task that is released later can as well wait for the operation.
                let arcs = upkeep
                    .arcs_from(node)
                    .filter(|(task, _)| task.step.release < end && end <= limit);
                for arc in arcs {
                    let Some(done) = upkeep.after(arc, free)? else { continue };
                    is_worth_it &= done > ready && step.end(done)? > end;
                    keep_earliest(next, arc.1, done);
                }
                if is_worth_it && end <= limit.min(upkeep.nodes[node as usize].latest) {
                    ways.push(Way { node, ready, end });
                }
            }
            std::mem::swap(frontier, next);
        }
        Ok(())
    }

    /// Whether `own` holds up no operation longer than `other` does, if none starts before `needed`.
    /// It is so once each set of tasks that could then be done is done no later, or by then.
    #[inline]
    pub(crate) fn is_no_worse(
        &mut self,
        upkeep: &Upkeep<'_>,
        own: Backlog,
        other: Option<Backlog>,
        needed: Time,
    ) -> Result<bool, NoFit> {
        let layer = |backlog: Backlog| upkeep.nodes[backlog.node as usize].layer;
        if needed == Time::NEVER
            || other.is_some_and(|other| other.node == own.node && own.free <= other.free)
        {
            return Ok(true);
        }
        self.own.clear();
        self.own.push((own.node, own.free));
        self.other.clear();
        match other {
            Some(other) => self.other.push((other.node, other.free)),
            None => self.other.extend(upkeep.layer(layer(own))),
        }
        let layers = [layer(own), layer(other.unwrap_or(own))];
        (layers[0]..layers[1])
            .try_for_each(|_| upkeep.advance(&mut self.own, &mut self.scratch))?;
        (layers[1]..layers[0])
            .try_for_each(|_| upkeep.advance(&mut self.other, &mut self.scratch))?;
        loop {
            let mut has_caught_up = true;
            for &(node, date) in &self.other {
                let own =
                    self.own.iter().find(|own| own.0 == node).map_or(Time::NEVER, |own| own.1);
                let latest = upkeep.nodes[node as usize].latest;
                if own > date && date <= latest {
                    if own > needed && needed <= latest {
                        return Ok(false);
                    }
                    has_caught_up = false;
                }
            }
            if has_caught_up {
                return Ok(true);
            }
            upkeep.advance(&mut self.own, &mut self.scratch)?;
            upkeep.advance(&mut self.other, &mut self.scratch)?;
        }
    }
}
