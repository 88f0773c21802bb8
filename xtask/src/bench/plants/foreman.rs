//! A foreman's rule for a line: a machine stays with its family while that family's next order is
//! due within a window of the most urgent one.

use super::hours::{DAY, Ticks};
use super::plant::{Booking, Plan, Plant};

/// Due dates are whole days, so no window in between gives another plan.
const LONGEST_WINDOW_IN_DAYS: usize = 30;

/// The plan of the best window, and that window in days.
pub(super) fn best_plan(line: &Plant) -> (Plan, usize) {
    let plans = (0..=LONGEST_WINDOW_IN_DAYS).map(|days| (plan(line, days * DAY), days));
    plans.min_by_key(|(plan, _)| line.weighted_tardiness(plan)).expect("there is a window")
}

/// What a machine did last.
#[derive(Clone, Copy, Default)]
struct Station {
    free: Ticks,
    family: Option<usize>,
}

/// Every order of `line` must have the same machines at each stage, and need no crew.
fn plan(line: &Plant, window: Ticks) -> Plan {
    let mut plan = vec![Vec::new(); line.orders.len()];
    for stage in 0..line.orders[0].operations.len() {
        dispatch(line, stage, window, &mut plan);
    }
    plan
}

/// Whichever machine of the stage is free first takes one of the orders that have arrived.
fn dispatch(line: &Plant, stage: usize, window: Ticks, plan: &mut Plan) {
    let (orders, openings) = (&line.orders, line.openings());
    let arrivals: Vec<_> =
        orders.iter().zip(&*plan).map(|(order, done)| order.ready(done)).collect();
    let mut by_urgency: Vec<_> = (0..orders.len()).collect();
    by_urgency.sort_by_key(|&order| (orders[order].due, std::cmp::Reverse(orders[order].weight)));
    let mut stations = vec![Station::default(); orders[0].operations[stage].alternatives.len()];

    while let Some(first_arrival) = by_urgency.iter().map(|&order| arrivals[order]).min() {
        let (number, station) = (stations.iter_mut().enumerate())
            .min_by_key(|(_, station)| station.free)
            .expect("a stage has a machine");
        let now = station.free.max(first_arrival);
        let waiting = by_urgency.iter().copied().filter(|&order| arrivals[order] <= now);
        let urgent = waiting.clone().next().expect("an order has arrived");
        let chosen = waiting
            .take_while(|&order| orders[order].due <= orders[urgent].due + window)
            .find(|&order| Some(orders[order].family) == station.family)
            .unwrap_or(urgent);
        by_urgency.retain(|&order| order != chosen);

        let (family, on) =
            (orders[chosen].family, orders[chosen].operations[stage].alternatives[number]);
        let openings = &openings[line.machines[on.machine].hours as usize];
        let changeover = station.family.map_or(0, |from| line.changeover(on.machine, from, family));
        let set_up = openings.end(station.free, changeover);
        let span = openings.span(set_up.max(arrivals[chosen]), on.duration);
        plan[chosen].push(Booking { machine: on.machine, start: span.start, end: span.end });
        *station = Station { free: span.end, family: Some(family) };
    }
}
