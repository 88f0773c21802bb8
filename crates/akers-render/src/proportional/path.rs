//! The path of a schedule through a plane in proportion.

use akers_model::{OperationId, Schedule, Time};
use akers_network::{Axis, Interval};

use super::Frame;
use crate::marks::Mark;
use crate::svg::{Px, Svg};

/// Bends closer than this many pixels are one, which bounds the path's size whatever its pauses.
const LEAST_STEP: f64 = 0.25;

/// A period in which a job moves along its axis, and the distances between which it does.
struct Run {
    period: (Time, Time),
    from: f64,
    to: f64,
}

pub(super) fn draw(svg: &mut Svg, frame: &Frame<'_>, schedule: &Schedule) {
    let runs = [Axis::X, Axis::Y].map(|axis| runs(frame, schedule, axis));
    let mut events: Vec<_> =
        runs.iter().flatten().flat_map(|run| [run.period.0, run.period.1]).collect();
    events.sort_unstable();
    let mut points = vec![frame.at([0.0; 2])];
    for time in events {
        let [x, y] = frame.at(runs.each_ref().map(|runs| distance(runs, time)));
        let [last_x, last_y] = points[points.len() - 1];
        if (x - last_x) + (last_y - y) >= LEAST_STEP {
            points.push([x, y]);
        }
    }
    let points: Vec<_> = points.iter().map(|&[x, y]| format!("{},{}", Px(x), Px(y))).collect();
    svg.raw(format_args!(
        r#"<polyline points="{}" fill="none" stroke="{}" stroke-width="2.5" stroke-linejoin="round"/>"#,
        points.join(" "),
        Mark::PATH_COLOUR
    ));
}

fn distance(runs: &[Run], time: Time) -> f64 {
    let started = &runs[..runs.partition_point(|run| run.period.0 <= time)];
    started.last().map_or(0.0, |run| run.to.min(run.from + (time - run.period.0).as_f64()))
}

fn runs(frame: &Frame<'_>, schedule: &Schedule, axis: Axis) -> Vec<Run> {
    let ruler = &frame.rulers[axis as usize];
    let placed = |index| schedule.placement(OperationId::new(axis as usize, index));
    let mut runs = vec![Run { period: ruler.lead, from: 0.0, to: ruler.line(0) }];
    for (index, interval) in frame.plane.intervals(axis).enumerate() {
        let (mut from, end) = (ruler.line(index), ruler.line(index + 1));
        let mut run = |period: (Time, Time)| {
            let to = end.min(from + (period.1 - period.0).as_f64());
            runs.push(Run { period, from: std::mem::replace(&mut from, to), to });
        };
        match interval {
            Interval::Operation(operation) => {
                placed(operation).into_iter().flat_map(|placed| placed.pieces()).for_each(run);
            }
            Interval::Wait(operation) => {
                let wait = ruler.sums[index + 1] - ruler.sums[index];
                placed(operation).inspect(|placed| run((placed.end(), placed.end() + wait)));
            }
            _ => {}
        }
    }
    runs
}
