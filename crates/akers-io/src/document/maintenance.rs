//! From the maintenance of a file to the tasks of the instance.

use akers_model::{InstanceBuilder, MachineId, Maintenance, Supplier, Time};
use jiff::Span;

use super::invalid::{Invalid, Locate};
use super::machines::Machines;
use super::resources::Suppliers;
use super::scale::Scale;
use super::sums::Sums;
use crate::dates::BareDate::{EndOfDay, StartOfDay};
use crate::format::{InstanceFile, MaintenanceFile};
use crate::locate::Step::{self, Field, Item};

/// A few lines can repeat a task very often, and on very many machines.
const MOST_TASKS: usize = 1_000_000;
const DAY: f64 = 86_400.0;

/// Each entry of a file, with the position of its machine and the way to it.
pub(super) fn entries(
    file: &InstanceFile,
) -> impl Iterator<Item = (usize, [Step; 4], &MaintenanceFile)> {
    file.machines.iter().flatten().enumerate().flat_map(|(machine, fields)| {
        let path =
            move |index| [Field("machines"), Item(machine), Field("maintenance"), Item(index)];
        let entries = fields.maintenance.iter().flatten().enumerate();
        entries.map(move |(index, entry)| (machine, path(index), entry))
    })
}

/// What turns entries into tasks.
pub(super) struct Reader<'a> {
    pub(super) scale: Scale<'a>,
    pub(super) sums: &'a Sums,
    pub(super) machines: &'a Machines<'a>,
    pub(super) suppliers: &'a Suppliers<'a>,
}

impl Reader<'_> {
    /// Returns for each task the position of its entry.
    pub(super) fn add_all(
        &self,
        file: &InstanceFile,
        shop: &mut InstanceBuilder,
    ) -> Result<Vec<usize>, Invalid> {
        let (listed, mut all) = (file.machines.as_deref().unwrap_or_default(), Vec::new());
        for (entry, (machine, path, fields)) in entries(file).enumerate() {
            let position = fields.position.map_or(u64::MAX, |position| position.0.into());
            for machine in listed[machine].names().filter_map(|name| self.machines.id(&name)) {
                let tasks = self.tasks(fields, machine, MOST_TASKS - all.len()).under(&path)?;
                all.extend(tasks.into_iter().map(|task| (position, entry, task)));
            }
        }
        all.sort_by_key(|&(position, ..)| position);
        let entries = all.iter().map(|&(_, entry, _)| entry).collect();
        all.into_iter().for_each(|(.., task)| _ = shop.maintenance(task));
        Ok(entries)
    }

    fn tasks(
        &self,
        fields: &MaintenanceFile,
        machine: MachineId,
        room: usize,
    ) -> Result<Vec<Maintenance>, Invalid> {
        let Self { scale, sums, .. } = self;
        let MaintenanceFile {
            name,
            duration,
            release,
            deadline: written,
            interruption,
            needs,
            every: _,
            until: _,
            family,
            position: _,
        } = fields;
        if name.trim().is_empty() {
            return Err("maintenance needs a name".to_owned()).in_field("name");
        }
        let duration = scale.length(duration, "duration").in_field("duration")?;
        let release = release.as_ref().map(|release| scale.instant(release, "release", StartOfDay));
        let stated = release.transpose().in_field("release")?;
        let release = stated.unwrap_or_default();
        let deadline = scale.limit(Some(written), "deadline", EndOfDay).in_field("deadline")?;
        let deadline = deadline
            .ok_or_else(|| "maintenance needs a real deadline, or it would never be due".to_owned())
            .in_field("deadline")?;
        let who = || format!("the maintenance \"{name}\" needs");
        let needs = self.suppliers.needs(needs.as_deref(), &who).in_field("needs")?;
        let task = |name: String, [release, deadline]: [Time; 2]| {
            let task = Maintenance::new(name, machine, duration, deadline)
                .with_release(release.max(Time::ZERO));
            let task = interruption.iter().fold(task, |task, kind| task.with_interruption(kind.0));
            needs.iter().fold(task, |task, &(supplier, units)| match supplier {
                Supplier::Resource(id) => task.with_need(id, units),
                Supplier::Group(id) => task.with_group_need(id, units),
                _ => task,
            })
        };
        let too_many =
            || format!("this makes more tasks of maintenance than the limit of {MOST_TASKS}");
        let Some((every, until)) = self.repeat(fields)? else {
            return if room > 0 {
                Ok(vec![
                    family
                        .iter()
                        .fold(task(name.clone(), [release, deadline]), Maintenance::with_family),
                ])
            } else {
                Err(too_many().into())
            };
        };
        // The origin has moved past the first deadline, so each window opens as the one before it closes.
        let is_rolling = stated.is_none() && deadline <= release;
        let release = if is_rolling { deadline - every } else { release };
        if deadline <= release {
            let cause = "the first window closes before it opens, and so would every repeat; give a release before the deadline";
            return Err(cause.to_owned()).in_field("deadline");
        }
        // Whoever writes dates and whole days means the same hours after the clocks have changed.
        let days = Some(every.as_f64() / DAY)
            .filter(|days| days.fract() == 0.0 && written.number().is_err());
        let later = |date: Time, count: u32| {
            let by_wall_clock = scale.clock.zip(days).and_then(|(clock, days)| {
                let span = Span::new().try_days((days * f64::from(count)) as i64).ok()?;
                Some(clock.time_of(clock.date_of(date)?.checked_add(span).ok()?.timestamp()))
            });
            by_wall_clock
                .filter(|_| count > 0)
                .unwrap_or_else(|| sums.of(date, count.into(), every))
        };
        if (until - release).as_f64() / every.as_f64() > room as f64 {
            return Err(too_many()).in_field("until");
        }
        let windows = (0..room as u32)
            .map(|index| (index + 1, [release, deadline].map(|date| later(date, index))));
        // Windows that have closed by the origin play no part, but keep their numbers.
        let windows = windows
            .take_while(|(_, [release, _])| *release < until)
            .filter(|(_, [_, deadline])| *deadline > Time::ZERO);
        Ok(windows
            .map(|(number, window)| {
                task(format!("{name} {number}"), window)
                    .with_family(family.as_ref().unwrap_or(name))
            })
            .collect())
    }

    /// The period, and the date before which the last window opens.
    fn repeat(&self, fields: &MaintenanceFile) -> Result<Option<(Time, Time)>, Invalid> {
        let every = fields.every.as_ref().map(|every| self.scale.length(every, "period"));
        let until =
            self.scale.limit(fields.until.as_ref(), "until", StartOfDay).in_field("until")?;
        let (field, cause) = match (every.transpose().in_field("every")?, until) {
            (None, None) => return Ok(None),
            (Some(every), _) if every == Time::ZERO => {
                ("every", "the period must be longer than zero")
            }
            (Some(every), Some(until)) => return Ok(Some((every, until))),
            (Some(_), None) => (
                "every",
                "each repeat of maintenance is a task to place, so they must end; add until",
            ),
            (None, Some(_)) => (
                "until",
                "until ends the repeats of maintenance, and this has no every; for the end of its window, write deadline",
            ),
        };
        Err(cause.to_owned()).in_field(field)
    }
}
