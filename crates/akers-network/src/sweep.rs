//! The improved algorithm of the paper's section 4.
//!
//! From each vertex a ray follows both jobs, each operation taking its modified processing time,
//! until it enters an obstacle. All rays advance together, one operation of the first job at a
//! time. On each vertical line they can then be compared, and each obstacle has seen every ray
//! that meets it before its corners are dated.

use akers_availability::NoFit;
use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::limits::Guard;
use crate::plane::obstacle;
use crate::pruning::{any_end, time_left};
use crate::{
    Axis, Finish, Graph, Limits, Network, NetworkError, Obstacle, Plane, Pruning, Vertex,
    VertexKind,
};

/// A pruned graph smaller than this keeps the vertices whose rays have all been dropped.
const SMALLEST_COLLECTED: usize = 1 << 13;

/// A ray where it crosses a vertical line.
#[derive(Clone, Copy)]
struct Ray {
    from: NodeIndex,
    /// The operation that the second job has reached, or its length if it is done.
    y: u32,
    /// When the first job reaches the line.
    ready: Time,
    /// When the operation `y` ends if nothing delays it, or when the second job ended.
    end: Time,
}

impl Ray {
    /// Sound because a later start never ends earlier.
    #[inline]
    fn dominates(&self, other: &Self) -> bool {
        (self.ready <= other.ready)
            & ((self.y > other.y) | ((self.y == other.y) & (self.end <= other.end)))
    }
}

/// A ray that has entered an obstacle, with the date at which it would reach each corner.
#[derive(Clone, Copy)]
struct Hit {
    from: NodeIndex,
    dates: [Time; 2],
}

struct Sweep<'a> {
    plane: &'a Plane<'a>,
    prunes: bool,
    /// For each operation, the end beyond which a ray is dead.
    latest: [Vec<Time>; 2],
    graph: Graph,
    /// The rays that have reached the next line.
    next: Vec<Ray>,
    /// The rays that have entered the obstacle in hand.
    hits: Vec<Hit>,
}

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    pruning: Option<Pruning>,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    let [columns, rows] = plane.size();
    let latest = [Axis::X, Axis::Y].map(|axis| match pruning {
        Some(pruning) => pruning.latest_ends(plane, axis),
        None => vec![any_end(); plane.steps[axis as usize].len()],
    });
    let room = (2 * (columns + rows)).min(SMALLEST_COLLECTED);
    let graph = Graph::with_capacity(room, room);
    let mut sweep = Sweep {
        plane,
        prunes: pruning.is_some(),
        latest,
        graph,
        next: Vec::with_capacity(16),
        hits: Vec::new(),
    };
    let origin = sweep.graph.add_node(Vertex::new(VertexKind::Origin, [0, 0], Time::ZERO));
    let mut rays = Vec::with_capacity(16);
    rays.extend(sweep.ray(origin, 0, Time::ZERO)?);

    let width = pruning.map_or(usize::MAX, |pruning| pruning.width);
    let mut left = None;
    let mut guard = Guard::new(limits);
    let mut collect_at = SMALLEST_COLLECTED;
    for x in 0..columns {
        sweep.cross_column(x, &rays)?;
        std::mem::swap(&mut rays, &mut sweep.next);
        sweep.next.clear();
        // Without pruning, one ray can overtake another within a column.
        if !rays.is_sorted_by_key(|ray| ray.y) {
            rays.sort_by_key(|ray| ray.y);
        }
        if rays.len() > width {
            let left = match &mut left {
                Some(left) => left,
                none => none.insert([time_left(plane, Axis::X)?, time_left(plane, Axis::Y)?]),
            };
            narrow(&mut rays, width, left[0][x + 1], &left[1]);
        }
        if sweep.prunes && sweep.graph.node_count() > collect_at.min(guard.max_vertices()) {
            sweep.collect(&mut rays);
            collect_at = SMALLEST_COLLECTED.max(4 * sweep.graph.node_count());
            // Collecting again and again just under the limit would take quadratic time.
            guard.check(0, 2 * sweep.graph.node_count())?;
        }
        guard.check(rays.len(), sweep.graph.node_count())?;
    }

    let mut finishes = Vec::with_capacity(rays.len());
    for ray in rays {
        guard.check(rows - ray.y as usize, sweep.graph.node_count())?;
        finishes.extend(sweep.finish(ray)?);
    }
    let mut network = Network::close(plane, sweep.graph, finishes);
    network.narrowed = left.is_some();
    Ok(network)
}

/// Keeps the `width` rays with the best outlook.
///
/// That is the mean of the two jobs' likely ends, and a charge for the gap between them. A small
/// gap is nearly free, as later obstacles can close it; in a wide one only the later job counts.
fn narrow(rays: &mut Vec<Ray>, width: usize, first_left: f64, second_left: &[f64]) {
    let closable = 0.2 * first_left + f64::MIN_POSITIVE;
    let outlook = |ray: &Ray| {
        let first = ray.ready.as_f64() + first_left;
        let second = ray.end.as_f64() + second_left.get(ray.y as usize + 1).unwrap_or(&0.0);
        let gap = (first - second).abs() / 2.0;
        let closed = gap.min(closable);
        first.max(second) - closed * (1.0 - closed / (2.0 * closable))
    };
    while rays.len() > width {
        let outlooks = rays.iter().map(outlook).enumerate();
        let (worst, _) = outlooks
            .fold((0, f64::NEG_INFINITY), |worst, ray| if ray.1 > worst.1 { ray } else { worst });
        rays.remove(worst);
    }
}

impl Sweep<'_> {
    /// When the second job's operation `y` ends, or `ready` past its last; `None` if too late.
    #[inline(always)]
    fn second_end(&self, y: usize, ready: Time) -> Result<Option<Time>, NoFit> {
        let Some(step) = self.plane.steps[1].get(y) else { return Ok(Some(ready)) };
        Ok(Some(step.end(ready)?).filter(|&end| end <= self.latest[1][y]))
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
                    let Some(ray) = self.turn(x, y, obstacle, rays.first())? else { continue };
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
        if first_end > self.latest[0][x] {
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
        let ray = Ray { y: y as u32, ready: first_end, ..ray };
        if !self.is_dominated(&ray) {
            self.push(ray);
        }
        Ok(None)
    }

    /// Dates the corners of the obstacle in hand. The south-east ray starts on the next line; the
    /// north-west one is still in this column, just below `above`, and is returned.
    #[inline(always)]
    fn turn(
        &mut self,
        x: usize,
        y: usize,
        obstacle: Obstacle,
        above: Option<&Ray>,
    ) -> Result<Option<Ray>, NoFit> {
        if obstacle.lets_pass(Axis::X)
            && let Some(ray) = self.corner(Axis::X, [x + 1, y], None)?
        {
            self.push(ray);
        }
        let north_west = if obstacle.lets_pass(Axis::Y) {
            self.corner(Axis::Y, [x, y + 1], above)?
        } else {
            None
        };
        self.hits.clear();
        Ok(north_west)
    }

    /// Adds the corner at which the job on `axis` has gone first, and returns its ray. Pruning
    /// skips it if that ray is dead, or dominated by its neighbour on its line.
    #[inline(always)]
    fn corner(
        &mut self,
        axis: Axis,
        [x, y]: [usize; 2],
        above: Option<&Ray>,
    ) -> Result<Option<Ray>, NoFit> {
        let date_of = |hit: &Hit| hit.dates[axis as usize];
        let Some(best) = self
            .hits
            .iter()
            .reduce(|best, hit| if date_of(hit) < date_of(best) { hit } else { best })
        else {
            return Ok(None);
        };
        let ray = self.ray(NodeIndex::new(self.graph.node_count()), y, date_of(best))?;
        let neighbour = if axis == Axis::X { self.next.last() } else { above };
        if self.prunes
            && ray.is_none_or(|ray| neighbour.is_some_and(|neighbour| neighbour.dominates(&ray)))
        {
            return Ok(None);
        }
        let kind = if axis == Axis::X { VertexKind::SouthEast } else { VertexKind::NorthWest };
        let corner = self.graph.add_node(Vertex::new(kind, [x, y], date_of(best)));
        for hit in if self.prunes { std::slice::from_ref(best) } else { &self.hits } {
            self.graph.add_edge(hit.from, corner, date_of(hit) - self.graph[hit.from].date);
        }
        Ok(ray)
    }

    #[inline(always)]
    fn is_dominated(&self, ray: &Ray) -> bool {
        self.prunes && self.next.last().is_some_and(|last| last.dominates(ray))
    }

    /// Puts a ray on the next line. Undominated rays arrive in order, so only the last few matter.
    #[inline(always)]
    fn push(&mut self, ray: Ray) {
        while self.prunes && self.next.last().is_some_and(|last| ray.dominates(last)) {
            self.next.pop();
        }
        self.next.push(ray);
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

    /// Drops the vertices that no ray descends from. Best paths come to share their past, so
    /// what is left is a small part of all the vertices met.
    fn collect(&mut self, rays: &mut [Ray]) {
        // The graph is a tree whose arcs come in the order of their heads, so two scans suffice.
        let mut kept = vec![false; self.graph.node_count()];
        rays.iter().for_each(|ray| kept[ray.from.index()] = true);
        for arc in self.graph.raw_edges().iter().rev() {
            kept[arc.source().index()] |= kept[arc.target().index()];
        }
        let mut graph = Graph::with_capacity(kept.len(), kept.len());
        let mut renamed = vec![graph.add_node(self.graph[NodeIndex::new(0)]); kept.len()];
        for arc in self.graph.raw_edges().iter().filter(|arc| kept[arc.target().index()]) {
            let vertex = graph.add_node(self.graph[arc.target()]);
            graph.add_edge(renamed[arc.source().index()], vertex, arc.weight);
            renamed[arc.target().index()] = vertex;
        }
        rays.iter_mut().for_each(|ray| ray.from = renamed[ray.from.index()]);
        self.graph = graph;
    }
}
