//! Tiny random shops with small whole times, in which any feature may meet any other.

use akers_model::{
    Alpha, Calendar, Hole, Instance, InstanceBuilder, Interruption, Job, MachineId, Maintenance,
    Objective, Operation, OperationId, ResourceId, SetupTable, TieBreak,
};
use fastrand::Rng;

const FAMILIES: [&str; 3] = ["a", "b", "c"];

/// How many operations each job has.
const SHAPES: [&[usize]; 7] =
    [&[3], &[2, 1], &[2, 2], &[1, 1, 1], &[2, 1, 1], &[1, 1, 2], &[1, 1, 1, 1]];

pub(crate) fn interruptions() -> [Interruption; 4] {
    [
        Interruption::NonPreemptive,
        Interruption::Resumable,
        Interruption::SemiResumable(Alpha::new(0.5).unwrap()),
        Interruption::NonResumable,
    ]
}

pub(crate) fn tiny_shop(seed: u64) -> Instance {
    let mut draft = Draft {
        rng: Rng::with_seed(seed),
        shop: Instance::builder(format!("seed {seed}")),
        machines: Vec::new(),
        crew: None,
    };
    let objective = draft.pick(Objective::ALL);
    draft.shop.objective(objective);
    draft.add_tie_breaks();
    draft.add_machines();
    draft.add_crew();
    draft.add_jobs(objective);
    draft.add_maintenance();
    draft.shop.build().unwrap()
}

struct Draft {
    rng: Rng,
    shop: InstanceBuilder,
    machines: Vec<MachineId>,
    /// With its size.
    crew: Option<(ResourceId, u32)>,
}

impl Draft {
    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.rng.u32(..all.len() as u32) as usize]
    }

    fn duration(&mut self) -> u32 {
        if self.one_in(16) { 0 } else { self.rng.u32(1..=3) }
    }

    /// Up to `most` holes, of which some are barriers and some may not be crossed.
    fn calendar(&mut self, most: u32) -> Calendar {
        let count = self.rng.u32(..=most);
        let hole = |_| {
            let start = self.rng.u32(..8);
            let hole = Hole::new(start, start + self.rng.u32(..=2)).unwrap();
            hole.with_crossable(!self.one_in(4))
        };
        (0..count).map(hole).collect()
    }

    fn add_tie_breaks(&mut self) {
        for _ in 0..self.pick(&[0, 0, 1, 2]) {
            let objective = self.pick(Objective::ALL);
            let tie = if self.one_in(4) { TieBreak::TotalSetup } else { objective.into() };
            self.shop.then(tie);
        }
    }

    fn setup_table(&mut self) -> SetupTable {
        let mut table = SetupTable::new("T").with_interruption(self.pick(&interruptions()));
        for from in FAMILIES {
            for to in FAMILIES {
                if from != to || self.one_in(6) {
                    table = table.with_change(Some(from), Some(to), self.pick(&[0, 1, 1, 2, 4]));
                }
            }
        }
        table
    }

    fn add_machines(&mut self) {
        let table = self.one_in(2).then(|| self.setup_table()).map(|table| self.shop.setups(table));
        for number in 1..=self.pick(&[1, 2, 2, 2, 3]) {
            let (name, calendar) = (format!("M{number}"), self.calendar(2));
            let set_for = self.one_in(2).then(|| self.pick(&FAMILIES));
            let machine = match table.filter(|_| !self.one_in(4)) {
                Some(table) => self.shop.machine_with_setups(name, calendar, table, set_for),
                None => self.shop.machine(name, calendar),
            };
            self.machines.push(machine);
        }
    }

    fn add_crew(&mut self) {
        if self.one_in(2) {
            let (size, calendar) = (self.rng.u32(1..=2), self.calendar(1));
            self.crew = Some((self.shop.resource("Crew", size, calendar), size));
        }
    }

    fn need(&mut self) -> Option<(ResourceId, u32)> {
        let (crew, size) = self.crew.filter(|_| !self.one_in(4))?;
        Some((crew, self.rng.u32(1..=size)))
    }

    fn operation(&mut self, objective: Objective) -> Operation {
        self.rng.shuffle(&mut self.machines);
        let mut operation = Operation::new(self.machines[0], self.duration())
            .with_interruption(self.pick(&interruptions()))
            .with_family(self.pick(&FAMILIES));
        if self.machines.len() > 1 && self.one_in(4) {
            operation = operation.with_alternative(self.machines[1], self.duration());
        }
        if let Some((crew, units)) = self.need() {
            operation = operation.with_need(crew, units);
        }
        if self.one_in(6) {
            operation = operation.with_wait(self.rng.u32(1..=2));
        }
        if self.one_in(12) {
            operation = operation.with_release(self.rng.u32(1..=5));
        }
        if self.one_in(12) {
            operation = operation.with_start(self.rng.u32(..=8));
        }
        if objective == Objective::Makespan && self.one_in(6) {
            operation = operation.with_tail(self.rng.u32(1..=4));
        }
        operation
    }

    fn add_jobs(&mut self, objective: Objective) {
        let shape = self.pick(&SHAPES);
        for (index, &length) in shape.iter().enumerate() {
            let operations = (0..length).map(|_| self.operation(objective));
            let mut job = Job::new(format!("J{}", index + 1), operations)
                .with_weight(self.rng.u32(1..=3).into());
            if index == 0 || !self.one_in(6) {
                job = job.with_due(self.rng.u32(1..=8));
            }
            if self.one_in(4) {
                job = job.with_release(self.rng.u32(1..=3));
            }
            if self.one_in(5) {
                job = job.with_deadline(self.rng.u32(4..=11));
            }
            self.shop.job(job);
        }
        if shape.len() > 1 && self.one_in(6) {
            self.shop.precedence(OperationId::new(0, 0), OperationId::new(1, shape[1] - 1));
        }
    }

    fn add_maintenance(&mut self) {
        if self.one_in(4) {
            let (release, duration) = (self.rng.u32(..=5), self.duration());
            let deadline = release + duration + self.rng.u32(..=4);
            let mut task = Maintenance::new("Service", self.machines[0], duration, deadline)
                .with_release(release)
                .with_interruption(self.pick(&interruptions()))
                .with_family(self.pick(&FAMILIES));
            if let Some((crew, units)) = self.need() {
                task = task.with_need(crew, units);
            }
            self.shop.maintenance(task);
        }
    }
}
