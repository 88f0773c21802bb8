//! Shops whose times round. Their optimum depends on each last digit, so this brute force takes
//! its ends from the calendars, and its verdicts from the checker.

use std::collections::HashSet;

use akers_model::{Alternative, Instance, Job, OperationId, Placement, Schedule, Time, check};

/// No grid holds the multiples of these.
pub(crate) const IRRATIONAL: [f64; 3] =
    [std::f64::consts::SQRT_2, std::f64::consts::PI / 10.0, std::f64::consts::E * 7.0];

/// The least value of any schedule that the checker accepts, over all machines and orders.
pub(crate) fn optimum(original: &Instance) -> Option<Time> {
    let (ticks, instance) = (original.ticks(), original.ticks().instance());
    let mut states =
        HashSet::from([vec![Vec::<(Alternative, Placement)>::new(); instance.jobs().len()]]);
    for _ in instance.operations() {
        let extend = |state: &Vec<Vec<(Alternative, Placement)>>, job: usize, choice: usize| {
            let id = OperationId::new(job, state[job].len());
            let operation = instance.operation(id)?;
            let chosen = operation.alternatives().nth(choice)?;
            let end =
                |id: OperationId| state[id.job()].get(id.index()).map(|(_, placed)| placed.end());
            let waits = instance.precedences().iter().filter(|pair| pair.after() == id);
            let waits: Vec<_> = waits.map(|pair| end(pair.before())).collect::<Option<_>>()?;
            let blocking = state.iter().flatten().filter(|(other, _)| {
                other.machine() == chosen.machine()
                    && other.duration().min(chosen.duration()) > Time::ZERO
            });
            let ends = blocking.chain(state[job].last()).map(|(_, placed)| placed.end());
            let ready = ends
                .chain(waits)
                .fold(operation.release().max(instance.jobs()[job].release()), Time::max);
            let (mut state, calendar) =
                (state.clone(), instance.machine(chosen.machine()).calendar());
            state[job].push((chosen, calendar.place(ready, operation.work_of(chosen)).ok()?));
            Some(state)
        };
        let steps = (0..instance.jobs().len())
            .flat_map(|job| (0..instance.machines().len()).map(move |choice| (job, choice)));
        states = states
            .iter()
            .flat_map(|state| steps.clone().filter_map(|(job, choice)| extend(state, job, choice)))
            .collect();
    }
    let schedules = states.into_iter().map(|state| {
        let ids = instance.operations().map(|(id, _)| id);
        let machines = ids.zip(state.iter().flatten().map(|(chosen, _)| chosen.machine()));
        let placements =
            state.iter().map(|job| job.iter().map(|(_, placed)| placed.clone()).collect());
        ticks.schedule(Schedule::new(placements).with_machines(machines))
    });
    schedules
        .filter(|schedule| check(original, schedule).is_empty())
        .map(|schedule| schedule.value(original))
        .min()
}

/// The same shop with each job's deadline at its end in `schedule`.
pub(crate) fn with_deadlines(instance: &Instance, schedule: &Schedule) -> Instance {
    let mut shop = Instance::builder(instance.name());
    instance
        .machines()
        .iter()
        .for_each(|machine| _ = shop.machine(machine.name(), machine.calendar().clone()));
    let jobs = instance.jobs().iter().cloned().zip(schedule.job_ends());
    jobs.for_each(|(job, end): (Job, _)| _ = shop.job(job.with_deadline(end)));
    instance.precedences().iter().for_each(|pair| _ = shop.precedence(pair.before(), pair.after()));
    shop.objective(instance.objective());
    shop.build().unwrap()
}

/// For values that a test has added up from rounded ends.
#[track_caller]
pub(crate) fn assert_close(value: Option<Time>, expected: Option<Time>) {
    let error =
        value.zip(expected).map(|(a, b)| (a - b).as_f64().abs() / b.as_f64().abs().max(1.0));
    assert!(
        error.map_or(value == expected, |error| error < 1e-10),
        "{value:?} is not {expected:?}"
    );
}
