//! One machine whose work may be split at will, and pauses over every hole for free.
//!
//! This is the relaxation of Jackson's preemptive schedule (Carlier, 1982), in open time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use akers_model::{Calendar, Time};

use super::grain::Grain;
use crate::problem::{ActivityId, MachineId, Problem};

/// An activity's claim on the machine. Its release and length are multiples of the grain.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    pub(crate) id: ActivityId,
    pub(crate) release: Time,
    pub(crate) length: Time,
    pub(crate) due: Time,
}

/// An unbroken turn of one load on the machine.
#[derive(Clone)]
struct Turn {
    load: usize,
    after_idling: bool,
    /// The load's end, if this is its last turn.
    end: Option<Time>,
}

/// Buffers for simulating machines, one after another.
#[derive(Clone, Default)]
pub(crate) struct Preemptive {
    loads: Vec<Load>,
    waiting: BinaryHeap<Reverse<(Time, usize)>>,
    turns: Vec<Turn>,
}

impl Preemptive {
    /// The grain for simulating `machine` with releases up to `last_release`.
    pub(crate) fn grain(
        problem: &Problem<'_>,
        machine: MachineId,
        last_release: impl FnOnce() -> Time,
    ) -> Grain {
        if problem.is_whole() {
            return Grain::EXACT;
        }
        let (machine, from) = (&problem.machines[machine], last_release());
        let total = machine.modes.iter().map(|&mode| problem.modes[mode].work.duration()).sum();
        let (end, _) = work((machine.calendar, Grain::EXACT), from, total, Time::NEVER);
        // A machine that closes for good does nothing after that.
        let closes = || {
            machine.calendar.holes_after(from).map_while(Result::ok).last().map(|hole| hole.start())
        };
        let end = if end.is_finite() { end } else { closes().unwrap_or(from) };
        Grain::for_size(end.max(from + total))
    }

    /// Jackson's rule, earliest due date first, meets all due dates if anything does. If it does
    /// not: a time, and loads that are all due before it yet cannot all end before it.
    pub(crate) fn overload(
        &mut self,
        calendar: (&Calendar, Grain),
        loads: impl Iterator<Item = Load>,
    ) -> Option<(Time, impl Iterator<Item = Load> + Clone)> {
        self.simulate(calendar, loads, |load| load.due);
        let late = self.turns.iter().enumerate().filter_map(|(index, turn)| {
            let (end, due) = (turn.end?, self.loads[turn.load].due);
            (end > due || !end.is_finite()).then(|| (end - due, index, end, due))
        });
        let (_, last, end, due) = late.max()?;
        let goes_on = |index: usize| {
            !self.turns[index].after_idling && self.loads[self.turns[index - 1].load].due <= due
        };
        let first = (1..=last).rev().find(|&index| !goes_on(index)).unwrap_or(0);
        Some((end, self.turns[first..=last].iter().map(|turn| self.loads[turn.load])))
    }

    /// The ends under shortest remaining length first. In no schedule is the k-th end earlier.
    pub(crate) fn earliest_ends(
        &mut self,
        calendar: (&Calendar, Grain),
        loads: impl Iterator<Item = Load>,
    ) -> Vec<Time> {
        self.simulate(calendar, loads, |load| load.length);
        self.turns.iter().filter_map(|turn| turn.end).collect()
    }

    fn simulate(
        &mut self,
        calendar: (&Calendar, Grain),
        loads: impl Iterator<Item = Load>,
        rank: impl Fn(&Load) -> Time,
    ) {
        self.loads.clear();
        self.loads.extend(loads);
        self.loads.sort_by_key(|load| load.release);
        self.turns.clear();
        let (mut now, mut released) = (Time::ZERO, 0);
        while released < self.loads.len() || !self.waiting.is_empty() {
            let after_idling = self.waiting.is_empty();
            if after_idling {
                now = now.max(self.loads[released].release);
            }
            while let Some(load) = self.loads.get(released).filter(|load| load.release <= now) {
                self.waiting.push(Reverse((rank(load), released)));
                released += 1;
            }
            let Some(Reverse((_, index))) = self.waiting.pop() else { break };
            let next_release = self.loads.get(released).map_or(Time::NEVER, |load| load.release);
            let load = &mut self.loads[index];
            (now, load.length) = work(calendar, now, load.length, next_release);
            let done = load.length <= Time::ZERO || !now.is_finite();
            if !done {
                self.waiting.push(Reverse((rank(load), index)));
            }
            self.turns.push(Turn { load: index, after_idling, end: done.then_some(now) });
        }
    }
}

/// Works from `now` until `left` is done or `until` has come, and returns the new `now` and `left`.
fn work(
    (calendar, grain): (&Calendar, Grain),
    mut now: Time,
    mut left: Time,
    until: Time,
) -> (Time, Time) {
    // Overlooking holes beyond a calendar's limits, or their last digits, only weakens the bound.
    let holes = calendar.holes_after(now).map_while(Result::ok).take(Calendar::MOST_HOLES_MET);
    let mut holes = holes.map(|hole| (grain.up(hole.start()), grain.down(hole.end())));
    while now < until {
        let hole = holes.next().filter(|&(start, _)| start < until);
        let stop = hole.map_or(until, |(start, _)| start.max(now));
        if now + left <= stop {
            return (now + left, Time::ZERO);
        }
        left -= stop - now;
        now = hole.map_or(until, |(_, end)| end.max(stop));
    }
    (now, left)
}
