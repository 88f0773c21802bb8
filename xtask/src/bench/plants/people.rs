//! Plants whose people have names, skills and shifts.

use std::collections::HashMap;

use akers_io::Source;
use akers_model::{
    Calendar, Claim, Instance, Member, Operation, OperationId, Requirement, Schedule, Staff, Time,
    Work, replay,
};
use anyhow::{Context, Result, anyhow};
use fastrand::Rng;
use serde_json::{Value, json};

use super::SECONDS;
use super::compare::{Ratios, value_after};
use crate::bench::measure::{Seeds, row, table, target};

const ORDERS: usize = 400;
const SKILLS: usize = 10;
const SHIFTS: [(&str, &str); 3] = [("6:00", "14:00"), ("14:00", "22:00"), ("22:00", "6:00")];
/// In minutes.
const MEAN_RUN: f64 = 165.0;
const WEEK: f64 = 7.0 * 24.0 * 60.0;
const SHIFTS_OF_A_WEEK: f64 = 5.0 * 8.0 * 60.0;
/// The rule looks at the floor once in so many seconds. All times are multiples of that.
const STEP: u32 = 300;

/// Ten work centres of `machines` each, with work up to the last due date for so many `people` on one shift each.
/// `needs` gives an operation at a centre its people.
fn plant(
    orders: usize,
    (machines, people): (usize, f64),
    resources: Value,
    needs: impl Fn(usize, &mut Value, &mut Rng),
    seed: u64,
) -> Result<Instance> {
    let rng = &mut Rng::with_seed(seed);
    let span = orders as f64 * 5.0 * MEAN_RUN / (people * SHIFTS_OF_A_WEEK) * WEEK;
    let order = |_| {
        let operation = |_| {
            let centre = rng.usize(..SKILLS);
            let mut fields =
                json!({ "machine": format!("Centre {centre}"), "duration": 5 * rng.u32(6..=60) });
            needs(centre, &mut fields, &mut rng.fork());
            fields
        };
        let operations: Value = (0..5).map(operation).collect();
        let due = (span * (0.15 + 0.85 * rng.f64()) / 5.0).round() * 5.0;
        let release = (due - 5.0 * f64::from(rng.u32(1500..4000))).max(0.0);
        json!({ "release": release, "due": due, "weight": ([1, 1, 2, 4][rng.usize(..4)]), "operations": operations })
    };
    let calendar = |(index, (from, to)): (usize, (&str, &str))| json!({ "name": format!("Shift {index}"), "open": [{ "days": "Mon-Fri", "from": from, "to": to }] });
    let file = json!({
        "objective": "TotalTardiness",
        "interruption": "Resumable",
        "clock": { "origin": "2026-01-05", "unit": "Minutes" },
        "calendars": SHIFTS.into_iter().enumerate().map(calendar).collect::<Value>(),
        "machines": (0..SKILLS).map(|centre| json!({ "name": format!("Centre {centre}"), "count": machines })).collect::<Value>(),
        "resources": resources,
        "jobs": (0..orders).map(order).collect::<Value>(),
    });
    Ok(Source::from_text("plant.json", file.to_string()).instance()?)
}

/// Five crews of eight on the early shift, each of which tends ten machines. They are two short, since a ratio
/// of values near zero is noise.
fn equals(are_named: bool, seed: u64) -> Result<Instance> {
    let person = |number: usize| json!({ "name": format!("Person {number}"), "groups": [format!("Crew {}", number % 5)], "calendar": "Shift 0" });
    let crew = |number: usize| json!({ "name": format!("Crew {number}"), "capacity": 8, "calendar": "Shift 0" });
    let resources =
        if are_named { (0..40).map(person).collect() } else { (0..5).map(crew).collect() };
    plant(
        ORDERS,
        (5, 42.0),
        resources,
        |centre, fields, _| fields["needs"] = json!([format!("Crew {}", centre / 2)]),
        seed,
    )
}

/// Thirty people on three shifts with three skills each, and a setter on each of two, who prepare one operation in four.
fn skilled(orders: usize, seed: u64) -> Result<Instance> {
    let rng = &mut Rng::with_seed(!seed);
    let person = |number: usize| {
        let own = number / 3;
        let skills = [own, own + rng.usize(1..5), own + rng.usize(5..SKILLS)]
            .map(|skill| format!("Skill {}", skill % SKILLS));
        json!({ "name": format!("Person {number}"), "groups": skills, "calendar": format!("Shift {}", number % 3) })
    };
    let setter = |shift: usize| json!({ "name": format!("Setter {shift}"), "groups": ["Setters"], "calendar": format!("Shift {shift}") });
    let needs = |centre, fields: &mut Value, rng: &mut Rng| {
        fields["needs"] = json!([format!("Skill {centre}")]);
        if rng.usize(..4) == 0 {
            (fields["prepare"], fields["prepare_needs"]) =
                ((5 * rng.u32(3..=12)).into(), json!(["Setters"]));
        }
    };
    plant(orders, (2, 27.0), (0..30).map(person).chain((0..2).map(setter)).collect(), needs, seed)
}

/// The floor under a simple rule: the most urgent operation that is ready goes to a free person who can do it.
struct Rule<'a> {
    instance: &'a Instance,
    machines: Vec<Time>,
    people: HashMap<Member, Time>,
}

impl Rule<'_> {
    /// Someone who is there and free at `now`, and of those who ends soonest, with that end.
    fn who(&self, need: Requirement, now: Time, work: Work) -> Option<(Time, Member)> {
        let is_there = |calendar: &Calendar| {
            calendar
                .holes_after(now)
                .next()
                .and_then(Result::ok)
                .is_none_or(|hole| hole.start() > now)
        };
        let free = self
            .instance
            .members_of(need.supplier())
            .filter(|member| self.people.get(member).is_none_or(|&free| free <= now));
        let there = free
            .map(|member| (member, self.instance.member_calendar(member)))
            .filter(|(_, calendar)| is_there(calendar));
        there
            .filter_map(|(member, calendar)| Some((calendar.earliest_end(now, work).ok()?, member)))
            .min()
    }

    fn start(
        &mut self,
        (id, operation): (OperationId, &Operation),
        now: Time,
    ) -> Option<(Claim, Time)> {
        let machine = operation
            .alternatives()
            .map(|own| own.machine())
            .find(|own| self.machines[own.index()] <= now)?;
        let [prepare, rest] = [operation.prepare_of(0), operation.rest_of(0)]
            .map(|length| Work::new(length, operation.interruption()));
        let setter = operation
            .prepare_needs()
            .first()
            .map(|&need| self.who(need, now, prepare).ok_or(()))
            .transpose()
            .ok()?;
        let (end, worker) =
            self.who(operation.group_needs()[0], setter.map_or(now, |(end, _)| end), rest)?;
        self.machines[machine.index()] = end;
        self.people
            .extend(setter.into_iter().chain([(end, worker)]).map(|(end, member)| (member, end)));
        let mut staff = Staff::default();
        (staff.uses, staff.prepare_uses) =
            (vec![vec![worker]], Vec::from_iter(setter.map(|(_, member)| vec![member])));
        Some((Claim::new(id, now).with_machine(machine).with_staff(staff), end))
    }
}

/// The better of its plans by due date and by slack for each unit of weight, which has passed the checker.
fn by_the_rule(instance: &Instance) -> Result<f64> {
    let plan = |is_weighted: bool| -> Result<Schedule> {
        let (jobs, mut claims, mut now) = (instance.jobs(), Vec::new(), Time::ZERO);
        let mut rule = Rule {
            instance,
            machines: vec![Time::ZERO; instance.machines().len()],
            people: HashMap::new(),
        };
        let mut open: Vec<_> =
            jobs.iter().enumerate().map(|(job, own)| (job, 0, own.release())).collect();
        while !open.is_empty() {
            let urgency = |&(job, ..): &(usize, usize, Time)| {
                let (slack, weight) = (
                    jobs[job].due().unwrap_or(now) - now,
                    if is_weighted { jobs[job].weight() } else { 1.0 },
                );
                slack * if slack > Time::ZERO { 1.0 / weight } else { weight }
            };
            open.sort_by_key(urgency);
            for (job, next, ready) in open.iter_mut().filter(|own| own.2 <= now) {
                if let Some((claim, end)) = rule
                    .start((OperationId::new(*job, *next), &jobs[*job].operations()[*next]), now)
                {
                    claims.push(claim);
                    (*next, *ready) = (*next + 1, end);
                }
            }
            open.retain(|&(job, next, _)| next < jobs[job].operations().len());
            now += Time::from(STEP);
        }
        replay(instance, claims).map_err(|violations| anyhow!("the rule's plan: {}", violations[0]))
    };
    let values =
        [plan(false)?, plan(true)?].map(|plan| instance.units_of_value(plan.value(instance)));
    values.into_iter().reduce(f64::min).context("there are two")
}

pub(in crate::bench) fn run(seeds: &Seeds) -> Result<()> {
    let (mut named, mut skills) = (Ratios::default(), Ratios::default());
    table(
        "400 orders and 40 people with equal skills: weighted tardiness in minutes after 10 s",
        "seed | by name | as crews | ratio",
    );
    for seed in seeds.clone() {
        let [own, plain] =
            [true, false].map(|are_named| value_after(SECONDS, &equals(are_named, seed)?, seed));
        row!("{seed} | {}", named.add(own?, plain?));
    }
    target("By name over as crews, the largest", named.largest(), 0.0..=1.1);
    table(
        "400 orders, overlapping skills, three shifts and two setters: weighted tardiness in minutes",
        "seed | after 1 s | the rule | ratio | after 10 s",
    );
    for seed in seeds.clone() {
        let instance = skilled(ORDERS, seed)?;
        let cells = skills.add(value_after(1.0, &instance, seed)?, by_the_rule(&instance)?);
        row!("{seed} | {cells} | {}", value_after(SECONDS, &instance, seed)?);
    }
    target("After 1 s over the rule, the largest", skills.largest(), 0.0..=1.0);
    Ok(())
}

#[test]
fn a_short_search_beats_the_rule_on_a_plant_with_skills() {
    let instance = skilled(80, 1).unwrap();
    let solution =
        akers_solver::solve(&instance, &akers_solver::Options::default().iterations(1500)).unwrap();
    let values = [
        crate::bench::measure::checked(&instance, &solution).unwrap(),
        by_the_rule(&instance).unwrap(),
    ];
    assert!(values[0] < values[1], "{values:?}");
}
