//! Random holes.

use akers_model::{Instance, Time};

use super::draws::Draws;
use super::error::{GenerateError, MOST, not_a_share};
use super::layout::{Layout, Span};
use crate::Document;
use crate::format::{HoleFile, Keyword, MachineFile};

// The means of `with_random_holes`, which also stand in for what is not stated.
const APART: f64 = 500.0;
const LENGTH: f64 = 50.0;
const DOWNTIME: f64 = 0.1;
const CROSSABLE: f64 = 0.8;

/// What the holes of [`Document::with_holes`] are like.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Holes {
    count: Option<usize>,
    downtime: Option<f64>,
    crossable: Option<f64>,
}

impl Holes {
    /// Sets how many each machine gets, the paper's K. By default, so many that they last about 50.
    pub fn count(self, count: impl Into<Option<usize>>) -> Self {
        Self { count: count.into(), ..self }
    }

    /// Sets the share of the jobs' time that they close; by default 0.1.
    pub fn downtime(self, share: impl Into<Option<f64>>) -> Self {
        Self { downtime: share.into(), ..self }
    }

    /// Sets the share of them that work may pause over; by default 0.8.
    pub fn crossable(self, share: impl Into<Option<f64>>) -> Self {
        Self { crossable: share.into(), ..self }
    }

    /// Finds the faults that depend on no instance.
    ///
    /// # Errors
    ///
    /// If a share is out of range, or holes are to close no time.
    pub fn check(self) -> Result<(), GenerateError> {
        if let Some(share) = self.downtime.filter(|share| !(0.0..1.0).contains(share)) {
            let (range, value) = ("from 0 to less than 1", share.to_string());
            return Err(GenerateError::Share { name: "downtime", range, value });
        }
        if let Some(share) = self.crossable.filter(|share| !(0.0..=1.0).contains(share)) {
            return Err(not_a_share("crossable", share));
        }
        if self.downtime == Some(0.0) && self.count.is_some_and(|count| count > 0) {
            return Err(GenerateError::NoDowntime);
        }
        Ok(())
    }

    pub(super) fn is_stated(self) -> bool {
        self != Self::default()
    }

    /// How many a machine gets where the jobs take `length`; roughly, if nothing is stated.
    pub(super) fn each(self, length: f64) -> usize {
        match (self.count, self.downtime.unwrap_or(DOWNTIME)) {
            (Some(count), _) => count,
            _ if !self.is_stated() => (horizon(length) / APART).ceil() as usize,
            (None, 0.0) => 0,
            (None, downtime) => ((length * downtime / LENGTH).round() as usize).max(1),
        }
    }

    /// `None` if there are to be no holes.
    pub(super) fn layout(
        self,
        span: Span,
        machines: usize,
    ) -> Result<Option<Layout>, GenerateError> {
        let count = self.each(span.length);
        if count.saturating_mul(machines) > MOST {
            return Err(GenerateError::Size);
        }
        (count > 0).then(|| Layout::new(span, count, self.downtime.unwrap_or(DOWNTIME))).transpose()
    }
}

fn horizon(work: f64) -> f64 {
    2.0 * work + 1000.0
}

fn add(machine: &mut MachineFile, start: f64, duration: f64, crossable: bool) {
    machine.unavailable.get_or_insert_default().push(HoleFile {
        start: start.into(),
        duration: Some(duration.into()),
        end: None,
        crossable: (!crossable).then_some(false),
        every: None,
        until: None,
    });
}

impl Document {
    /// Adds such holes to every machine, none touching another. They lie within the time that the
    /// jobs take: from the first release, for the work of the longest job, of the busiest machine
    /// or of the mean machine, whichever is most. No schedule ends sooner.
    ///
    /// If `holes` states nothing, this is [`Document::with_random_holes`].
    ///
    /// ```
    /// use akers_io::{Family, Holes};
    ///
    /// let holes = Holes::default().count(5).downtime(0.2);
    /// let shop = Family::new(2, 10, 3).generate(1)?.with_holes(holes, 1)?.instance()?;
    /// assert_eq!(shop.machines()[0].calendar().holes_after(0.into()).count(), 5);
    /// # Ok::<(), akers_io::GenerateError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the document or `holes` has a fault, or the holes do not fit or are over five million.
    pub fn with_holes(mut self, holes: Holes, seed: u64) -> Result<Self, GenerateError> {
        if !holes.is_stated() {
            return self.with_random_holes(seed);
        }
        holes.check()?;
        let instance = self.instance()?;
        let span = Span::of(&instance);
        let Some(layout) = holes.layout(span, instance.machines().len())? else { return Ok(self) };
        let (count, share) = (holes.each(span.length), holes.crossable.unwrap_or(CROSSABLE));
        // Rounding is carried from machine to machine, so that the shop has the share even if K is 1.
        let crossable_on = |machines: usize| ((machines * count) as f64 * share).round() as usize;
        let (mut places, mut kinds) = (Draws::scrambled(seed, 5), Draws::scrambled(seed, 6));
        for (index, machine) in self.machines_for_holes(&instance).iter_mut().enumerate() {
            let crossable = crossable_on(index + 1) - crossable_on(index);
            for ((start, duration), rank) in layout.draw(&mut places).zip(kinds.shuffled(count)) {
                add(machine, start, duration, rank < crossable);
            }
        }
        Ok(self)
    }

    /// Adds holes to every machine. The first starts between 0 and 500, they last 20 to 80 and lie
    /// 200 to 700 apart, and one in five is not crossable. They go on to 1,000 past twice the
    /// work of the longest job or the busiest machine.
    ///
    /// # Errors
    ///
    /// If the document has a fault, or would get more than five million holes.
    pub fn with_random_holes(mut self, seed: u64) -> Result<Self, GenerateError> {
        let instance = self.instance()?;
        let mut loads = vec![Time::ZERO; instance.machines().len()];
        instance
            .operations()
            .for_each(|(_, operation)| loads[operation.machine().index()] += operation.duration());
        let lengths = instance
            .jobs()
            .iter()
            .map(|job| job.operations().iter().map(|operation| operation.duration()).sum());
        let horizon = horizon(instance.units_of(lengths.chain(loads).max().unwrap_or_default()));
        if horizon / APART * instance.machines().len() as f64 > MOST as f64 {
            return Err(GenerateError::Size);
        }
        let mut draws = Draws::scrambled(seed, 3);
        for machine in self.machines_for_holes(&instance) {
            let mut start = draws.between(0, 500) as f64;
            while start < horizon {
                let (duration, crossable) = (draws.between(20, 80) as f64, draws.between(1, 5) > 1);
                add(machine, start, duration, crossable);
                start += duration + draws.between(200, 700) as f64;
            }
        }
        Ok(self)
    }

    /// The machines, once they are listed and plain numbers have a unit.
    fn machines_for_holes(&mut self, instance: &Instance) -> &mut [MachineFile] {
        if let Some((fields, clock)) = self.0.clock.as_mut().zip(instance.clock()) {
            fields.unit = Some(Keyword(clock.unit()));
        }
        let unlisted = || {
            instance
                .machines()
                .iter()
                .map(|machine| MachineFile {
                    name: machine.name().into(),
                    ..MachineFile::default()
                })
                .collect()
        };
        self.0.machines.get_or_insert_with(unlisted)
    }
}
