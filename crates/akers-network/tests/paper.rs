//! The networks of the paper's example.

use akers_model::{Calendar, Hole, Instance, Job, Operation, Time, check};
use akers_network::petgraph::algo::{dijkstra, is_cyclic_directed};
use akers_network::{Axis, Limits, Network, NetworkError, Obstacle, Plane, Pruning, VertexKind};

fn paper(holes: &[(i32, i32)]) -> Instance {
    let mut shop = Instance::builder("paper");
    let [m1, m2, m4] = ["M1", "M2", "M4"].map(|name| shop.machine(name, Calendar::default()));
    let m3 =
        shop.machine("M3", holes.iter().map(|&(from, to)| Hole::new(from, to).unwrap()).collect());
    for (name, route) in
        [("J1", [(m1, 2), (m2, 4), (m3, 2), (m4, 1)]), ("J2", [(m3, 1), (m1, 2), (m2, 3), (m4, 2)])]
    {
        shop.job(Job::new(name, route.map(|(machine, p)| Operation::new(machine, p))));
    }
    shop.build().unwrap()
}

/// The shortest path as text, once every path has been checked.
fn shortest_path(network: &Network<'_>) -> String {
    let graph = network.graph();
    assert!(!is_cyclic_directed(graph));
    for (vertex, distance) in dijkstra(graph, network.origin(), None, |arc| *arc.weight()) {
        assert_eq!(graph[vertex].date(), distance);
    }
    for &finish in network.finishes() {
        let schedule = network.schedule(finish).unwrap();
        assert_eq!(check(network.plane().instance(), &schedule), []);
        assert!(schedule.job_ends().eq(finish.ends()));
    }
    let best =
        network.finishes().iter().min_by_key(|finish| finish.ends().into_iter().max()).unwrap();
    let labels: Vec<_> = network
        .path(*best)
        .into_iter()
        .map(|at| format!("{}@{}", graph[at], graph[at].date()))
        .collect();
    labels.join(" ")
}

#[test]
fn without_the_hole_all_methods_find_the_path_of_figure_1() {
    let instance = paper(&[]);
    let plane = Plane::new(&instance).unwrap();
    let limits = Limits::default();
    let networks = [
        Network::complete(&plane),
        Network::classical(&plane, limits),
        Network::temporized(&plane, limits),
    ];
    for network in networks.map(Result::unwrap) {
        assert_eq!(shortest_path(&network), "O@0 SE(1,2)@2 SE(2,3)@6 F@11");
        assert_eq!(network.graph().node_count(), 6);
    }
    assert_eq!(
        (plane.obstacle(0, 1), plane.obstacle(0, 0), plane.obstacle(9, 9)),
        (Some(Obstacle::Machine), None, None)
    );
}

#[test]
fn the_hole_stretches_an_operation_and_adds_no_vertex() {
    let instance = paper(&[(7, 9)]);
    let plane = Plane::new(&instance).unwrap();
    assert_eq!(plane.modified_processing_time(Axis::X, 2, Time::from(6)), Some(Time::from(5)));
    let complete = Network::complete(&plane).unwrap();
    assert_eq!(shortest_path(&complete), "O@0 SE(1,2)@2 SE(2,3)@6 F@12");
    assert!(complete.graph().node_weights().all(|vertex| vertex.kind() <= VertexKind::Final));

    let temporized = Network::temporized(&plane, Limits::default()).unwrap();
    assert_eq!(shortest_path(&temporized), "O@0 SE(1,2)@2 SE(2,3)@6 singular(3,4)@9 F@12");
    assert_eq!(
        Network::classical(&plane, Limits::default()).unwrap_err().to_string(),
        "the classical method cannot model holes"
    );
}

#[test]
fn a_temporized_path_waits_where_neither_job_can_go_on() {
    let instance = paper(&[(7, 20)]);
    let plane = Plane::new(&instance).unwrap();
    let network = Network::temporized(&plane, Limits::default()).unwrap();
    assert!(shortest_path(&network).ends_with("waiting(3,5)@20 F@23"));
}

#[test]
fn bounds_and_limits_cut_the_network() {
    let instance = paper(&[(7, 9)]);
    let plane = Plane::new(&instance).unwrap();
    let within = |makespan: i32| {
        Network::pruned(
            &plane,
            Pruning::default().makespan_at_most(makespan.into()),
            Limits::default(),
        )
    };
    assert_eq!(shortest_path(&within(12).unwrap()), "O@0 SE(1,2)@2 SE(2,3)@6 F@12");
    assert_eq!(within(11).unwrap().finishes(), []);
    let capped = Network::complete_within(&plane, Limits::default().max_vertices(2));
    assert_eq!(capped.unwrap_err(), NetworkError::TooLarge(2));
}
