//! Stopping a solver, and hearing from it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use akers_model::{Schedule, Ticks, Time};
use akers_network::Network;

use crate::Options;
use crate::listener::Listener;
use crate::tally::Tally;

/// A switch that stops solvers from another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not yet thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every solver that has this switch to return its best so far.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it has been thrown.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// How far a solver has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Progress {
    value: Option<Time>,
    lower_bound: Time,
    iterations: u64,
}

impl Progress {
    /// The value of the best schedule so far, if there is one.
    pub fn value(&self) -> Option<Time> {
        self.value
    }

    /// No schedule has a lower value.
    pub fn lower_bound(&self) -> Time {
        self.lower_bound
    }

    /// The moves that the search has made.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}

/// The options of one call, with its clock running.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub(crate) options: &'a Options,
    /// What turns values into the caller's own, unless they are already.
    ticks: Option<Ticks<'a>>,
    listener: Option<&'a Listener<'a>>,
    tally: Option<&'a Tally>,
    deadline: Option<Instant>,
    /// The share of a budget of moves that it may spend.
    effort: f64,
    silent: bool,
    /// Whether a bound goes through all pairs of jobs, however many and however long.
    pub(crate) is_thorough: bool,
    /// A network is given up after about so many steps.
    pub(crate) most_steps: usize,
}

impl<'a> Control<'a> {
    pub(crate) fn start(options: &'a Options) -> Self {
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self {
            options,
            ticks: None,
            listener: None,
            tally: None,
            deadline,
            effort: 1.0,
            silent: false,
            is_thorough: false,
            most_steps: usize::MAX,
        }
    }

    /// The options for a side question: so many moves, and the caller's switch to stop.
    pub(crate) fn aside(self, moves: u64) -> Options {
        self.options
            .cancel
            .iter()
            .cloned()
            .fold(Options::default().iterations(moves), Options::cancel)
    }

    /// For work whose values are those of the instance's objective in `ticks`.
    pub(crate) fn counting(self, ticks: Ticks<'a>) -> Self {
        Self { ticks: Some(ticks), ..self }
    }

    pub(crate) fn watched_by(self, listener: Option<&'a Listener<'a>>, tally: &'a Tally) -> Self {
        Self { listener, tally: Some(tally), ..self }
    }

    /// For a part of the work that may take only `share` of the time left, and reports nothing.
    pub(crate) fn part(self, share: f64) -> Self {
        let deadline = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        Self { deadline, silent: true, ..self }
    }

    /// For a search that may take only `share` of the time left, and `effort` of the moves.
    pub(crate) fn spending(self, share: f64, effort: f64) -> Self {
        Self { effort, silent: self.silent, ..self.part(share) }
    }

    /// For a side question with options of its own, in the same time. It reports nothing.
    pub(crate) fn under(self, options: &Options) -> Control<'_> {
        Control { deadline: self.deadline, silent: true, ..Control::start(options) }
    }

    /// For a bound that is itself what was asked for.
    pub(crate) fn thorough(self) -> Self {
        Self { is_thorough: true, ..self }
    }

    /// For work on a plane, each of whose networks may take only so many steps.
    pub(crate) fn within_steps(self, most_steps: usize) -> Self {
        Self { most_steps, ..self }
    }

    pub(crate) fn share_of(&self, moves: u64) -> u64 {
        if self.effort < 1.0 { (moves as f64 * self.effort).ceil() as u64 } else { moves }
    }

    /// Keeps this much of the time for what comes after.
    pub(crate) fn sparing(self, reserve: Duration) -> Self {
        Self {
            deadline: self
                .deadline
                .map(|deadline| deadline.checked_sub(reserve).unwrap_or(deadline)),
            ..self
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.options.is_cancelled()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn uncounted(self) -> Self {
        Self { tally: None, ..self }
    }

    /// Counts a network, or with `None` one that was given up. Those behind a bound do not count.
    pub(crate) fn count(&self, network: Option<&Network<'_>>) {
        self.tally.filter(|_| !self.silent).inspect(|tally| tally.add(network));
    }

    /// Tells of a schedule in ticks that has this value, if anybody wants to know.
    pub(crate) fn offer(&self, value: Time, make: impl FnOnce() -> Option<Schedule>) {
        if let Some(listener) = self.listener.filter(|_| !self.silent) {
            listener.offer(value, make);
        }
    }

    pub(crate) fn report(&self, value: Option<Time>, lower_bound: Time, iterations: u64) {
        if let Some(report) = self.options.progress.as_ref().filter(|_| !self.silent) {
            let in_units = |value| self.ticks.map_or(value, |ticks| ticks.value(value));
            report(Progress {
                value: value.map(in_units),
                lower_bound: in_units(lower_bound),
                iterations,
            });
        }
    }
}
