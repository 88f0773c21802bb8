//! The two-job plane as SVG, in the unit representation of the paper's Figure 4.

use std::collections::BTreeMap;
use std::fmt::Write;

use akers_model::{Instance, Job, OperationId, Schedule, Time};
use akers_network::{Axis, Interval, Network, Obstacle, Plane, Vertex, VertexKind};

use crate::axis::round_step;
use crate::legend;
use crate::marks::Mark;
use crate::svg::{Anchor, FAINT, FONT, INK, LINE, MARGIN, Px, Svg};
use crate::words::{subtitle, widest, width, wrapped};

/// In smaller cells there is no room for names and dates.
const SMALLEST_LABELLED_CELL: f64 = 34.0;
/// In a larger plane only the obstacles that the network meets are drawn.
pub(crate) const MOST_CELLS: usize = 2_000_000;

/// The plane of a network with its obstacles and dated vertices, and the path of `schedule`, a
/// schedule of the plane's jobs. The path bends wherever an operation ends.
pub fn plane(network: &Network<'_>, schedule: &Schedule) -> String {
    let plane = network.plane();
    let size = plane.size();
    // A date needs more room than a number.
    let largest_cell = if plane.instance().clock().is_some() { 128.0 } else { 96.0 };
    let longest = size[0].max(size[1]) as f64;
    let cell = if longest <= 40.0 {
        (640.0 / longest).clamp(SMALLEST_LABELLED_CELL + 4.0, largest_cell).floor()
    } else {
        1100.0 / longest
    };
    let row_labels = operation_labels(plane, Axis::Y, cell, 200.0);
    let left = MARGIN
        + 8.0
        + row_labels
            .iter()
            .map(|lines| widest(lines, FONT))
            .fold(width(&size[1].to_string(), FONT), f64::max);
    let dates = network
        .graph()
        .node_weights()
        .map(|vertex| width(&plane.instance().display_instant(vertex.date()).to_string(), FONT));
    let right = if cell >= SMALLEST_LABELLED_CELL { dates.fold(0.0, f64::max) + 8.0 } else { 24.0 };
    let full_width = (left + size[0] as f64 * cell + right + MARGIN).max(520.0);

    let mut svg = Svg::default();
    let mut top =
        svg.heading(plane.instance().name(), &subtitle(plane.instance(), schedule), full_width);
    if let Some(job) = plane.job(Axis::Y) {
        top = axis_name(&mut svg, &format!("↑ {}", job.name()), top, full_width) + LINE + 4.0;
    }
    let mut picture = Picture { svg, plane, cell, left, bottom: top + size[1] as f64 * cell };
    let mut entries = picture.obstacles(network);
    let below = picture.axes(&row_labels);
    picture.path(schedule);
    picture.vertices(network);

    let mut svg = picture.svg;
    let below = axis_name(
        &mut svg,
        &format!("→ {}", plane.job(Axis::X).map_or("", Job::name)),
        below + 4.0,
        full_width,
    );
    entries.extend([
        (Some(Mark::Vertex), "vertex, with its earliest date".to_owned()),
        (Some(Mark::Path), "path of the schedule".to_owned()),
    ]);
    let end = legend::draw(&mut svg, &entries, below + 10.0, full_width);
    svg.finish(&format!("Plane of {}", plane.instance().name()), full_width, end + MARGIN)
}

pub(crate) fn axis_name(svg: &mut Svg, name: &str, top: f64, width: f64) -> f64 {
    let lines = wrapped(name, FONT, width - 2.0 * MARGIN);
    let height = lines.len() as f64 * LINE;
    svg.lines([MARGIN, top + height / 2.0], Anchor::Start, &lines);
    top + height
}

/// Each operation's machine and duration, or nothing if some would not fit beside their cell.
fn operation_labels(plane: &Plane<'_>, axis: Axis, cell: f64, room: f64) -> Vec<Vec<String>> {
    let (instance, Some(job)) =
        (plane.instance(), plane.job(axis).filter(|_| cell >= SMALLEST_LABELLED_CELL))
    else {
        return Vec::new();
    };
    let label = |interval| interval_label(instance, job, interval);
    let labels: Vec<_> =
        plane.intervals(axis).map(|interval| wrapped(&label(interval), FONT, room)).collect();
    let most_lines = if axis == Axis::X { 5 } else { (cell / LINE) as usize };
    if labels.iter().all(|lines| lines.len() <= most_lines) { labels } else { Vec::new() }
}

pub(crate) fn interval_label(instance: &Instance, job: &Job, interval: Interval) -> String {
    match interval {
        Interval::Operation(index) => {
            let operation = &job.operations()[index];
            format!(
                "{} ({})",
                instance.machine_of(operation).name(),
                instance.display_length(operation.duration())
            )
        }
        Interval::Wait(index) => {
            format!("wait ({})", instance.display_length(job.operations()[index].wait()))
        }
        _ => String::new(),
    }
}

/// The cell of the obstacle whose corner this is.
pub(crate) fn obstacle_met(vertex: &Vertex) -> Option<[usize; 2]> {
    match (vertex.kind(), vertex.position()) {
        (VertexKind::SouthEast, [x, y]) => Some([x - 1, y]),
        (VertexKind::NorthWest, [x, y]) => Some([x, y - 1]),
        _ => None,
    }
}

struct Picture<'a> {
    svg: Svg,
    plane: &'a Plane<'a>,
    cell: f64,
    left: f64,
    bottom: f64,
}

impl Picture<'_> {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.left + x * self.cell, self.bottom - y * self.cell]
    }

    /// Returns their entries for the legend.
    fn obstacles(&mut self, network: &Network<'_>) -> Vec<(Option<Mark>, String)> {
        let [columns, rows] = self.plane.size();
        let cells: Box<dyn Iterator<Item = [usize; 2]>> = if columns * rows <= MOST_CELLS {
            Box::new((0..columns).flat_map(|x| (0..rows).map(move |y| [x, y])))
        } else {
            Box::new(network.graph().node_weights().filter_map(obstacle_met))
        };
        // One path in the plane's own units keeps a hundred thousand obstacles small.
        let mut outlines = [String::new(), String::new()];
        for [x, y] in cells {
            if let Some(obstacle) = self.plane.obstacle(x, y) {
                _ = write!(
                    outlines[usize::from(obstacle != Obstacle::Machine)],
                    "M{x} {y}h1v1h-1z"
                );
            }
        }
        let frame = format!(
            "matrix({0:.5} 0 0 -{0:.5} {1} {2})",
            self.cell,
            Px(self.left),
            Px(self.bottom)
        );
        let kinds =
            [(Mark::MachineConflict, "same machine"), (Mark::Precedence, "barred by a precedence")];
        let drawn = kinds.into_iter().zip(outlines).filter(|(_, outline)| !outline.is_empty()).map(
            |((mark, meaning), outline)| {
                self.svg.raw(format_args!(
                    r#"<path transform="{frame}" fill="{}" d="{outline}"/>"#,
                    mark.fill()
                ));
                (Some(mark), meaning.to_owned())
            },
        );
        drawn.collect()
    }

    /// Draws the grid and labels it. Returns the height at which the labels end.
    fn axes(&mut self, row_labels: &[Vec<String>]) -> f64 {
        let size = self.plane.size();
        let far = size.map(|count| count as f64);
        let column_labels = operation_labels(self.plane, Axis::X, self.cell, self.cell - 2.0);
        let room = width(&size[0].max(size[1]).to_string(), FONT) + 14.0;
        let step = round_step(|step| step >= 1.0 && step * self.cell >= room) as usize;
        for x in (0..=size[0]).step_by(step) {
            let [foot, head] = [0.0, far[1]].map(|y| self.at([x as f64, y]));
            self.svg.line(foot, head, FAINT, 1.0);
            if column_labels.is_empty() {
                self.svg.text([foot[0], foot[1] + 26.0], Anchor::Middle, &x.to_string(), "");
            }
        }
        for y in (0..=size[1]).step_by(step) {
            let [start, end] = [0.0, far[0]].map(|x| self.at([x, y as f64]));
            self.svg.line(start, end, FAINT, 1.0);
            if row_labels.is_empty() && y > 0 {
                self.svg.text([start[0] - 8.0, start[1]], Anchor::End, &y.to_string(), "");
            }
        }
        let height = column_labels.iter().map(Vec::len).max().unwrap_or(1) as f64 * LINE;
        for (x, lines) in column_labels.iter().enumerate() {
            self.svg.lines(
                [
                    self.at([x as f64 + 0.5, 0.0])[0],
                    self.bottom + 19.0 + lines.len() as f64 * LINE / 2.0,
                ],
                Anchor::Middle,
                lines,
            );
        }
        for (y, lines) in row_labels.iter().enumerate() {
            self.svg.lines(
                [self.left - 8.0, self.at([0.0, y as f64 + 0.5])[1]],
                Anchor::End,
                lines,
            );
        }
        self.svg.rect(
            [self.left, self.at(far)[1], far[0] * self.cell, far[1] * self.cell],
            format_args!(r#"fill="none" stroke="{INK}""#),
        );
        self.bottom + 19.0 + height
    }

    fn path(&mut self, schedule: &Schedule) {
        let spans = [0, 1].map(|axis| modified_spans(self.plane, schedule, axis));
        let mut events: Vec<_> = spans
            .iter()
            .flatten()
            .flat_map(|&(ready, end)| [ready, end])
            .chain([Time::ZERO])
            .collect();
        events.sort_unstable();
        events.dedup();
        let progress = |spans: &Vec<(Time, Time)>, time: Time| {
            let done = spans.partition_point(|&(_, end)| end <= time);
            done as f64
                + spans.get(done).map_or(0.0, |&(ready, end)| {
                    ((time - ready).as_f64() / (end - ready).as_f64()).max(0.0)
                })
        };
        let points = events
            .into_iter()
            .map(|time| self.at(spans.each_ref().map(|spans| progress(spans, time))));
        let points: Vec<_> = [self.at([0.0; 2])]
            .into_iter()
            .chain(points)
            .map(|[x, y]| format!("{},{}", Px(x), Px(y)))
            .collect();
        let style = format!(
            r#"fill="none" stroke="{}" stroke-width="2.5" stroke-linejoin="round""#,
            Mark::PATH_COLOUR
        );
        self.svg.raw(format_args!(r#"<polyline points="{}" {style}/>"#, points.join(" ")));
    }

    fn vertices(&mut self, network: &Network<'_>) {
        let instance = self.plane.instance();
        let radius = (self.cell / 6.0).clamp(0.7, 3.5);
        // One dot for each spot on the page, from the earliest vertex there.
        let mut spots: BTreeMap<[u64; 2], Vertex> = BTreeMap::new();
        for &vertex in
            network.graph().node_weights().filter(|vertex| vertex.kind() <= VertexKind::Final)
        {
            let spot =
                vertex.position().map(|count| (count as f64 * self.cell / (3.0 * radius)) as u64);
            spots
                .entry(spot)
                .and_modify(|kept| {
                    *kept = std::cmp::min_by_key(*kept, vertex, |vertex| vertex.date())
                })
                .or_insert(vertex);
        }
        let mut taken: Vec<[f64; 3]> = Vec::new();
        for vertex in spots.into_values() {
            let [x, y] = self.at(vertex.position().map(|count| count as f64));
            let date = instance.display_instant(vertex.date()).to_string();
            self.svg.with_details(&[format!("{vertex} at {date}")], |svg| {
                svg.circle([x, y], radius, "")
            });
            // Paths arrive from the lower left and leave to the upper right, so the other two sides are free.
            let length = width(&date, FONT);
            let upper_left = vertex.kind() == VertexKind::NorthWest && x - length - 5.0 > self.left;
            let label = if upper_left {
                [x - length - 5.0, x - 5.0, y - 10.0]
            } else {
                [x + 5.0, x + length + 5.0, y + 10.0]
            };
            let touches = |other: &[f64; 3]| {
                label[0] < other[1] + 2.0
                    && other[0] < label[1] + 2.0
                    && (label[2] - other[2]).abs() < LINE
            };
            if self.cell >= SMALLEST_LABELLED_CELL && !taken.iter().any(touches) {
                let (anchor, x) =
                    if upper_left { (Anchor::End, label[1]) } else { (Anchor::Start, label[0]) };
                self.svg.text(
                    [x, label[2]],
                    anchor,
                    &date,
                    r##"stroke="#fff" stroke-width="3" paint-order="stroke""##,
                );
                taken.push(label);
            }
        }
    }
}

/// When each operation on an axis becomes its job's to do, and when it ends. The difference is the
/// modified processing time: waiting for a hole is inside it, waiting for the other job is not.
fn modified_spans(plane: &Plane<'_>, schedule: &Schedule, axis: usize) -> Vec<(Time, Time)> {
    let spans = [Axis::X, Axis::Y].map(|axis| interval_spans(plane, schedule, axis));
    let end = |axis: usize, index: usize| spans[axis][index].1;
    let (size, other) = (plane.size(), 1 - axis);
    let mut passed = 0;
    let span = |index: usize| {
        let own_turn = index.checked_sub(1).map_or(Time::ZERO, |previous| end(axis, previous));
        let (start, _) = spans[axis][index];
        let mut ready = own_turn;
        while passed < size[other] && end(other, passed) <= start {
            let blocked = if axis == 0 {
                plane.obstacle(index, passed)
            } else {
                plane.obstacle(passed, index)
            };
            if blocked.is_some() {
                ready = ready.max(end(other, passed));
            }
            passed += 1;
        }
        (ready, end(axis, index))
    };
    (0..size[axis]).map(span).collect()
}

/// When each interval along `axis` starts and ends.
fn interval_spans(plane: &Plane<'_>, schedule: &Schedule, axis: Axis) -> Vec<(Time, Time)> {
    let placed = |index| {
        let placement = schedule.placement(OperationId::new(axis as usize, index));
        placement.map(|placement| (placement.start(), placement.end())).unwrap_or_default()
    };
    let span = |interval| match (interval, plane.job(axis)) {
        (Interval::Wait(index), Some(job)) => {
            let (_, end) = placed(index);
            (end, end + job.operations()[index].wait())
        }
        (Interval::Operation(index), _) => placed(index),
        _ => Default::default(),
    };
    plane.intervals(axis).map(span).collect()
}
