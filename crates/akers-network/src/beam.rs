//! Undominated rays on their way through the plane, one column at a time.

use akers_availability::{NoFit, QuickEnds};
use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::plane::{Step, obstacle};
use crate::pruning::Rules;
use crate::ray::Ray;
use crate::tree::Tree;
use crate::{Axis, Plane, Vertex, VertexKind};

#[derive(Default)]
pub(crate) struct Beam {
    /// On one vertical line, from the bottom up. The higher a ray, the later its first job.
    pub(crate) rays: Vec<Ray>,
    pub(crate) tree: Tree,
    /// Once a calendar could not answer, no ray is to be trusted.
    pub(crate) fault: Option<NoFit>,
    /// The cells that its rays have visited, since this was last taken.
    pub(crate) steps: usize,
    /// The rays that have reached the next line.
    next: Vec<Ray>,
}

/// What a beam goes through.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    pub(crate) plane: &'a Plane<'a>,
    pub(crate) rules: &'a Rules,
    /// For each machine, or none.
    pub(crate) quick: &'a [QuickEnds],
}

impl Course<'_> {
    #[inline(always)]
    pub(crate) fn end(&self, step: &Step<'_>, ready: Time, fault: &mut Option<NoFit>) -> Time {
        if let Some(quick) = self.quick.get(step.machine as usize)
            && step.is_usual
            && let Some(end) = quick.end(ready, step.work)
        {
            return end;
        }
        end_in_general(step, ready, fault)
    }

    /// When the second job's operation `y` ends, or `ready` past its last; `None` if too late.
    #[inline(always)]
    pub(crate) fn second_end(
        &self,
        y: usize,
        ready: Time,
        fault: &mut Option<NoFit>,
    ) -> Option<Time> {
        let Some(step) = self.plane.steps[1].get(y) else { return Some(ready) };
        let end = self.end(step, ready, fault);
        (!self.rules.is_dead(Axis::Y, y, end)).then_some(end)
    }
}

#[inline(never)]
fn end_in_general(step: &Step<'_>, ready: Time, fault: &mut Option<NoFit>) -> Time {
    if fault.is_some() {
        // Each further refusal would be slow.
        return Time::NEVER;
    }
    step.end(ready).unwrap_or_else(|error| {
        *fault = Some(error);
        Time::NEVER
    })
}

impl Beam {
    pub(crate) fn at_origin(course: Course<'_>) -> Self {
        let (mut rays, mut fault) = (Vec::with_capacity(16), None);
        let end = course.second_end(0, Time::ZERO, &mut fault);
        rays.extend(end.map(|end| Ray { from: NodeIndex::new(0), y: 0, ready: Time::ZERO, end }));
        Self { rays, tree: Tree::new(course.plane), fault, steps: 0, next: Vec::with_capacity(16) }
    }

    /// Takes the rays through the first job's operation `x`, from the bottom up.
    pub(crate) fn cross_column(&mut self, course: Course<'_>, x: usize) {
        let Self { rays, tree, fault, next, .. } = self;
        let ([firsts, seconds], latest) = (&course.plane.steps, course.rules.latest(Axis::X, x));
        let (first, mut above) = (&firsts[x], rays.as_slice());
        let (mut turned, mut steps) = (None, rays.len());
        'rays: while let Some(mut ray) = turned.take().or_else(|| above.split_off_first().copied())
        {
            let east = course.end(first, ray.ready, fault);
            if east > latest {
                continue;
            }
            let mut y = ray.y as usize;
            while let Some(second) = seconds.get(y) {
                steps += 1;
                if let Some(obstacle) = obstacle(x, first, y, second) {
                    // No ray from above is there sooner with its first job, but one may be with its second.
                    let mut north = (ray.end, ray.from);
                    while let Some(other) = above.first().filter(|other| other.y as usize <= y) {
                        let mut rows = other.y as usize + 1..y + 1;
                        let end =
                            rows.try_fold(other.end, |end, y| course.second_end(y, end, fault));
                        if let Some(end) = end.filter(|&end| end < north.0) {
                            north = (end, other.from);
                        }
                        above = &above[1..];
                    }
                    if obstacle.lets_pass(Axis::X)
                        && let Some(end) = course.second_end(y, east, fault)
                    {
                        let new =
                            Ray { from: NodeIndex::new(tree.len()), y: y as u32, ready: east, end };
                        if new.join(next) {
                            tree.add(
                                ray.from,
                                Vertex::new(VertexKind::SouthEast, [x + 1, y], east),
                            );
                        }
                    }
                    let (ready, from) = north;
                    let is_outrun = |other: &Ray| other.ready <= ready && other.y as usize > y + 1;
                    if obstacle.lets_pass(Axis::Y)
                        && !above.first().is_some_and(is_outrun)
                        && let Some(end) = course.second_end(y + 1, ready, fault)
                    {
                        let new =
                            Ray { from: NodeIndex::new(tree.len()), y: y as u32 + 1, ready, end };
                        if !above.first().is_some_and(|other| other.dominates(&new)) {
                            tree.add(from, Vertex::new(VertexKind::NorthWest, [x, y + 1], ready));
                            turned = Some(new);
                        }
                    }
                    continue 'rays;
                }
                if east < ray.end {
                    break;
                }
                let together = east == ray.end;
                y += 1;
                let Some(end) = course.second_end(y, ray.end, fault) else { continue 'rays };
                ray.end = end;
                if together {
                    break;
                }
            }
            Ray { y: y as u32, ready: east, ..ray }.join(next);
        }
        std::mem::swap(rays, next);
        next.clear();
        self.steps += steps;
    }
}
