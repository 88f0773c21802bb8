//! What a choice of modes asks, as clauses that are never forgotten.

use super::literal::{Literal, Var};
use super::variables::Variables;
use crate::problem::{IdenticalMachines, Problem};

/// At least one literal of each holds.
pub(super) fn of(problem: &Problem<'_>, variables: &Variables) -> Vec<Box<[Literal]>> {
    let mut clauses = Vec::new();
    let mut add = |vars: &[Var]| {
        let possible = vars.iter().filter(|&&var| var != -Var::ONE);
        clauses.push(possible.map(|var| var.is_true()).collect())
    };
    one_mode_each(problem, variables, &mut add);
    ordered_where_they_meet(variables, &mut add);
    problem.identical.iter().for_each(|class| canonical(class, variables, &mut add));
    clauses
}

fn one_mode_each(problem: &Problem<'_>, variables: &Variables, add: &mut impl FnMut(&[Var])) {
    for activity in problem.activities.values().iter().filter(|activity| activity.modes.len() > 1) {
        let modes: Vec<_> = activity.modes.iter().map(|mode| variables.modes[mode]).collect();
        add(&modes);
        for (index, &mode) in modes.iter().enumerate() {
            modes[..index].iter().for_each(|&other| add(&[-mode, -other]));
        }
    }
}

fn ordered_where_they_meet(variables: &Variables, add: &mut impl FnMut(&[Var])) {
    variables.pairs.meetings.iter().for_each(|meeting| add(&meeting.map(|order| -order.var)));
    for &mode in variables.modes.values().iter().filter(|&&mode| mode != Var::ONE) {
        for &(other, [ahead, behind]) in
            variables.pairs.rivals[mode].iter().filter(|&&(other, _)| other < mode)
        {
            add(&[-mode, -other, ahead, behind]);
        }
    }
}

/// One of identical machines is used only once an earlier activity uses the one before it.
fn canonical(class: &IdenticalMachines, variables: &Variables, add: &mut impl FnMut(&[Var])) {
    for (index, row) in class.rows.iter().enumerate() {
        for column in 1..row.len() {
            // Rows before that one cannot reach the column before.
            let earlier = class.rows[..index]
                .iter()
                .skip(column - 1)
                .map(|row| variables.modes[row[column - 1]]);
            add(&std::iter::once(-variables.modes[row[column]]).chain(earlier).collect::<Vec<_>>());
        }
    }
}
