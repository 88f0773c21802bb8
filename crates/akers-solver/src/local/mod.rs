//! Local search: tabu search on critical blocks, and path relinking in an elite pool.
//!
//! The scheme is that of Peng, Lü and Cheng (2015), "A tabu search/path relinking algorithm to
//! solve the job shop scheduling problem", with dates that come from the calendars. What has no critical
//! path to go by is annealed instead.

mod annealing;
mod capacity;
mod choice;
mod dispatch;
mod estimate;
mod fluid;
mod listing;
mod neighbourhood;
mod panorama;
mod pass;
pub(crate) mod pool;
mod ranking;
mod redating;
mod relinking;
mod reordering;
mod reservations;
mod sensitivity;
mod sequence;
mod soft_holes;
mod tabu;
mod tabu_list;
mod timetable;
mod transfer;
mod trial;
mod walk;
mod warm_start;
mod window;

pub(crate) use annealing::{Chain, needs_annealing};
pub(crate) use capacity::Capacity;
pub(crate) use dispatch::{dispatch, first_plan, random_plan};
pub(crate) use fluid::Fluid;
pub(crate) use listing::within_windows;
pub(crate) use panorama::Panorama;
pub(crate) use relinking::relink;
pub(crate) use soft_holes::{SoftHoles, Softened};
pub(crate) use tabu::{Run, improve, leave};
pub(crate) use warm_start::Told;
pub(crate) use window::Window;
