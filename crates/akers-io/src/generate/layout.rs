//! Where a stated number of holes lie.

use akers_model::{Instance, Time};

use super::draws::Draws;
use super::error::GenerateError;

/// Steps to the unit. Decimals keep files short and solvers in whole ticks.
const SCALES: [f64; 7] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];

/// Time that every schedule spans, in the instance's unit.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) start: f64,
    pub(super) length: f64,
}

impl Span {
    /// A lower bound, so that no hole lies beyond the end of the best schedule.
    pub(super) fn of(instance: &Instance) -> Self {
        let mut loads = vec![Time::ZERO; instance.machines().len()];
        let (mut longest, mut total) = (Time::ZERO, Time::ZERO);
        for job in instance.jobs() {
            let mut length = Time::ZERO;
            for operation in job.operations() {
                let durations = operation.alternatives().map(|choice| choice.duration());
                length += durations.min().unwrap_or_default();
                if !operation.has_choice() {
                    loads[operation.machine().index()] += operation.duration();
                }
            }
            longest = longest.max(length);
            total += length;
        }
        let mean = instance.units_of(total) / loads.len().max(1) as f64;
        let start = instance.jobs().iter().map(|job| job.release()).min().unwrap_or_default();
        Self {
            start: instance.units_of(start.max(Time::ZERO)),
            length: instance.units_of(loads.into_iter().fold(longest, Time::max)).max(mean),
        }
    }
}

/// A span in whole steps, split into closed and open ones.
pub(super) struct Layout {
    count: usize,
    scale: f64,
    first: usize,
    closed: usize,
    open: usize,
}

impl Layout {
    /// With the longest step that leaves room for `count` holes, from 1 up, and hits the share.
    pub(super) fn new(span: Span, count: usize, downtime: f64) -> Result<Self, GenerateError> {
        let at = |scale: f64| {
            let (first, last) = (span.start * scale, (span.start + span.length) * scale);
            let total = last.floor() - first.ceil();
            let closed = (total * downtime).round();
            let (first, closed, open) =
                (first.ceil() as usize, closed as usize, (total - closed) as usize);
            // With fewer steps, rounding would miss the share by over 0.005, or by 5% of it.
            let fits = total >= 100.0 && closed >= count.max(10) && open > count;
            fits.then_some(Self { count, scale, first, closed, open })
        };
        SCALES.into_iter().find_map(at).ok_or(GenerateError::NoRoom)
    }

    /// The starts and durations of one machine's holes, with open time before and after each.
    pub(super) fn draw(&self, draws: &mut Draws) -> impl Iterator<Item = (f64, f64)> + use<> {
        let lengths = draws.parts(self.closed, self.count);
        let gaps = draws.parts(self.open, self.count + 1);
        let (mut end, scale) = (self.first, self.scale);
        gaps.into_iter().zip(lengths).map(move |(gap, length)| {
            end += gap + length;
            ((end - length) as f64 / scale, length as f64 / scale)
        })
    }
}
