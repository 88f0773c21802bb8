//! The improved algorithm of the paper's section 4.
//!
//! From each vertex a ray follows both jobs, each operation taking its modified processing time,
//! until it enters an obstacle. All rays advance together, one operation of the first job at a
//! time, so each obstacle has seen every ray that meets it before its corners are dated. This is
//! the complete network, in which a ray dies only with an operation that never ends.

use akers_availability::NoFit;
use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::plane::obstacle;
use crate::ray::Ray;
use crate::{
    Axis, Finish, Graph, Limits, Network, NetworkError, Obstacle, Plane, Vertex, VertexKind,
};

/// A ray that has entered an obstacle, with the date at which it would reach each corner.
#[derive(Clone, Copy)]
struct Hit {
    from: NodeIndex,
    dates: [Time; 2],
}

struct Sweep<'a> {
    plane: &'a Plane<'a>,
    graph: Graph,
    /// See [`Network::close`].
    parents: Vec<NodeIndex>,
    /// The rays that have reached the next line.
    next: Vec<Ray>,
    /// The rays that have entered the obstacle in hand.
    hits: Vec<Hit>,
}

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    let [columns, rows] = plane.size();
    let mut sweep = Sweep {
        plane,
        graph: Graph::new(),
        parents: Vec::new(),
        next: Vec::with_capacity(16),
        hits: Vec::new(),
    };
    let origin = sweep.graph.add_node(Vertex::new(VertexKind::Origin, [0, 0], Time::ZERO));
    let mut rays = Vec::with_capacity(16);
    rays.extend(sweep.ray(origin, 0, Time::ZERO)?);

    let mut guard = Guard::new(limits);
    for x in 0..columns {
        sweep.cross_column(x, &rays)?;
        std::mem::swap(&mut rays, &mut sweep.next);
        sweep.next.clear();
        // One ray can overtake another within a column.
        if !rays.is_sorted_by_key(|ray| ray.y) {
            rays.sort_by_key(|ray| ray.y);
        }
        guard.check(rays.len(), sweep.graph.node_count())?;
    }

    let mut finishes = Vec::with_capacity(rays.len());
    for ray in rays {
        guard.check(rows - ray.y as usize, sweep.graph.node_count())?;
        finishes.extend(sweep.finish(ray)?);
    }
    Ok(Network::close(plane, sweep.graph, sweep.parents, finishes))
}

impl Sweep<'_> {
    /// When the second job's operation `y` ends, or `ready` past its last; `None` if it never does.
    #[inline(always)]
    fn second_end(&self, y: usize, ready: Time) -> Result<Option<Time>, NoFit> {
        let Some(step) = self.plane.steps[1].get(y) else { return Ok(Some(ready)) };
        Ok(Some(step.end(ready)?).filter(|end| end.is_finite()))
    }

    /// The ray from a vertex at height `y`, unless it is dead.
    #[inline(always)]
    fn ray(&self, from: NodeIndex, y: usize, date: Time) -> Result<Option<Ray>, NoFit> {
        Ok(self.second_end(y, date)?.map(|end| Ray { from, y: y as u32, ready: date, end }))
    }

    /// Takes the rays through the first job's operation `x`, from the bottom up.
    fn cross_column(&mut self, x: usize, mut rays: &[Ray]) -> Result<(), NoFit> {
        // Rays meet a column's obstacles in rising order, so only one is ever in hand.
        let mut in_hand: Option<(usize, Obstacle)> = None;
        loop {
            let ray = match (in_hand, rays.split_first()) {
                (None, None) => return Ok(()),
                (_, Some((&ray, rest))) if in_hand.is_none_or(|(y, _)| ray.y as usize <= y) => {
                    rays = rest;
                    ray
                }
                _ => {
                    let Some((y, obstacle)) = in_hand.take() else { return Ok(()) };
                    let Some(ray) = self.turn(x, y, obstacle)? else { continue };
                    ray
                }
            };
            in_hand = self.follow(x, ray)?.or(in_hand);
        }
    }

    /// Follows a ray until it dies, reaches the next line or enters an obstacle, which it returns.
    #[inline(always)]
    fn follow(&mut self, x: usize, mut ray: Ray) -> Result<Option<(usize, Obstacle)>, NoFit> {
        let [firsts, seconds] = &self.plane.steps;
        let first = &firsts[x];
        let first_end = first.end(ray.ready)?;
        if !first_end.is_finite() {
            return Ok(None);
        }
        let mut y = ray.y as usize;
        while let Some(second) = seconds.get(y) {
            if let Some(obstacle) = obstacle(x, first, y, second) {
                self.hits.push(Hit { from: ray.from, dates: [first_end, ray.end] });
                return Ok(Some((y, obstacle)));
            }
            if first_end < ray.end {
                break;
            }
            let together = first_end == ray.end;
            y += 1;
            let Some(end) = self.second_end(y, ray.end)? else { return Ok(None) };
            ray.end = end;
            if together {
                break;
            }
        }
        self.next.push(Ray { y: y as u32, ready: first_end, ..ray });
        Ok(None)
    }

    /// Dates the corners of the obstacle in hand. The south-east ray starts on the next line; the
    /// north-west one is still in this column, and is returned.
    #[inline(always)]
    fn turn(&mut self, x: usize, y: usize, obstacle: Obstacle) -> Result<Option<Ray>, NoFit> {
        if obstacle.lets_pass(Axis::X)
            && let Some(ray) = self.corner(Axis::X, [x + 1, y])?
        {
            self.next.push(ray);
        }
        let north_west =
            if obstacle.lets_pass(Axis::Y) { self.corner(Axis::Y, [x, y + 1])? } else { None };
        self.hits.clear();
        Ok(north_west)
    }

    /// Adds the corner at which the job on `axis` has gone first, and returns its ray.
    #[inline(always)]
    fn corner(&mut self, axis: Axis, [x, y]: [usize; 2]) -> Result<Option<Ray>, NoFit> {
        let arrivals = self.hits.iter().map(|hit| (hit.dates[axis as usize], hit.from));
        let Some((date, parent)) = arrivals.clone().min() else { return Ok(None) };
        let kind = if axis == Axis::X { VertexKind::SouthEast } else { VertexKind::NorthWest };
        let corner = self.graph.add_node(Vertex::new(kind, [x, y], date));
        self.parents.push(parent);
        for (date, from) in arrivals {
            self.graph.add_edge(from, corner, date - self.graph[from].date);
        }
        self.ray(corner, y, date)
    }

    /// Runs the second job to its end from the right-hand edge of the plane.
    fn finish(&self, ray: Ray) -> Result<Option<Finish>, NoFit> {
        let mut end = ray.end;
        for y in ray.y as usize + 1..self.plane.steps[1].len() {
            let Some(later) = self.second_end(y, end)? else { return Ok(None) };
            end = later;
        }
        Ok(Some(Finish { from: ray.from, ends: [ray.ready, end] }))
    }
}
