//! The two-job plane as SVG, with axes in proportion to the durations, as in the paper's section 3.

mod axes;
mod obstacles;
mod path;
mod ruler;
mod vertices;

use akers_model::{Job, Schedule, Time};
use akers_network::{Axis, Network, Plane};

use crate::legend;
use crate::marks::Mark;
use crate::plane::axis_name;
use crate::svg::{LINE, MARGIN, Svg};
use crate::words::subtitle;
use ruler::Ruler;

/// The plane of the classical or the temporized method. Both axes have one scale, so a path runs at
/// 45° while both jobs work. [`plane`](crate::plane()) draws the unit cells of the improved method.
///
/// ```
/// use akers_model::{Calendar, Instance, Job, Operation, check};
/// use akers_network::{Limits, Network, Plane};
/// use akers_render::ProportionalPlane;
///
/// let mut shop = Instance::builder("one saw");
/// let saw = shop.machine("Saw", Calendar::default());
/// shop.job(Job::new("Shelf", [Operation::new(saw, 2)]));
/// shop.job(Job::new("Table", [Operation::new(saw, 5)]));
/// let instance = shop.build()?;
///
/// let plane = Plane::new(&instance)?;
/// let network = Network::classical(&plane, Limits::default())?;
/// let schedule = network.schedule(network.finishes()[0]).unwrap();
/// assert_eq!(check(&instance, &schedule), []);
/// let svg = ProportionalPlane::classical(&plane, &schedule).network(Some(&network)).to_svg();
/// assert!(svg.contains("Saw (5)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ProportionalPlane<'a> {
    plane: &'a Plane<'a>,
    schedule: &'a Schedule,
    network: Option<&'a Network<'a>>,
    is_classical: bool,
}

impl<'a> ProportionalPlane<'a> {
    /// The plane of section 3.1, with the path of `schedule`, a schedule of the plane's jobs. The axis
    /// of the job that is released later starts with the time between the two releases.
    pub fn classical(plane: &'a Plane<'a>, schedule: &'a Schedule) -> Self {
        Self { plane, schedule, network: None, is_classical: true }
    }

    /// The plane of section 3.2. A release takes no room on an axis: it stops a job, as a hole does.
    pub fn temporized(plane: &'a Plane<'a>, schedule: &'a Schedule) -> Self {
        Self { is_classical: false, ..Self::classical(plane, schedule) }
    }

    /// Shows the vertices and arcs of the network that the same method has built for this plane.
    pub fn network(self, network: Option<&'a Network<'a>>) -> Self {
        Self { network, ..self }
    }

    /// The picture.
    #[must_use]
    pub fn to_svg(&self) -> String {
        let (plane, instance) = (self.plane, self.plane.instance());
        let rulers = self.rulers();
        // A date needs more room than a number.
        let per_interval = if instance.clock().is_some() { 160.0 } else { 108.0 };
        let [columns, rows] = plane.size();
        let side = (columns.max(rows) as f64 * per_interval).clamp(400.0, 1100.0);
        let longest = rulers[0].length().max(rulers[1].length());
        let scale = if longest > 0.0 { side / longest } else { 1.0 };
        let mut frame = Frame { plane, rulers, scale, left: 0.0, bottom: 0.0 };
        let labels = axes::Labels::new(&frame);
        frame.left = MARGIN + labels.width();
        let dots = self.network.map(|network| vertices::Dots::new(&frame, network));
        let right = dots.as_ref().map_or(0.0, vertices::Dots::widest_date).max(labels.overhang());
        let width = (frame.left + frame.pixels(0) + right + MARGIN).max(520.0);

        let mut svg = Svg::default();
        let method = if self.is_classical { "classical" } else { "temporized" };
        let subtitle = format!("{}; {method} method", subtitle(instance, self.schedule));
        let mut top = svg.heading(instance.name(), &subtitle, width);
        if let Some(job) = plane.job(Axis::Y) {
            top = axis_name(&mut svg, &format!("↑ {}", job.name()), top, width);
        }
        frame.bottom = top + LINE + 8.0 + frame.pixels(1);
        let mut entries = obstacles::draw(&mut svg, &frame, self.network);
        let below = labels.draw(&mut svg, &frame);
        entries.extend(self.network.map(|network| vertices::arcs(&mut svg, &frame, network)));
        path::draw(&mut svg, &frame, self.schedule);
        entries.push((Some(Mark::Path), "path of the schedule".into()));
        match dots {
            Some(dots) => entries.extend(dots.draw(&mut svg, &frame)),
            None => entries.push((None, "the network is left out".into())),
        }
        let name = format!("→ {}", plane.job(Axis::X).map_or("", Job::name));
        let below = axis_name(&mut svg, &name, below + 4.0, width);
        let end = legend::draw(&mut svg, &entries, below + 10.0, width);
        svg.finish(&format!("Plane of {}, {method} method", instance.name()), width, end + MARGIN)
    }

    fn rulers(&self) -> [Ruler; 2] {
        let axes = [Axis::X, Axis::Y];
        let releases = axes.map(|axis| {
            let job = self.plane.job(axis).filter(|_| self.is_classical)?;
            Some(job.release().max(job.operations().first()?.release()))
        });
        // Nothing happens before the first release, however late that is.
        let first = releases.into_iter().flatten().min().unwrap_or(Time::ZERO);
        axes.map(|axis| {
            Ruler::new(self.plane, axis, (first, releases[axis as usize].unwrap_or(first)))
        })
    }
}

/// A line of the legend.
type Entry = (Option<Mark>, String);

/// Where the plane lies on the page.
struct Frame<'a> {
    plane: &'a Plane<'a>,
    rulers: [Ruler; 2],
    /// Pixels for each unit of time.
    scale: f64,
    left: f64,
    bottom: f64,
}

impl Frame<'_> {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.left + x * self.scale, self.bottom - y * self.scale]
    }

    /// The lower left corner of a cell, on the page.
    fn corner(&self, cell: [usize; 2]) -> [f64; 2] {
        self.at([0, 1].map(|axis| self.rulers[axis].line(cell[axis])))
    }

    fn pixels(&self, axis: usize) -> f64 {
        self.rulers[axis].length() * self.scale
    }
}
