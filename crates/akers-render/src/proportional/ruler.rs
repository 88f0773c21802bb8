//! Distances along one axis of a plane in proportion.

use akers_model::Time;
use akers_network::{Axis, Interval, Plane};

pub(super) struct Ruler {
    /// The time that the axis covers before its first interval.
    pub(super) lead: (Time, Time),
    /// The length of all intervals before each line of the grid.
    pub(super) sums: Vec<Time>,
}

impl Ruler {
    pub(super) fn new(plane: &Plane<'_>, axis: Axis, lead: (Time, Time)) -> Self {
        let operations = plane.job(axis).map_or(&[][..], |job| job.operations());
        let mut sums = vec![Time::ZERO];
        for (index, interval) in plane.intervals(axis).enumerate() {
            let length = match interval {
                Interval::Operation(operation) => operations[operation].duration(),
                Interval::Wait(operation) => operations[operation].wait(),
                _ => Time::ZERO,
            };
            sums.push(sums[index] + length);
        }
        Self { lead, sums }
    }

    /// How far from the origin the interval `index` starts. Past the last one, the axis ends.
    pub(super) fn line(&self, index: usize) -> f64 {
        (self.lead.1 - self.lead.0).as_f64() + self.sums[index.min(self.sums.len() - 1)].as_f64()
    }

    /// The same for a coordinate of the unit plane, which may lie within an interval.
    pub(super) fn distance(&self, unit: f64) -> f64 {
        let (from, to) = (self.line(unit as usize), self.line(unit as usize + 1));
        from + unit.fract() * (to - from)
    }

    pub(super) fn length(&self) -> f64 {
        self.line(self.sums.len())
    }
}
