//! The solver against an oracle that tries every whole start, and not only the earliest.

mod features;
mod oracle;
mod shops;

use std::collections::BTreeMap;

use akers_model::{Instance, Placement, Schedule, Time, check};
use akers_solver::{Options, Status, solve};
use features::features;
use oracle::{best_schedule, levels};
use shops::tiny_shop;

const SHOPS: u64 = 2000;
const LAST_START: u32 = 14;
/// Each feature is in the best schedule of at least so many shops.
const LEAST_OCCURRENCES: u64 = 20;

/// A semi-resumable pause may lead to half a unit, and a full shop to a start after the last.
fn is_among_those_tried(schedule: &Schedule) -> bool {
    let placements = schedule.placements().map(|(_, placed)| placed).chain(schedule.maintenance());
    placements
        .map(Placement::start)
        .all(|start| start.is_whole() && start <= Time::from(LAST_START))
}

enum Agreement {
    /// On the value at every level. This is the oracle's schedule.
    Optimum(Schedule),
    Infeasible,
    /// The solver's schedule is one that the oracle does not try, and no worse than any that it does.
    Beyond,
}

#[track_caller]
fn agreement(instance: &Instance) -> Agreement {
    let (name, solution) = (instance.name(), solve(instance, &Options::default()).unwrap());
    let best = best_schedule(instance, LAST_START);
    let shown = best.as_ref().map_or("nothing".into(), |best| best.display(instance).to_string());
    let Some(found) = solution.schedule() else {
        assert!(best.is_none(), "{name}: the solver has no schedule, and the oracle {shown}");
        assert_eq!(solution.status(), Status::Infeasible, "{name}");
        return Agreement::Infeasible;
    };
    assert_eq!((check(instance, found), solution.status()), (vec![], Status::Optimal), "{name}");

    let both = format!("the solver has {}\nand the oracle {shown}", found.display(instance));
    let (reached, optimum) =
        (levels(instance, found), best.as_ref().map(|best| levels(instance, best)));
    if is_among_those_tried(found) {
        assert_eq!(Some(reached), optimum, "{both}");
        Agreement::Optimum(best.unwrap())
    } else {
        assert!(optimum.is_none_or(|optimum| reached <= optimum), "{both}");
        Agreement::Beyond
    }
}

#[test]
fn no_choice_of_whole_starts_beats_what_the_solver_proves() {
    let (mut optimal, mut infeasible) = (0, 0);
    let mut occurrences = BTreeMap::<String, u64>::new();
    for instance in (0..SHOPS).map(tiny_shop) {
        match agreement(&instance) {
            Agreement::Optimum(schedule) => {
                optimal += 1;
                for (name, occurs) in features(&instance, &schedule) {
                    *occurrences.entry(name).or_default() += u64::from(occurs);
                }
            }
            Agreement::Infeasible => infeasible += 1,
            Agreement::Beyond => {}
        }
    }
    assert!(optimal > SHOPS * 6 / 10 && infeasible > SHOPS / 10, "{optimal} {infeasible}");
    assert!(occurrences.values().all(|&count| count >= LEAST_OCCURRENCES), "{occurrences:#?}");
}
