//! The sweep of section 4 with only the rays that can matter. Which those are is up to [`Rules`].
//!
//! A ray needs no other to go on. So a wide beam is cut into strips, which cross some columns side
//! by side and are then compared again.

use std::ops::Range;

use crate::beam::{Beam, Course};
use crate::limits::{Guard, Join};
use crate::pruning::Rules;
use crate::ray::Ray;
use crate::{Finish, Limits, Network, NetworkError, Plane, Pruning};

/// A beam is cut into strips of at least so many rays, and into no more strips than that.
const RAYS_IN_A_STRIP: usize = 100;
const MOST_STRIPS: usize = 16;
/// Strips spread into each other as they go, so they cross one column for each so many rays in one.
const RAYS_PER_COLUMN: usize = 8;
const MOST_COLUMNS: usize = 64;
/// After so many steps a strip waits for the limits to be checked.
const STEPS_IN_A_TURN: usize = 1 << 20;

#[derive(Default)]
struct Strip {
    beam: Beam,
    /// Those that it has yet to cross.
    columns: Range<usize>,
}

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    pruning: Pruning,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    let ([columns, rows], rules) = (plane.size(), Rules::new(plane, pruning));
    let mut course = Course { plane, rules: &rules, quick: &[] };
    let (mut beam, mut guard) = (Beam::at_origin(course), Guard::new(limits));
    let (mut x, mut strips, mut is_narrowed) = (0, Vec::new(), false);
    while x < columns && !beam.rays.is_empty() {
        let width = beam.rays.len();
        course.quick = plane.quick_ends(width, columns - x);
        let first = x;
        if width >= 2 * RAYS_IN_A_STRIP && !rules.narrows() {
            let count = (2 * (width / (5 * RAYS_IN_A_STRIP))).clamp(2, MOST_STRIPS);
            x = columns.min(x + (width / count / RAYS_PER_COLUMN).min(MOST_COLUMNS));
            strips.resize_with(strips.len().max(count), Strip::default);
            cross_in_strips(&mut beam, &mut strips[..count], course, first..x, &mut guard)?;
        } else {
            beam.cross_column(course, x);
            x += 1;
            is_narrowed |= rules.narrow(&mut beam.rays, plane, x)?;
        }
        beam.tree.collect(&mut beam.rays, |ray| &mut ray.from, &mut guard)?;
        guard.check(std::mem::take(&mut beam.steps), beam.tree.len())?;
    }

    let mut finishes = Vec::with_capacity(beam.rays.len());
    for &Ray { from, y, ready, end } in &beam.rays {
        guard.check(rows - y as usize, beam.tree.len())?;
        // The second job runs to its end from the right-hand edge of the plane.
        let end = (y as usize + 1..rows)
            .try_fold(end, |end, y| course.second_end(y, end, &mut beam.fault));
        finishes.extend(end.map(|end| Finish { from, ends: [ready, end] }));
    }
    beam.fault.map_or(Ok(()), Err)?;
    let mut network = Network::close(plane, beam.tree.into_graph(), Vec::new(), finishes);
    network.narrowed = is_narrowed;
    Ok(network)
}

fn cross_in_strips(
    beam: &mut Beam,
    strips: &mut [Strip],
    course: Course<'_>,
    columns: Range<usize>,
    guard: &mut Guard<'_>,
) -> Result<(), NetworkError> {
    let size = beam.rays.len().div_ceil(strips.len());
    strips.iter_mut().for_each(|strip| strip.columns = columns.clone());
    for (Strip { beam: strip, .. }, rays) in strips.iter_mut().zip(beam.rays.chunks(size)) {
        strip.rays.extend(rays);
        strip.tree.branch_off(&beam.tree, strip.rays.iter_mut().map(|ray| &mut ray.from));
    }
    while strips.iter().any(|strip| !strip.columns.is_empty()) {
        cross_side_by_side(strips, course, guard.join());
        guard
            .check(strips.iter_mut().map(|strip| std::mem::take(&mut strip.beam.steps)).sum(), 0)?;
    }
    let mut all = Vec::with_capacity(2 * beam.rays.len());
    for Strip { beam: strip, .. } in strips {
        beam.tree.graft(&strip.tree, strip.rays.iter_mut().map(|ray| &mut ray.from));
        beam.fault = beam.fault.or(strip.fault);
        all.append(&mut strip.rays);
    }
    all.sort_by_key(|ray| (ray.y, ray.ready));
    beam.rays.clear();
    all.into_iter().for_each(|ray| _ = ray.join(&mut beam.rays));
    Ok(())
}

fn cross_side_by_side(strips: &mut [Strip], course: Course<'_>, join: Join) {
    if let [strip] = strips {
        // On this thread's own stack, where no other's writes share its cache lines.
        let Strip { mut beam, mut columns } = std::mem::take(strip);
        while beam.steps < STEPS_IN_A_TURN
            && let Some(x) = columns.next()
        {
            beam.cross_column(course, x);
        }
        beam.tree.keep_only(&mut beam.rays, |ray| &mut ray.from);
        *strip = Strip { beam, columns };
    } else {
        let (lower, upper) = strips.split_at_mut(strips.len() / 2);
        join(&mut || cross_side_by_side(lower, course, join), &mut || {
            cross_side_by_side(upper, course, join)
        });
    }
}
