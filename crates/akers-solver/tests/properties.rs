//! The solvers against the brute force, and against each other.

mod solving;
mod support;

use akers_model::Time;
use akers_network::{Network, Plane, VertexKind};
use akers_solver::{
    Cancel, Method, Options, Solution, Status, lower_bound, minimise, pareto_front, solve,
};
use solving::{assert_valid, solved};
use support::rounded::assert_close;
use support::{Case, Features, cases, time};

#[track_caller]
fn assert_exact(case: &Case, solution: &Solution, optimum: Option<Time>) {
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((solution.status(), solution.value()), (status, optimum), "{case:?}");
}

#[test]
fn one_and_two_jobs_equal_the_brute_force() {
    let mut infeasible = 0;
    for case in cases(1, 640, 1, 6).chain(cases(2, 6400, 2, 6)) {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_exact(&case, &solved(&instance, &Options::default()), optimum);
        assert_eq!(
            lower_bound(&instance, &Options::default()).unwrap().value(),
            optimum.unwrap_or(Time::NEVER),
            "{case:?}"
        );
        infeasible += usize::from(optimum.is_none());
    }
    assert!((100..2000).contains(&infeasible), "{infeasible}");
}

#[test]
fn fronts_and_other_criteria_equal_the_brute_force() {
    for case in cases(3, 1280, 2, 6) {
        let instance = case.instance();
        let all: Vec<_> =
            case.outcomes().into_iter().map(|ends| [time(ends[0]), time(ends[1])]).collect();
        let mut expected = all.clone();
        expected.retain(|a| !all.iter().any(|b| b != a && b[0] <= a[0] && b[1] <= a[1]));
        expected.sort();
        expected.dedup();
        let front = pareto_front(&instance, &Options::default()).unwrap();
        assert_eq!(front.points(), expected, "{case:?}");
        for (index, point) in expected.iter().enumerate() {
            let schedule = front.schedule(index).unwrap();
            assert_valid(&instance, &schedule);
            assert!(schedule.job_ends().eq(*point));
        }

        let criterion = |c1: Time, c2: Time| c1.min(c2 * 2.0) + c2.max(Time::from(9));
        let solution = minimise(&instance, criterion, &Options::default()).unwrap();
        solution.schedule().inspect(|schedule| assert_valid(&instance, schedule));
        assert_exact(&case, &solution, all.iter().map(|ends| criterion(ends[0], ends[1])).min());
    }
}

#[test]
fn the_three_methods_agree_wherever_they_apply() {
    let mut applied = [0; 2];
    for case in cases(4, 2560, 2, 25) {
        let instance = case.instance();
        let improved = solved(&instance, &Options::default());
        for (count, method) in applied.iter_mut().zip([Method::Temporized, Method::Classical]) {
            let options = Options::default().method(method);
            match solve(&instance, &options) {
                Err(refusal) => assert!(refusal.to_string().contains("method cannot model")),
                Ok(_) => {
                    assert_exact(&case, &solved(&instance, &options), improved.value());
                    let fronts = [&options, &Options::default()]
                        .map(|options| pareto_front(&instance, options).unwrap());
                    assert_eq!(fronts[0].points(), fronts[1].points());
                    *count += 1;
                }
            }
        }
    }
    assert!(applied[0] > 1000 && applied[1] > 100, "{applied:?}");
}

#[test]
fn pruned_equals_complete() {
    for (_, case) in
        cases(5, 640, 2, 150).enumerate().filter(|(index, _)| !Features::nth(*index).tails)
    {
        let instance = case.instance();
        let plane = Plane::new(&instance).unwrap();
        let complete = Network::complete(&plane).unwrap();
        assert!(complete.graph().node_weights().all(|vertex| vertex.kind() <= VertexKind::Final));
        let (objective, jobs) = (instance.objective(), instance.jobs());
        let ends = complete.finishes().iter().map(|finish| finish.ends());
        let in_time = ends.filter(|ends| {
            jobs.iter()
                .zip(ends)
                .all(|(job, &end)| job.deadline().is_none_or(|deadline| end <= deadline))
        });
        let best = in_time
            .map(|ends| {
                objective.total(jobs.iter().zip(ends).map(|(job, end)| objective.cost(job, end)))
            })
            .min();
        assert_close(solved(&instance, &Options::default()).value(), best);
    }
}

#[test]
fn limits_give_a_valid_schedule_and_a_true_bound() {
    let cancel = Cancel::new();
    cancel.cancel();
    let mut cut_short = [0; 2];
    for case in cases(6, 20, 2, 1500) {
        let instance = case.instance();
        let optimum = solved(&instance, &Options::default()).value().unwrap();
        for (count, options) in cut_short
            .iter_mut()
            .zip([Options::default().max_vertices(50), Options::default().cancel(cancel.clone())])
        {
            let solution = solved(&instance, &options);
            assert!(solution.lower_bound() <= optimum && optimum <= solution.value().unwrap());
            *count += usize::from(solution.status() == Status::Feasible);
        }
    }
    assert!(cut_short.iter().all(|&count| count > 3), "{cut_short:?}");
}

#[test]
fn three_and_four_jobs_equal_the_brute_force_and_the_bound_stays_below() {
    let mut tight = 0;
    for case in cases(7, 1280, 3, 3).chain(cases(8, 640, 4, 2)) {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_exact(&case, &solved(&instance, &Options::default()), optimum);
        let bound = lower_bound(&instance, &Options::default()).unwrap().value();
        assert!(bound <= optimum.unwrap_or(Time::NEVER), "{case:?}");
        tight += usize::from(Some(bound) == optimum);
        // With no move allowed, whatever is claimed must still be true.
        let unsearched = solved(&instance, &Options::default().iterations(0));
        assert!(unsearched.lower_bound() >= bound);
        if matches!(unsearched.status(), Status::Optimal | Status::Infeasible) {
            assert_exact(&case, &unsearched, optimum);
        }
    }
    assert!(tight > 1000, "{tight}");
}

#[test]
fn the_bound_covers_every_pair() {
    for case in cases(9, 640, 5, 6) {
        let instance = case.instance();
        let bound = lower_bound(&instance, &Options::default()).unwrap().value();
        let (objective, jobs) = (instance.objective(), instance.jobs());
        for (a, b) in (0..5).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let plane = Plane::of_pair(&instance, a, b).unwrap();
            let network = Network::complete(&plane).unwrap();
            let value = |[first, second]: [Time; 2]| {
                objective.total([objective.cost(&jobs[a], first), objective.cost(&jobs[b], second)])
            };
            assert!(
                network
                    .finishes()
                    .iter()
                    .any(|finish| value(finish.ends()).as_f64() <= bound.as_f64() + 1e-11),
                "{case:?}"
            );
        }
    }
}

#[test]
fn a_search_gives_the_same_schedule_on_any_number_of_threads() {
    let mut improved = 0;
    for case in cases(10, 160, 14, 14).step_by(7) {
        let instance = case.instance();
        let options = Options::default().iterations(7000).seed(3);
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| solved(&instance, &options))
        };
        let solution = on(1);
        assert_eq!(solution, on(3));
        improved += usize::from(
            solution.value() < solved(&instance, &options.clone().iterations(0)).value(),
        );
    }
    assert!(improved > 5, "{improved}");
}
