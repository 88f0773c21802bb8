//! petgraph's algorithms on the network: the best path and the runners-up.

use akers_model::{Calendar, Instance, Job, Operation, Time};
use akers_network::petgraph::algo::{k_shortest_path, toposort};
use akers_network::{Network, Plane};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut shop = Instance::builder("paper");
    let [m1, m2, m3, m4] =
        ["M1", "M2", "M3", "M4"].map(|name| shop.machine(name, Calendar::default()));
    for (name, route) in
        [("J1", [(m1, 2), (m2, 4), (m3, 2), (m4, 1)]), ("J2", [(m3, 1), (m1, 2), (m2, 3), (m4, 2)])]
    {
        shop.job(Job::new(
            name,
            route.map(|(machine, duration)| Operation::new(machine, duration)),
        ));
    }
    let instance = shop.build()?;
    let plane = Plane::new(&instance)?;
    let network = Network::complete(&plane)?;
    let (graph, last) = (network.graph(), network.final_point());

    for vertex in toposort(graph, None).map_err(|_| "a network has no cycle")? {
        println!("{} at {}", graph[vertex], graph[vertex].date());
    }
    // Without holes an arc is as long whenever it is taken, so every path's length is a makespan.
    let kth =
        |k| k_shortest_path(graph, network.origin(), Some(last), k, |arc| *arc.weight())[&last];
    let makespans = [1, 2, 3].map(kth);
    println!("the three best makespans: {makespans:?}");
    assert_eq!(makespans, [11, 13, 14].map(Time::from));
    Ok(())
}
