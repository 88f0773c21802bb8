//! How closely the search keeps to the best plan and to its latest conflicts.

use crate::problem::Problem;

/// After so many conflicts under one limit, there is more likely no plan than one nearby.
const CONFLICTS_WHILE_SEEKING: u64 = 5000;

#[derive(Clone, Copy)]
pub(super) struct Tactic {
    /// After so many conflicts it restarts, and so goes back to the best plan.
    pub(super) restart: u32,
    /// How much a conflict counts for after each later one.
    pub(super) decay: f32,
    /// How many edges back along a chain of activities a conflict raises the activity of orders.
    pub(super) chain: usize,
    /// Whether an order is tried as it last was, and not as the best plan has it.
    pub(super) saves_phases: bool,
}

impl Tactic {
    const SEEKING: Self = Self { restart: 50, decay: 0.95, chain: 4, saves_phases: false };
    /// The best plan helps little to find better ones under a sum.
    const UNDER_A_SUM: Self = Self { restart: 200, ..Self::SEEKING };
    /// Modes are refuted by counting, which takes a long memory.
    const PROVING: Self = Self { restart: 500, decay: 0.99, chain: 0, ..Self::SEEKING };
    /// Far below the best value, the best plan is no guide.
    const REFUTING: Self = Self { restart: 300, decay: 0.97, chain: 10, saves_phases: true };

    /// For a search that has had so many `conflicts` under its present limit, and that may expect no plan there.
    pub(super) fn after(problem: &Problem<'_>, conflicts: u64, expects_none: bool) -> Self {
        if problem.has_choice() && conflicts > CONFLICTS_WHILE_SEEKING {
            Self::PROVING
        } else if problem.objective.is_sum() {
            Self::UNDER_A_SUM
        } else if expects_none {
            Self::REFUTING
        } else {
            Self::SEEKING
        }
    }
}
