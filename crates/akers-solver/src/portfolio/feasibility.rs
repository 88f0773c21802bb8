//! Whether there is a plan at all, and if not, which few demands are to blame.
//!
//! The few are found by QuickXplain: Junker (2004), "Preferred explanations and relaxations for
//! over-constrained problems". A demand is only ever dropped on a proof, so what is left does conflict.

use std::collections::HashSet;

use akers_model::{Earlier, Time};

use super::search::Search;
use crate::construct::{WarmStart, first_plan};
use crate::control::Control;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::{ActivityId, Id, ModeId, Problem};
use crate::{Conflict, Demand, Reason, bound};

/// One question may take the work of dating so many activities, a few hundredths of a second.
const WORK_PER_QUESTION: u64 = 4_000_000;
/// The questions about one conflict together date no more than this in their first plans.
const WORK_FOR_FIRST_PLANS: usize = 2_000_000;
const MOST_QUESTIONS: usize = 100;

pub(super) enum Verdict {
    Possible(Plan),
    Refuted,
    Unknown,
}

/// A short search for any plan that meets the deadlines.
pub(super) fn verdict(problem: &Problem<'_>, control: Control<'_>) -> Verdict {
    verdict_from(problem, None, control)
}

/// The same from an earlier plan, if there is one. Under flow a fresh plan may not find the way that it has.
pub(super) fn verdict_from(
    problem: &Problem<'_>,
    earlier: Option<&Earlier<'_>>,
    control: Control<'_>,
) -> Verdict {
    let options = control.aside(WORK_PER_QUESTION / problem.size() as u64 + 1);
    let control = control.under(&options);
    let Ok(alone) = problem.run_alone() else { return refuted(problem) };
    let mut reached = Incumbent::content_with_any(first_plan(problem, control));
    if let Some(earlier) = earlier
        .filter(|earlier| problem.flow.has_any && !earlier.is_empty() && !reached.is_settled())
    {
        let warm = WarmStart::new(problem, earlier).plan(problem, &reached.plan, control);
        reached.offer(&warm);
    }
    if !reached.is_settled() {
        if bound::without_pairs(problem, &alone, control).value() == Time::NEVER {
            return refuted(problem);
        }
        (reached, _) = Search::new(problem, &alone, reached, control).run();
    }
    match reached.plan.cost.feasible_value() {
        Some(_) => Verdict::Possible(reached.plan),
        None if reached.lower_bound == Time::NEVER => refuted(problem),
        None => Verdict::Unknown,
    }
}

fn refuted(problem: &Problem<'_>) -> Verdict {
    if problem.has_fault() { Verdict::Unknown } else { Verdict::Refuted }
}

/// `reason` with the demands behind it, if it names none.
pub(super) fn blame(problem: &Problem<'_>, reason: Reason, control: Control<'_>) -> Reason {
    let has_pins = || problem.terminals.iter().any(|&id| problem.pin(id).is_some());
    match reason {
        Reason::Overload { machine, .. } if !has_pins() => {
            Reason::Overload { machine, among: conflict(problem, control) }
        }
        Reason::Overload { .. } | Reason::GroupOverload(_) | Reason::NoOrder => {
            conflict(problem, control)
                .map(Reason::Conflict)
                .or_else(|| forbidden_change(problem, control))
                .or_else(|| longest_wait(problem, control))
                .unwrap_or(reason)
        }
        named => named,
    }
}

/// One that a plan would have if they were allowed, for a problem that is proved to have none without.
fn forbidden_change(problem: &Problem<'_>, control: Control<'_>) -> Option<Reason> {
    let lenient = problem.forbids_changes().then(|| problem.allowing_all_changes())?;
    let Verdict::Possible(plan) = verdict(&lenient, control) else { return None };
    let mut lasts = problem.machines.map(|_| ModeId::DUMMY);
    plan.order.iter().map(|&id| plan.modes[id]).find_map(|mode| {
        let machine = problem.modes[mode].machine?;
        let change = problem.forbidding_rule(std::mem::replace(&mut lasts[machine], mode), mode)?;
        Some(Reason::ForbiddenChange { machine: machine.index(), change })
    })
}

/// A longest wait that leaves no plan even as the only one, in a problem that has a plan without any.
fn longest_wait(problem: &Problem<'_>, control: Control<'_>) -> Option<Reason> {
    let with_only = |kept: Option<ActivityId>| {
        let (mut part, all) = (problem.clone(), problem.lags.all().iter().copied());
        part.lags = all.filter(|lag| !lag.to.is_end || Some(lag.to.activity) == kept).collect();
        verdict(&part, control)
    };
    let waits = problem.lags.all().iter().filter(|lag| lag.to.is_end).map(|lag| lag.to.activity);
    waits.clone().next().filter(|_| matches!(with_only(None), Verdict::Possible(_)))?;
    let mut asked = waits.take(questions_for(problem)).take_while(|_| !control.should_stop());
    let guilty = asked.find(|&id| matches!(with_only(Some(id)), Verdict::Refuted))?;
    Some(Reason::MaxWait { operation: problem.operation(guilty)? })
}

fn questions_for(problem: &Problem<'_>) -> usize {
    (WORK_FOR_FIRST_PLANS / problem.size()).clamp(1, MOST_QUESTIONS)
}

/// For a problem that is proved to have no plan. `None` if no deadline, pin or window is to blame.
pub(super) fn conflict(problem: &Problem<'_>, control: Control<'_>) -> Option<Conflict> {
    let mut demands: Vec<_> = problem.demands().collect();
    // Those that are near in time are likely to conflict, and so should stay together.
    demands.sort_by_key(|&(.., date)| date);
    let suspects: Vec<_> = demands.into_iter().map(|(demand, ..)| demand).collect();
    let questions = questions_for(problem);
    let mut inquiry = Inquiry { problem, control, questions, kept: Vec::new() };
    let guilty = if suspects.is_empty() { suspects } else { inquiry.narrow(&suspects, true) };
    (!guilty.is_empty()).then(|| Conflict::new(guilty))
}

struct Inquiry<'a> {
    problem: &'a Problem<'a>,
    control: Control<'a>,
    /// How many more may be asked.
    questions: usize,
    /// The demands that are taken as given.
    kept: Vec<Demand>,
}

impl Inquiry<'_> {
    /// A least part of `open` that conflicts with what is kept, as all of it does.
    fn narrow(&mut self, open: &[Demand], has_kept_more: bool) -> Vec<Demand> {
        if has_kept_more && self.is_refuted() {
            return Vec::new();
        }
        if open.len() == 1 || self.questions == 0 {
            return open.to_vec();
        }
        let ((first, second), before) = (open.split_at(open.len() / 2), self.kept.len());
        self.kept.extend(first);
        let of_second = self.narrow(second, true);
        self.kept.truncate(before);
        self.kept.extend(&of_second);
        let of_first = self.narrow(first, !of_second.is_empty());
        self.kept.truncate(before);
        [of_first, of_second].concat()
    }

    fn is_refuted(&mut self) -> bool {
        self.questions = if self.control.should_stop() { 0 } else { self.questions };
        let Some(left) = self.questions.checked_sub(1) else { return false };
        self.questions = left;
        let kept: HashSet<_> = self.kept.iter().collect();
        let relaxed = self.problem.relaxed(|demand| kept.contains(&demand));
        matches!(verdict(&relaxed, self.control), Verdict::Refuted)
    }
}
