//! The network against a rebuild, after every edit.

use akers_model::{Calendar, Hole, Instance, Job, Operation, SetupTable, Time, check};
use fastrand::Rng;

use super::*;
use crate::construct::random_plan;
use crate::plan::Plan;
use crate::problem::{Date, Id, Lag};
use crate::support::floor::{floor_cases, pinned, serviced};
use crate::support::{Case, cases};
use crate::timing::Dates;

const PATIENT: Limit = Limit { dates: 2000, energy: f64::INFINITY };

fn loaded<'a>(problem: &'a Problem<'a>, plan: &Plan) -> Network<'a> {
    let dates = plan.dates(problem);
    let mut network = Network::new(problem, Tariff::new(problem, &dates.ends));
    network.load(plan, &dates);
    network
}

/// Takes a random activity out, and puts it anywhere in any mode.
fn shift(network: &mut Network<'_>, rng: &mut Rng) -> bool {
    let problem = network.problem;
    let id = problem.ids().nth(rng.usize(..problem.size()));
    let modes = problem.activities[id].modes;
    let mode = modes.nth(rng.usize(..modes.len()));
    network.remove(id);
    network.settle(PATIENT) && {
        let places = problem.modes[mode].machine.map_or(0, |machine| network.lane(machine).len());
        network.insert(mode, rng.usize(..=places), Time::ZERO);
        network.settle(PATIENT)
    }
}

/// The held dates keep every arc, and all that is derived from them is what a rebuild gives.
#[track_caller]
fn assert_sound(network: &Network<'_>, case: &Case) {
    let (problem, nodes) = (network.problem, &network.nodes);
    for id in problem.ids().iter() {
        let node = &nodes[id];
        assert!(node.is_dated(), "{case:?}");
        assert_eq!(problem.span(node.mode, node.start), (node.start, node.end), "{case:?}");
        assert!(network.job_ready(id) <= node.start, "{case:?}");
    }
    for lane in network.lanes.values() {
        for (&before, &id) in std::iter::once(&DUMMY).chain(lane).zip(lane) {
            let (last, node) = (&nodes[before], &nodes[id]);
            assert!(node.before == before && (before == DUMMY || last.after == id), "{case:?}");
            assert!(problem.after_setup(last.mode, node.mode, last.end) <= node.start, "{case:?}");
        }
    }
    for (crew, profile) in problem.crews.values().iter().zip(network.profiles.values()) {
        let uses = || {
            let held = |&(id, units): &_| {
                Node::held(&nodes[id]).map(|(start, end)| (id, start, end, units))
            };
            crew.users.iter().filter_map(held)
        };
        assert!(profile.events().eq(Profile::new(crew.capacity, uses()).events()), "{case:?}");
        for (_, time, ..) in uses() {
            let running = uses().filter(|&(_, start, end, _)| start <= time && time < end);
            assert!(running.map(|(.., units)| units).sum::<u32>() <= crew.capacity, "{case:?}");
        }
    }
    let date = |date: Date| {
        if date.is_end { nodes[date.activity].end } else { nodes[date.activity].start }
    };
    assert!(
        problem.lags.all().iter().all(|lag| date(lag.from) + lag.length <= date(lag.to)),
        "{case:?}"
    );
    let charges = problem.ids().iter().map(|id| network.tariff.charge(problem, id, &nodes[id]));
    let total: f64 = charges.sum();
    assert!((total - network.energy).abs() <= 1e-6 * total.abs().max(1.0), "{case:?}");
}

#[test]
fn edits_keep_every_arc_and_are_undone_exactly() {
    let (mut rng, mut counts) = (Rng::with_seed(1), [0; 3]);
    let all = floor_cases(81, 420, 6, 5).chain(serviced(floor_cases(82, 70, 5, 4), 3));
    for case in all.chain(pinned(floor_cases(83, 70, 5, 4))).chain(floor_cases(84, 14, 40, 6)) {
        let instance = case.instance();
        let problem = Problem::new(&instance);
        let plan = random_plan(&problem, &mut rng);
        if !plan.cost.is_finite() {
            continue;
        }
        let mut network = loaded(&problem, &plan);
        for _ in 0..20 {
            let (mark, before) = (network.mark(), (network.nodes.clone(), network.lanes.clone()));
            let is_settled = shift(&mut network, &mut rng);
            if is_settled {
                network.pull(rng.usize(..20));
                assert_sound(&network, &case);
            }
            if !is_settled || rng.bool() {
                network.undo(mark);
                assert!(before == (network.nodes.clone(), network.lanes.clone()), "{case:?}");
                assert_sound(&network, &case);
            }
            network.commit();
            counts[usize::from(is_settled)] += 1;
        }
        let (plan, dates) = network.plan();
        assert!(problem.ids().iter().all(|id| dates.ends[id] <= network.node(id).end), "{case:?}");
        if plan.cost.feasible_value().is_some() {
            let schedule = instance.ticks().schedule(plan.schedule(&problem).unwrap());
            assert_eq!(check(&instance, &schedule), [], "{case:?}");
            counts[2] += usize::from(problem.has_crews());
        }
    }
    assert!(counts[0] > 1000 && counts[1] > 4000 && counts[2] > 30, "{counts:?}");
}

/// Longest waits within jobs, and now and then a lag between any two dates.
fn random_lags(problem: &Problem<'_>, rng: &mut Rng) -> Vec<Lag> {
    let length = |rng: &mut Rng, most| problem.dates.member(rng.i64(0..most));
    let pairs = problem.jobs.iter().flat_map(|job| job.iter().zip(job.iter().skip(1)));
    let mut lags = Vec::new();
    for (first, next) in pairs {
        let (from, to) =
            (Date { activity: next, is_end: false }, Date { activity: first, is_end: true });
        lags.extend(rng.bool().then(|| Lag { from, to, length: -length(rng, 6) }));
    }
    let [from, to] = [(); 2].map(|()| Date {
        activity: problem.ids().nth(rng.usize(..problem.size())),
        is_end: rng.bool(),
    });
    lags.extend((from.activity != to.activity).then(|| Lag {
        from,
        to,
        length: length(rng, 4) - length(rng, 30),
    }));
    lags
}

#[test]
fn arcs_that_point_backwards_give_the_dates_of_a_rebuild() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 3]);
    for case in cases(85, 640, 3, 3).chain(floor_cases(86, 1400, 3, 3)) {
        let instance = case.instance();
        let mut problem = Problem::new(&instance);
        if !problem.is_whole() {
            continue;
        }
        problem.lags = random_lags(&problem, &mut rng).into_iter().collect();
        let mut plan = random_plan(&problem, &mut rng);
        for _ in 0..if plan.cost.is_finite() { 10 } else { 0 } {
            let mut network = loaded(&problem, &plan);
            let held = network.nodes.clone();
            if !shift(&mut network, &mut rng) {
                counts[0] += 1;
                continue;
            }
            assert_sound(&network, &case);
            let (new, dates) = network.plan();
            assert!(
                problem.ids().iter().all(|id| dates.ends[id] <= network.node(id).end),
                "{case:?}"
            );
            // Without crews, the push has moved nothing further than it must.
            let moved = network.trail.iter().find_map(|edit| match edit {
                &Edit::Node(id, _) if network.nodes[id].mode != held[id].mode => Some(id),
                _ => None,
            });
            if !problem.has_crews() && !problem.has_setups() && moved.is_none() {
                assert!(is_least(&network, &new, &held), "{case:?}");
                counts[2] += 1;
            }
            (plan, counts[1]) = (new, counts[1] + 1);
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

/// Whether all dates are those of a rebuild in which nothing is sooner than both what it held
/// before and what it holds now.
fn is_least(network: &Network<'_>, plan: &Plan, held: &Table<ActivityId, Node>) -> bool {
    let mut floored = network.problem.clone();
    for id in floored.ids().iter() {
        let floor = held[id].start.min(network.node(id).start);
        floored.activities[id].release = floored.activities[id].release.max(floor);
    }
    let dates = Dates::of(&floored, &plan.order, &plan.modes);
    floored.ids().iter().all(|id| dates.ends[id] == network.node(id).end)
}

/// The ends of a job of two operations of 2 after the second is put in, or `None` if that is given
/// up. The second starts at most `longest_wait` after the first ends.
fn ends_with(second: Calendar, longest_wait: i32) -> Option<[Time; 2]> {
    let mut shop = Instance::builder("wait");
    let machines = [shop.machine("A", Calendar::default()), shop.machine("B", second)];
    shop.job(Job::new("J", machines.map(|machine| Operation::new(machine, 2))));
    let instance = shop.build().unwrap();
    let mut problem = Problem::new(&instance);
    let ids = [1, 2].map(ActivityId::new);
    let (from, to) =
        (Date { activity: ids[1], is_end: false }, Date { activity: ids[0], is_end: true });
    problem.lags = [Lag { from, to, length: Time::from(-longest_wait) }].into_iter().collect();
    let mut network = Network::new(&problem, Tariff::none(&problem));
    let is_settled = ids.into_iter().all(|id| {
        network.insert(problem.activities[id].modes.first(), 0, Time::ZERO);
        network.settle(PATIENT)
    });
    is_settled.then(|| ids.map(|id| network.node(id).end))
}

#[test]
fn a_cycle_may_have_no_length_or_rest_at_an_opening_and_is_else_given_up() {
    let closed = || Calendar::from_iter([Hole::new(3, 10).unwrap()]);
    assert_eq!(ends_with(Calendar::default(), 0), Some([2, 4].map(Time::from)));
    assert_eq!(ends_with(closed(), 0), Some([10, 12].map(Time::from)));
    assert_eq!(ends_with(closed(), 3), Some([7, 12].map(Time::from)));
    assert_eq!(ends_with(closed(), -1), None);
}

#[test]
fn taking_out_a_way_round_a_long_set_up_delays_the_next() {
    let mut shop = Instance::builder("way round");
    let table = shop.setups(SetupTable::new("T").with_change(Some("Black"), Some("White"), 9));
    let machine = shop.machine_with_setups("M", Calendar::default(), table, None);
    for family in ["Black", "Grey", "White"] {
        shop.job(Job::new(family, [Operation::new(machine, 1)]).with_family(family));
    }
    let instance = shop.build().unwrap();
    let problem = Problem::new(&instance);
    let plan = Plan::sorted_by(&problem, problem.activities.map(|one| one.modes.first()), |id| id);
    let (mut network, white) = (loaded(&problem, &plan), ActivityId::new(3));
    assert_eq!(network.node(white).end, Time::from(3));
    network.remove(ActivityId::new(2));
    assert!(network.settle(PATIENT));
    assert_eq!(network.node(white).end, Time::from(11));
}
