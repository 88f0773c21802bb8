//! Tiny shops that mix skills, levels, setters and relays with holes, set-ups and maintenance.

use akers_model::{
    Calendar, Hole, Instance, InstanceError, Interruption, Job, Level, Maintenance, Objective,
    Operation, SetupTable, Supplier, Time,
};
use fastrand::Rng;

/// Its start, its end, and whether it is crossable.
pub(crate) type Gap = (u32, u32, bool);
/// The position of a person, or beyond those that of a group; and the units.
pub(crate) type Want = (usize, u32);

#[derive(Clone, Debug)]
pub(crate) struct Person {
    pub(crate) capacity: u32,
    pub(crate) holes: Vec<Gap>,
    /// Each with its start and its end.
    pub(crate) levels: Vec<(u32, u32, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Listing {
    pub(crate) machine: usize,
    pub(crate) prepare: u32,
    pub(crate) rest: u32,
    pub(crate) needs: Vec<Want>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// `None` for a task of maintenance.
    pub(crate) job: Option<usize>,
    pub(crate) listings: Vec<Listing>,
    pub(crate) needs: Vec<Want>,
    pub(crate) prepare_needs: Vec<Want>,
    pub(crate) is_resumable: bool,
    pub(crate) pin: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Shop {
    /// Their holes, and whether they have set-ups.
    pub(crate) machines: Vec<(Vec<Gap>, bool)>,
    pub(crate) people: Vec<Person>,
    pub(crate) groups: Vec<Vec<usize>>,
    /// Between any two jobs, with its needs.
    pub(crate) setup: (u32, Vec<Want>),
    /// Job by job, and then the maintenance.
    pub(crate) steps: Vec<Step>,
    pub(crate) has_handover: bool,
    pub(crate) is_sum: bool,
}

pub(crate) const WINDOW: u32 = 9;

fn holes(rng: &mut Rng, share: f64, span: u32) -> Vec<Gap> {
    let starts = (0..2 * span / 12).filter_map(|_| {
        let is_there = rng.f64() < share;
        is_there.then(|| (rng.u32(..span), rng.u32(1..5), rng.f64() < 0.8))
    });
    starts.map(|(start, length, crossable)| (start, start + length, crossable)).collect()
}

impl Shop {
    /// With about so many operations.
    pub(crate) fn random(rng: &mut Rng, size: usize, has_handover: bool) -> Self {
        let span = 3 * size as u32;
        let person = |rng: &mut Rng| {
            let level = |rng: &mut Rng| {
                let start = rng.u32(..span);
                (rng.u32(..3), start, start + rng.u32(1..7))
            };
            let mut levels = Vec::new();
            for _ in 0..2 {
                levels.extend((rng.f64() < 0.15).then(|| level(rng)));
            }
            Person {
                capacity: 1 + u32::from(rng.f64() < 0.2),
                holes: holes(rng, 0.4, span),
                levels,
            }
        };
        let people: Vec<_> = (0..rng.usize(2..4)).map(|_| person(rng)).collect();
        let group = |rng: &mut Rng| {
            let sure = rng.usize(..people.len());
            (0..people.len()).filter(|&other| other == sure || rng.f64() < 0.6).collect()
        };
        let groups: Vec<Vec<_>> = (0..2).map(|_| group(rng)).collect();
        let wants = |rng: &mut Rng, share: f64| -> Vec<Want> {
            let who = if rng.f64() < 0.75 {
                people.len() + rng.usize(..2)
            } else {
                rng.usize(..people.len())
            };
            (rng.f64() < share)
                .then(|| (who, 1 + u32::from(rng.f64() < 0.08)))
                .into_iter()
                .collect()
        };
        let machines: Vec<_> =
            (0..rng.usize(2..4)).map(|_| (holes(rng, 0.3, span), rng.f64() < 0.4)).collect();
        let (mut steps, mut job) = (Vec::new(), 0);
        for index in 0..size {
            let is_task = index + 1 == size && rng.f64() < 0.3;
            let listing = |rng: &mut Rng| Listing {
                machine: rng.usize(..machines.len()),
                prepare: if is_task { 0 } else { rng.u32(..3) },
                rest: if rng.f64() < 0.05 { 0 } else { rng.u32(1..4) },
                needs: wants(rng, if is_task { 0.0 } else { 0.2 }),
            };
            steps.push(Step {
                job: (!is_task).then_some(job),
                listings: (0..1 + usize::from(!is_task && rng.f64() < 0.3))
                    .map(|_| listing(rng))
                    .collect(),
                needs: wants(rng, 0.75),
                prepare_needs: wants(rng, if is_task { 0.0 } else { 0.5 }),
                is_resumable: rng.bool(),
                pin: (!is_task && size < 6 && rng.f64() < 0.04).then(|| rng.u32(..span)),
            });
            job += usize::from(rng.f64() < 0.7);
        }
        let setup = (rng.u32(1..3), wants(rng, 0.7));
        Self { machines, people, groups, setup, steps, has_handover, is_sum: rng.bool() }
    }

    /// With each length divided by `per_unit`.
    pub(crate) fn instance(&self, per_unit: f64) -> Result<Instance, InstanceError> {
        self.changed(per_unit, |_, operation| operation).build()
    }

    /// With each operation as `change` makes it, given its position among the steps.
    pub(crate) fn changed(
        &self,
        per_unit: f64,
        mut change: impl FnMut(usize, Operation) -> Operation,
    ) -> akers_model::InstanceBuilder {
        let time = |length: u32| Time::new(f64::from(length) / per_unit).unwrap();
        let calendar = |holes: &[Gap]| -> Calendar {
            holes
                .iter()
                .map(|&(start, end, crossable)| {
                    Hole::new(time(start), time(end)).unwrap().with_crossable(crossable)
                })
                .collect()
        };
        let mut shop = Instance::builder("people");
        let mut ids = Vec::new();
        for (index, Person { capacity, holes, levels }) in self.people.iter().enumerate() {
            let levels = levels.iter().map(|&(capacity, start, end)| {
                Level::new(capacity).between(time(start), time(end))
            });
            ids.push(shop.resource_with_levels(
                format!("P{index}"),
                *capacity,
                calendar(holes),
                levels,
            ));
        }
        let mut suppliers: Vec<Supplier> = ids.iter().map(|&id| id.into()).collect();
        for (index, group) in self.groups.iter().enumerate() {
            suppliers.push(
                shop.group(format!("G{index}"), group.iter().map(|&person| ids[person])).into(),
            );
        }
        let table = SetupTable::new("dies").with_default(time(self.setup.0));
        let table = shop.setups(
            self.setup
                .1
                .iter()
                .fold(table, |table, &(who, units)| table.with_need(suppliers[who], units)),
        );
        let machine = |(index, (holes, has_setups)): (usize, &(Vec<Gap>, bool))| match has_setups {
            true => shop.machine_with_setups(format!("M{index}"), calendar(holes), table, None),
            false => shop.machine(format!("M{index}"), calendar(holes)),
        };
        let machines: Vec<_> = self.machines.iter().enumerate().map(machine).collect();
        let mut jobs = Vec::<Vec<Operation>>::new();
        for (index, step) in self.steps.iter().enumerate() {
            let kind = if step.is_resumable {
                Interruption::Resumable
            } else {
                Interruption::NonPreemptive
            };
            let first = &step.listings[0];
            let Some(job) = step.job else {
                let task = Maintenance::new(
                    "Service",
                    machines[first.machine],
                    time(first.rest),
                    time(WINDOW),
                );
                shop.maintenance(step.needs.iter().fold(
                    task.with_interruption(kind),
                    |task, &(who, units)| match suppliers[who] {
                        Supplier::Group(id) => task.with_group_need(id, units),
                        _ => task.with_need(ids[who], units),
                    },
                ));
                continue;
            };
            let mut operation = Operation::new(machines[first.machine], time(first.rest));
            for (place, own) in step.listings.iter().enumerate() {
                operation = if place > 0 {
                    operation.with_alternative(machines[own.machine], time(own.rest))
                } else {
                    operation
                };
                operation = operation.with_alternative_prepare(time(own.prepare));
                operation = own.needs.iter().fold(operation, |one, &(who, units)| {
                    one.with_alternative_need(suppliers[who], units)
                });
            }
            operation =
                step.needs.iter().fold(operation, |one, &(who, units)| match suppliers[who] {
                    Supplier::Group(id) => one.with_group_need(id, units),
                    _ => one.with_need(ids[who], units),
                });
            operation = step
                .prepare_needs
                .iter()
                .fold(operation, |one, &(who, units)| one.with_prepare_need(suppliers[who], units));
            operation = step.pin.into_iter().fold(operation, |one, pin| one.with_start(time(pin)));
            jobs.resize(job + 1, Vec::new());
            jobs[job].push(change(
                index,
                operation.with_interruption(kind).with_handover(self.has_handover),
            ));
        }
        jobs.into_iter()
            .enumerate()
            .for_each(|(job, own)| _ = shop.job(Job::new(format!("J{job}"), own)));
        shop.objective(if self.is_sum { Objective::TotalCompletion } else { Objective::Makespan });
        shop
    }
}
