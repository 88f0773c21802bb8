//! A plant as the simple rules see it, and its translation for Akers.

use akers_io::{Document, Source};
use akers_model::{Claim, Instance, Time, replay};
use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};

use super::hours::{Hours, MINUTES_PER_TICK, Openings, Ticks};

/// Orders of resumable work, judged by their weighted tardiness.
#[derive(Clone)]
pub(super) struct Plant {
    pub(super) name: String,
    pub(super) machines: Vec<Machine>,
    pub(super) crews: Vec<Crew>,
    /// By the family before and the family after. No way round by a third family is quicker.
    pub(super) changeovers: Vec<Vec<Ticks>>,
    pub(super) orders: Vec<Order>,
    /// Holes are listed up to here.
    pub(super) horizon: Ticks,
}

#[derive(Clone, Copy)]
pub(super) struct Machine {
    pub(super) hours: Hours,
    pub(super) has_setups: bool,
}

/// Like workers, who are present whenever a machine that needs them is open.
#[derive(Clone, Copy)]
pub(super) struct Crew {
    pub(super) size: u8,
    pub(super) hours: Hours,
}

#[derive(Clone)]
pub(super) struct Order {
    pub(super) family: usize,
    pub(super) weight: usize,
    pub(super) release: Ticks,
    pub(super) due: Ticks,
    /// The simple rules ignore it.
    pub(super) deadline: Option<Ticks>,
    pub(super) operations: Vec<Operation>,
}

#[derive(Clone, Default)]
pub(super) struct Operation {
    pub(super) alternatives: Vec<Alternative>,
    /// The crew of which it needs one worker.
    pub(super) crew: Option<usize>,
    pub(super) wait: Ticks,
    /// The simple rules ignore it.
    pub(super) pin: Option<Ticks>,
}

#[derive(Clone, Copy)]
pub(super) struct Alternative {
    pub(super) machine: usize,
    pub(super) duration: Ticks,
}

/// Where and when an operation runs.
#[derive(Clone, Copy)]
pub(super) struct Booking {
    pub(super) machine: usize,
    pub(super) start: Ticks,
    pub(super) end: Ticks,
}

/// The bookings of each order's operations.
pub(super) type Plan = Vec<Vec<Booking>>;

impl Order {
    /// When its next operation may start after those booked, or its end if all are.
    pub(super) fn ready(&self, bookings: &[Booking]) -> Ticks {
        let last = bookings.len().checked_sub(1);
        last.map_or(self.release, |last| bookings[last].end + self.operations[last].wait)
    }

    pub(super) fn weighted_tardiness(&self, bookings: &[Booking]) -> usize {
        self.weight * self.ready(bookings).saturating_sub(self.due)
    }
}

impl Plant {
    pub(super) fn changeover(&self, machine: usize, from: usize, to: usize) -> Ticks {
        if self.machines[machine].has_setups { self.changeovers[from][to] } else { 0 }
    }

    /// Those of each of [`Hours::ALL`].
    pub(super) fn openings(&self) -> [Openings; Hours::ALL.len()] {
        Hours::ALL.map(|hours| Openings::new(&hours.holes(self.horizon)))
    }

    pub(super) fn weighted_tardiness(&self, plan: &Plan) -> usize {
        let orders = self.orders.iter().zip(plan);
        orders.map(|(order, bookings)| order.weighted_tardiness(bookings)).sum()
    }

    pub(super) fn instance(&self) -> Result<Instance> {
        Ok(self.document()?.instance()?)
    }

    /// The weighted tardiness in minutes of a plan that passes the checker.
    pub(super) fn checked(&self, plan: &Plan) -> Result<f64> {
        let (instance, time) = (self.instance()?, |ticks| Time::from(minutes(ticks)));
        let mut claims = Vec::new();
        for (id, operation) in instance.operations() {
            let booking = plan[id.job()][id.index()];
            let mut machines = operation.alternatives().map(|alternative| alternative.machine());
            let machine = machines.find(|machine| machine.index() == booking.machine);
            let claim = Claim::new(id, time(booking.start)).with_end(time(booking.end));
            claims.push(claim.with_machine(machine.context("a booking is on a wrong machine")?));
        }
        let schedule = replay(&instance, claims)
            .map_err(|violations| anyhow!("{}: {}", self.name, violations[0]))?;
        let value = schedule.value(&instance).as_f64();
        let own = self.weighted_tardiness(plan) * MINUTES_PER_TICK;
        ensure!(value == own as f64, "{}: the checker counts {value}, not {own}", self.name);
        Ok(value)
    }

    pub(super) fn document(&self) -> Result<Document> {
        Ok(Source::from_text("plant.json", self.fields().to_string()).documents().swap_remove(0)?)
    }

    /// The plant as an instance file, in minutes.
    pub(super) fn fields(&self) -> Value {
        let machine = |(index, machine): (usize, &Machine)| {
            json!({
                "name": machine_name(index),
                "unavailable": self.holes(machine.hours),
                "setups": machine.has_setups.then_some("families"),
            })
        };
        let crew = |(index, crew): (usize, &Crew)| {
            let holes = self.holes(crew.hours);
            json!({ "name": crew_name(index), "capacity": crew.size, "unavailable": holes })
        };
        let has_setups = self.machines.iter().any(|machine| machine.has_setups);
        json!({ "name": self.name,
            "objective": "TotalTardiness",
            "interruption": "Resumable",
            "machines": self.machines.iter().enumerate().map(machine).collect::<Value>(),
            "resources": self.crews.iter().enumerate().map(crew).collect::<Value>(),
            "setups": Value::from_iter(has_setups.then(|| self.setup_table())),
            "jobs": self.orders.iter().map(job).collect::<Value>(),
        })
    }

    fn holes(&self, hours: Hours) -> Value {
        let holes = hours.holes(self.horizon).into_iter();
        holes
            .map(|hole| json!({ "start": minutes(hole.start), "end": minutes(hole.end) }))
            .collect()
    }

    fn setup_table(&self) -> Value {
        let mut changes = Vec::new();
        for (from, row) in self.changeovers.iter().enumerate() {
            for (to, &length) in row.iter().enumerate().filter(|&(to, _)| to != from) {
                let [from, to] = [from, to].map(family_name);
                changes.push(json!({ "from": from, "to": to, "duration": minutes(length) }));
            }
        }
        json!({ "name": "families", "changes": changes })
    }
}

fn job(order: &Order) -> Value {
    let alternative = |on: &Alternative| json!([machine_name(on.machine), minutes(on.duration)]);
    let operation = |operation: &Operation| {
        json!({
            "alternatives": operation.alternatives.iter().map(alternative).collect::<Value>(),
            "needs": Value::from_iter(operation.crew.map(crew_name)),
            "wait": minutes(operation.wait),
            "start": operation.pin.map(minutes),
        })
    };
    json!({
        "family": family_name(order.family),
        "weight": order.weight,
        "release": minutes(order.release),
        "due": minutes(order.due),
        "deadline": order.deadline.map(minutes),
        "operations": order.operations.iter().map(operation).collect::<Value>(),
    })
}

pub(super) fn minutes(ticks: Ticks) -> u32 {
    (ticks * MINUTES_PER_TICK) as u32
}

pub(super) fn machine_name(index: usize) -> String {
    format!("M{}", index + 1)
}

pub(super) fn crew_name(index: usize) -> String {
    format!("Crew {}", index + 1)
}

fn family_name(index: usize) -> String {
    format!("F{}", index + 1)
}
