//! The plane of a two-job shop, and its network as a [`petgraph`] graph with earliest dates.
//!
//! Each job is an axis of the [`Plane`], with a unit interval for each operation. Two operations
//! that need the same machine are an obstacle, and a schedule is a path around the obstacles. The
//! [`Network`] has a vertex for each corner at which such a path can turn. This crate knows
//! nothing of files or threads.
//!
//! ```
//! use akers_model::{Calendar, Hole, Instance, Job, Operation, Time};
//! use akers_network::{Network, Plane};
//!
//! // The example of Aggoune's paper, with M3 down from 7 to 9.
//! let mut shop = Instance::builder("paper");
//! let [m1, m2, m4] = ["M1", "M2", "M4"].map(|name| shop.machine(name, Calendar::default()));
//! let m3 = shop.machine("M3", Calendar::from_iter([Hole::new(7, 9)?]));
//! let route = |steps: [_; 4]| steps.map(|(machine, p): (_, i32)| Operation::new(machine, p));
//! shop.job(Job::new("J1", route([(m1, 2), (m2, 4), (m3, 2), (m4, 1)])));
//! shop.job(Job::new("J2", route([(m3, 1), (m1, 2), (m2, 3), (m4, 2)])));
//! let instance = shop.build()?;
//!
//! let plane = Plane::new(&instance)?;
//! let network = Network::complete(&plane)?;
//! assert_eq!(network.graph()[network.final_point()].date(), Time::from(12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backlog;
mod beam;
mod classical;
mod error;
mod greedy;
mod label;
mod labelling;
mod limits;
mod maintenance;
mod network;
mod plane;
mod pruned;
mod pruning;
mod ray;
mod sweep;
mod temporized;
mod tree;
mod upkeep;
mod vertex;

pub use error::NetworkError;
pub use limits::Limits;
pub use network::{Finish, Graph, Network};
/// The version of petgraph that [`Graph`] belongs to.
pub use petgraph;
pub use plane::{Axis, Interval, Obstacle, Plane};
pub use pruning::Pruning;
pub use vertex::{Vertex, VertexKind};
