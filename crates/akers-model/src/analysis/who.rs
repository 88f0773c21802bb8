//! Who does what, for lists and charts.

use super::holes_within;
use crate::{Hold, Instance, Member, Operation, Phase, Placement, Requirement, Schedule, Staff};

impl Hold {
    /// When its member is at work on it: not in its pauses, and in a relay only in its own turn.
    ///
    /// # Panics
    ///
    /// May panic unless it is one of [this schedule's](Schedule::holds).
    pub fn at_work(&self, instance: &Instance, schedule: &Schedule) -> Placement {
        let placed = match self.phase {
            Phase::Setup => schedule.setup(self.operation),
            _ => schedule.placed(self.operation),
        };
        let mut pieces = Vec::new();
        for (from, to) in placed.into_iter().flat_map(Placement::pieces) {
            let (mut from, to) = (from.max(self.start), to.min(self.end));
            let away = holes_within(instance.member_calendar(self.member), (from, to));
            for (leaves, returns) in away.chain([(to, to)]) {
                pieces.extend((from < leaves).then_some((from, leaves)));
                from = from.max(returns);
            }
        }
        let (start, end) = match (pieces.first(), pieces.last()) {
            (Some(first), Some(last)) => (first.0, last.1),
            _ => (self.start, self.end),
        };
        Placement::new(start, end).with_pauses(pieces.windows(2).map(|pair| (pair[0].1, pair[1].0)))
    }
}

impl Instance {
    /// Whether a plan lists the work of a member: it is one person or tool, or the shop [has people](Self::has_people).
    #[doc(hidden)]
    pub fn has_own_list(&self, member: Member) -> bool {
        self.has_people() || self.member_capacity(member) == 1
    }

    /// Who does one phase of an operation or a task that has this `staff`, in words. Plain needs name their resources.
    #[doc(hidden)]
    pub fn display_who(
        &self,
        operation: &Operation,
        staff: Option<&Staff>,
        phase: Phase,
    ) -> Option<String> {
        let words = if phase == Phase::Work && !self.is_staffed(operation) {
            let needs = operation.needs().iter().map(|&need| Requirement::from(need));
            Vec::from_iter(needs.map(|need| self.display_needs(&[need]))).join(", ")
        } else {
            self.display_uses(staff?.of(phase))
        };
        (!words.is_empty()).then_some(words)
    }
}
