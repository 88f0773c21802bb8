//! The fast path of the network, for shops in which only jobs and machines make arcs.
//!
//! There a plan is a selection in the disjunctive graph, and its earliest dates come from one pass
//! along a topological order, with no heap and no trail. A tabu search changes most dates with each
//! move, and makes several times as many moves on this as it could on held dates.

mod pass;
mod sequence;
mod timetable;

pub(crate) use sequence::{Move, Sequence};
pub(crate) use timetable::Timetable;
