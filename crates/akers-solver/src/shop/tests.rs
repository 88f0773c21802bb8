//! Random shops for the tests of the searches.

use akers_model::{Alpha, Hole, Interruption, Job, Operation};
use fastrand::Rng;

use super::*;

/// Three machines with this many holes each, and every constraint that a min-max objective takes.
pub(crate) fn random_shop(
    rng: &mut Rng,
    [jobs, operations]: [usize; 2],
    holes: i32,
    with_redo: bool,
) -> Instance {
    let mut shop = Instance::builder("random");
    let mut hole =
        |at: i32| Hole::new(at * 11, at * 11 + rng.i32(0..5)).unwrap().with_crossable(rng.bool());
    let machines =
        ["A", "B", "C"].map(|name| shop.machine(name, (0..holes).map(&mut hole).collect()));
    let third = if with_redo {
        Interruption::SemiResumable(Alpha::new(0.3).unwrap())
    } else {
        Interruption::NonResumable
    };
    let kinds = [Interruption::NonPreemptive, Interruption::Resumable, third];
    let (is_makespan, has_deadlines) = (rng.bool(), rng.u8(..3) == 0);
    for index in 0..jobs {
        let operation = |_| {
            let [release, tail] = [true, is_makespan]
                .map(|wanted| if wanted && rng.u8(..5) == 0 { rng.i32(0..20) } else { 0 });
            Operation::new(machines[rng.usize(..3)], rng.i32(0..9))
                .with_interruption(kinds[rng.usize(..3)])
                .with_release(release)
                .with_tail(tail)
        };
        let job =
            Job::new(index.to_string(), (0..operations).map(operation)).with_due(rng.i32(10..60));
        shop.job(if has_deadlines { job.with_deadline(rng.i32(35..90)) } else { job });
    }
    shop.objective(if is_makespan { Objective::Makespan } else { Objective::MaxLateness });
    shop.precedence(OperationId::new(0, 2), OperationId::new(1, 1));
    shop.precedence(OperationId::new(1, 3), OperationId::new(4, 3));
    shop.build().unwrap()
}
