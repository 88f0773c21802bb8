//! What the builder refuses, and what it says.

use akers_model::{
    Calendar, Hole, Instance, InstanceBuilder, Interruption, Job, Objective, Operation,
    OperationId, Recurrence, Time,
};

/// Changes a valid shop of two jobs with three operations each.
#[track_caller]
fn check(change: impl FnOnce(&mut InstanceBuilder, Operation), expected: &str) {
    let mut shop = Instance::builder("shop");
    let operation = Operation::new(shop.machine("M", Calendar::default()), 1);
    for name in ["J1", "J2"] {
        shop.job(Job::new(name, vec![operation.clone(); 3]));
    }
    change(&mut shop, operation);
    let message = shop.build().unwrap_err().to_string();
    assert!(message.starts_with(expected), "{message}");
}

fn precedences(pairs: &[[usize; 4]]) -> impl FnOnce(&mut InstanceBuilder, Operation) {
    move |shop, _| {
        pairs.iter().for_each(|&[a, i, b, j]| {
            _ = shop.precedence(OperationId::new(a, i), OperationId::new(b, j))
        })
    }
}

#[test]
fn faults_are_named() {
    assert_eq!(Instance::builder("").build().unwrap_err().to_string(), "the instance has no jobs");
    check(|shop, _| _ = shop.job(Job::new("J3", [])), "job \"J3\" has no operations");
    check(|shop, op| _ = shop.job(Job::new("J1", [op])), "the job name \"J1\" is used twice");
    check(
        |shop, _| _ = shop.machine("M", Calendar::default()),
        "the machine name \"M\" is used twice",
    );
    check(
        |shop, op| _ = shop.job(Job::new("J3", [op]).with_weight(f64::NAN)),
        "the weight of job 3",
    );
    check(
        |shop, op| _ = shop.job(Job::new("J3", [Operation::new(op.machine(), -1)])),
        "the duration of operation 1 of job 3",
    );
    check(
        |shop, op| _ = shop.job(Job::new("J3", [Operation::new(op.machine(), Time::MAX)])),
        "the durations add up",
    );
    check(
        |shop, _| _ = shop.objective(Objective::TardyJobs),
        "the objective TardyJobs needs a job with a due date",
    );
    check(
        |shop, op| {
            _ = shop.objective(Objective::TotalCompletion).job(Job::new("J3", [op.with_tail(1)]))
        },
        "a tail counts only",
    );
    check(precedences(&[[0, 0, 1, 3]]), "precedence 1 names operation 4 of job 2");
}

#[test]
fn cycles_are_spelled_out() {
    let cycle = |labels: &str| {
        format!("the precedences form a cycle: {}", labels.replace('.', " operation "))
    };
    check(precedences(&[[0, 2, 1, 0], [1, 1, 0, 1]]), &cycle("J1.3 → J2.1 → J2.2 → J1.2 → J1.3"));
    check(precedences(&[[0, 2, 0, 0]]), &cycle("J1.3 → J1.1 → J1.3"));
    check(precedences(&[[1, 1, 1, 1]]), &cycle("J2.2 → J2.2"));
}

#[test]
fn work_across_billions_of_holes_is_refused() {
    let stutter =
        Calendar::builder().repeat(Recurrence::new(Hole::new(0, 1).unwrap(), 2).unwrap()).build();
    let add = |shop: &mut InstanceBuilder, _| {
        let endless = Operation::new(shop.machine("Stutter", stutter), 2_000_000_000);
        shop.job(Job::new("J3", [endless.with_interruption(Interruption::Resumable)]));
    };
    check(add, "J3 operation 1 takes the work beyond the limit of 1000000 repeating holes");
}
