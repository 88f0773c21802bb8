//! Movable maintenance, for two jobs in the plane and for any shop.

mod solving;
mod support;

use akers_model::{Calendar, Instance, Job, Maintenance, Operation, Time};
use akers_network::{Limits, Network, NetworkError, Plane, Pruning};
use akers_solver::{Demand, Method, Options, Reason, Status, lower_bound, pareto_front, solve};
use solving::{assert_valid, solved, values};
use support::floor::{floor_cases, serviced};
use support::rounded::IRRATIONAL;
use support::{cases, flexible_cases, time};

#[test]
fn small_shops_equal_the_brute_force_and_the_bound_stays_below() {
    let all = cases(61, 320, 3, 2)
        .chain(flexible_cases(62, 320, 2, 2))
        .chain(floor_cases(63, 1280, 3, 1))
        .chain(floor_cases(64, 960, 2, 2));
    let mut infeasible = 0;
    for case in serviced(all, 3) {
        let (instance, optima) = (case.instance(), case.optima());
        let solution = solved(&instance, &Options::default());
        let status = if optima.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(
            (solution.status(), &values(&instance, &solution)),
            (status, &optima),
            "{case:?}"
        );
        let bound = lower_bound(&instance, &Options::default()).unwrap().value();
        assert!(optima.as_ref().is_none_or(|optima| bound <= optima[0]), "{case:?}");
        infeasible += usize::from(optima.is_none());
    }
    assert!((200..2000).contains(&infeasible), "{infeasible}");
}

#[test]
fn the_labels_give_the_whole_front_of_the_brute_force() {
    let with_waits = floor_cases(66, 2240, 2, 4).skip(2).step_by(7);
    let mut with_choices = 0;
    for case in serviced(cases(65, 1280, 2, 4).chain(cases(67, 320, 1, 5)).chain(with_waits), 4) {
        let (instance, options) = (case.instance(), Options::default().iterations(0));
        let (solution, optimum) = (solved(&instance, &options), case.optimum());
        assert_eq!(
            (solution.value(), solution.lower_bound()),
            (optimum, optimum.unwrap_or(Time::NEVER)),
            "{case:?}"
        );
        let mut best: Vec<_> =
            case.outcomes().iter().map(|ends| [ends[0], *ends.get(1).unwrap_or(&0)]).collect();
        best.sort_unstable();
        best.dedup_by(|later, kept| kept[1] <= later[1]);
        let front = pareto_front(&instance, &options).unwrap();
        assert_eq!(
            front.points(),
            best.iter().map(|ends| ends.map(time)).collect::<Vec<_>>(),
            "{case:?}"
        );
        (0..best.len()).for_each(|index| assert_valid(&instance, &front.schedule(index).unwrap()));
        let plane = Plane::new(&instance).unwrap();
        with_choices += usize::from(
            Network::pruned(&plane, Pruning::default(), Limits::default()).unwrap().most_labels()
                > 1,
        );
    }
    assert!(with_choices > 200, "{with_choices}");
}

/// The same shop with a third job that takes no time and costs nothing, which no plane holds.
fn beyond_the_plane(instance: &Instance) -> Instance {
    let mut shop = Instance::builder("three jobs");
    let machines: Vec<_> = instance
        .machines()
        .iter()
        .map(|one| shop.machine(one.name(), one.calendar().clone()))
        .collect();
    instance.jobs().iter().for_each(|job| _ = shop.job(job.clone()));
    instance.maintenance().iter().for_each(|task| _ = shop.maintenance(task.clone()));
    instance.precedences().iter().for_each(|pair| _ = shop.precedence(pair.before(), pair.after()));
    shop.job(Job::new("nothing", [Operation::new(machines[0], 0)]));
    shop.objective(instance.objective());
    shop.build().unwrap()
}

#[test]
fn the_two_job_method_equals_the_general_one() {
    let (mut proved, mut open) = (0, 0);
    for (index, case) in serviced(cases(68, 1280, 2, 16), 12).enumerate() {
        let instance = IRRATIONAL
            .get(index % 8)
            .map_or_else(|| case.instance(), |&step| case.in_steps_of(step));
        let exact = solved(&instance, &Options::default().iterations(0));
        let (optimum, short) = (exact.lower_bound(), Options::default().iterations(2000));
        assert_eq!(exact.value().unwrap_or(Time::NEVER), optimum, "{index}");
        // With no room for a network, the search takes over.
        for other in [
            solved(&beyond_the_plane(&instance), &short),
            solved(&instance, &short.clone().max_vertices(0)),
        ] {
            assert!(
                other.lower_bound() <= optimum && optimum <= other.value().unwrap_or(Time::NEVER),
                "{index} {case:?}"
            );
            proved += usize::from(other.status() == Status::Optimal);
            open += usize::from(other.status() != exact.status());
        }
    }
    assert!(proved > 600 && open < 30, "{proved} {open}");
}

#[test]
fn a_window_with_no_slack_is_a_hole_that_cannot_be_crossed() {
    for case in serviced(cases(69, 640, 2, 20).chain(cases(70, 320, 4, 3)), 14) {
        let [tasks, holes] =
            case.without_slack().map(|case| solved(&case.instance(), &Options::default()));
        assert_eq!((tasks.status(), tasks.value()), (holes.status(), holes.value()));
    }
}

#[test]
fn the_first_schedule_keeps_the_windows_whenever_they_can_be_kept() {
    let mut kept = 0;
    for case in serviced(floor_cases(71, 280, 15, 8), 12) {
        let instance = case.instance();
        if instance.jobs().iter().all(|job| job.deadline().is_none()) {
            let solution = solved(&instance, &Options::default().iterations(0));
            assert!(
                matches!(
                    solution.reason(),
                    None | Some(Reason::Window { .. } | Reason::Conflict(_))
                ),
                "{case:?}"
            );
            kept += usize::from(solution.schedule().is_some());
        }
    }
    assert!(kept > 30, "{kept}");
}

/// Two jobs on a mill with these tasks, each a release, a duration and a deadline.
fn mill(tasks: impl IntoIterator<Item = [i32; 3]>) -> Instance {
    let mut shop = Instance::builder("mill");
    let mill = shop.machine("Mill", Calendar::default());
    ["A", "B"]
        .into_iter()
        .for_each(|name| _ = shop.job(Job::new(name, [3, 4].map(|p| Operation::new(mill, p)))));
    for (index, [release, duration, deadline]) in tasks.into_iter().enumerate() {
        shop.maintenance(
            Maintenance::new(format!("T{index}"), mill, duration, deadline).with_release(release),
        );
    }
    shop.build().unwrap()
}

#[test]
fn what_cannot_be_met_is_named() {
    let why = |instance: Instance| {
        let reason = solved(&instance, &Options::default()).reason().unwrap();
        assert_eq!(lower_bound(&instance, &Options::default()).unwrap().value(), Time::NEVER);
        (reason, reason.display(&instance).to_string())
    };
    assert_eq!(
        why(mill([[5, 3, 7]])).1,
        "there is no room for maintenance T0 of Mill between 5 and 7: it cannot end before 8"
    );
    let (Reason::Conflict(conflict), text) =
        why(mill([[0, 1, 20], [2, 4, 9], [30, 1, 31], [4, 2, 7]]))
    else {
        panic!()
    };
    assert!(conflict.demands().eq([1, 3].map(Demand::Maintenance)));
    assert_eq!(
        text,
        "no schedule meets all of these: maintenance T1 of Mill between 2 and 9; maintenance T3 of Mill between 4 and 7"
    );
    // The earliest deadline cannot go first.
    assert_eq!(
        solved(&beyond_the_plane(&mill([[0, 4, 8], [4, 2, 7]])), &Options::default().iterations(0))
            .value(),
        Some(20.into())
    );
}

#[test]
fn what_the_plane_cannot_hold_is_refused_by_name_and_still_solved() {
    let instance = mill([[0, 1, 20]]);
    for (method, name) in [(Method::Classical, "classical"), (Method::Temporized, "temporized")] {
        let error = solve(&instance, &Options::default().method(method)).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the {name} method cannot model movable maintenance")
        );
    }
    let crowded = mill([[0, 1, 20]; 14]);
    assert!(matches!(Plane::new(&crowded), Err(NetworkError::Unsupported { .. })));
    assert_eq!(solved(&crowded, &Options::default()).value(), Some(28.into()));
}
