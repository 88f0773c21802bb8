//! The movable maintenance of a plane's machines.

use akers_model::{Feature, Placement, Time};

use crate::plane::Step;
use crate::upkeep::{Task, Upkeep};
use crate::{NetworkError, Plane};

impl<'a> Plane<'a> {
    pub(crate) fn with_maintenance(mut self) -> Result<Self, NetworkError> {
        let (instance, is_whole) = (self.ticks().instance(), self.ticks().grid().is_some());
        let lacks = |feature| NetworkError::Unsupported { method: "geometric", feature };
        let mut by_machine = Vec::new();
        for (position, task) in instance.maintenance().iter().enumerate() {
            let (operation, machine) = (task.operation(), task.operation().machine());
            // No set-up precedes a task, and no job of a plane has a machine that needs any.
            match instance.features_of(operation).find(|&feature| feature != Feature::Setups) {
                Some(Feature::Pin) => return Err(lacks("maintenance that has started")),
                Some(other) => return Err(lacks(other.in_words())),
                None => {}
            }
            by_machine.resize_with(instance.machines().len(), Vec::new);
            let (calendar, work) = (instance.machine(machine).calendar(), operation.work());
            let step = Step {
                is_usual: false,
                calendar,
                work,
                release: operation.release(),
                last_start: Time::NEVER,
                machine: machine.index() as u32,
                needs: 0,
            };
            let task = Task { position, step, deadline: task.deadline() };
            by_machine[machine.index()].extend((work.duration() > Time::ZERO).then_some(task));
        }
        let upkeep = |tasks: Vec<_>| {
            if tasks.is_empty() {
                return Ok(None);
            }
            Upkeep::new(tasks, is_whole)?
                .map(Some)
                .ok_or(lacks("so many windows of maintenance that overlap"))
        };
        self.upkeep = by_machine.into_iter().map(upkeep).collect::<Result<_, _>>()?;
        Ok(self)
    }

    pub(crate) fn has_maintenance(&self) -> bool {
        !self.upkeep.is_empty()
    }

    pub(crate) fn refuse_maintenance(&self, method: &'static str) -> Result<(), NetworkError> {
        let refusal = NetworkError::Unsupported { method, feature: "movable maintenance" };
        if self.has_maintenance() { Err(refusal) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn upkeep_of(&self, machine: u32) -> Option<&Upkeep<'a>> {
        self.upkeep.get(machine as usize)?.as_ref()
    }

    /// Whether all tasks can meet their windows, the jobs aside.
    pub(crate) fn can_be_maintained(&self) -> bool {
        let mut tasks = self.ticks().instance().maintenance().iter();
        tasks.all(|task| task.operation().release() <= task.deadline())
            && self.upkeep.iter().flatten().all(Upkeep::is_possible)
    }

    /// Each task as early as these placements of the intervals allow; `None` if they leave no room.
    pub(crate) fn place_maintenance(&self, jobs: &[Vec<Placement>; 2]) -> Option<Vec<Placement>> {
        if !self.has_maintenance() {
            return Some(Vec::new());
        }
        let mut busy = vec![Vec::new(); self.upkeep.len()];
        for (step, placed) in self.steps.iter().flatten().zip(jobs.iter().flatten()) {
            busy.get_mut(step.machine as usize)
                .into_iter()
                .for_each(|spans| spans.push((placed.start(), placed.end())));
        }
        // Those that take no time stay at their releases.
        let releases =
            self.ticks().instance().maintenance().iter().map(|task| task.operation().release());
        let mut placements: Vec<_> =
            releases.map(|release| Placement::new(release, release)).collect();
        for (upkeep, mut busy) in self.upkeep.iter().zip(busy) {
            busy.sort();
            upkeep.iter().try_for_each(|upkeep| upkeep.place(&busy, &mut placements))?;
        }
        Some(placements)
    }
}
