//! Shops whose times round. Their optimum depends on each last digit, so this brute force takes
//! its ends from the calendars, and its verdicts from the checker.

use std::collections::HashSet;

use akers_model::{Instance, Job, OperationId, Placement, Schedule, Time, check};

/// No grid holds the multiples of these.
pub(crate) const IRRATIONAL: [f64; 3] =
    [std::f64::consts::SQRT_2, std::f64::consts::PI / 10.0, std::f64::consts::E * 7.0];

/// The least value of any schedule that the checker accepts, over all orders of the operations.
pub(crate) fn optimum(original: &Instance) -> Option<Time> {
    let (ticks, instance) = (original.ticks(), original.ticks().instance());
    let mut states = HashSet::from([vec![Vec::<Placement>::new(); instance.jobs().len()]]);
    for _ in instance.operations() {
        let extend = |state: &Vec<Vec<Placement>>, job: usize| {
            let id = OperationId::new(job, state[job].len());
            let operation = instance.operation(id)?;
            let end = |id: OperationId| state[id.job()].get(id.index()).map(Placement::end);
            let waits = instance.precedences().iter().filter(|pair| pair.after() == id);
            let waits: Vec<_> = waits.map(|pair| end(pair.before())).collect::<Option<_>>()?;
            let blocking = instance.operations().filter(|(_, other)| {
                other.machine() == operation.machine()
                    && other.duration().min(operation.duration()) > Time::ZERO
            });
            let ends = blocking
                .filter_map(|(other, _)| end(other))
                .chain(state[job].last().map(Placement::end));
            let ready = ends
                .chain(waits)
                .fold(operation.release().max(instance.jobs()[job].release()), Time::max);
            let mut state = state.clone();
            state[job].push(
                instance.machine_of(operation).calendar().place(ready, operation.work()).ok()?,
            );
            Some(state)
        };
        states = states
            .iter()
            .flat_map(|state| (0..state.len()).filter_map(|job| extend(state, job)))
            .collect();
    }
    let schedules = states.into_iter().map(|state| ticks.schedule(Schedule::new(state)));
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
