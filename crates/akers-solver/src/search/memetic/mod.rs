//! An elite pool, and path relinking between its members.
//!
//! The scheme is that of Peng, Lü and Cheng (2015), "A tabu search/path relinking algorithm to
//! solve the job shop scheduling problem".

pub(crate) mod pool;
mod relinking;

pub(crate) use relinking::relink;
