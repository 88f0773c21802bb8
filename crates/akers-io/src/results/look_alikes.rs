//! Telling apart jobs whose names look the same in a cell, such as `=x` and `'=x`, or two blank ones.

use std::collections::{HashMap, HashSet};

use akers_model::{Instance, OperationId, printable};

use super::entry::Entry;
use super::names::stands_for;
use super::table::inert;
use crate::format::Quantity;

/// Gives each entry whose cell may stand for another job the name of its own job. Rows that read the
/// same go to the jobs in their order, as they are written, unless the machine tells otherwise.
pub(super) fn restore_names(instance: &Instance, entries: &mut [Entry]) {
    let jobs = instance.jobs();
    let mut by_cell = HashMap::<String, Vec<usize>>::new();
    for (index, name) in jobs.iter().map(|job| job.name()).enumerate() {
        let (in_csv, shown) = (inert(name), printable(name));
        let forms = HashSet::from([&*in_csv, &*shown, shown.trim()]);
        for form in forms.into_iter().filter(|&form| form != name) {
            by_cell.entry(form.into()).or_default().push(index);
        }
    }
    if by_cell.is_empty() {
        return;
    }
    let written: HashSet<_> = entries.iter().map(|entry| entry.job.to_string()).collect();
    // A job that the file calls by its very name is not also there under another.
    by_cell.values_mut().for_each(|own| own.retain(|&job| !written.contains(jobs[job].name())));
    for (index, job) in jobs.iter().enumerate() {
        if let Some(own) = by_cell.get_mut(job.name()) {
            own.insert(own.partition_point(|&other| other < index), index);
        }
    }
    let mut seen = HashSet::new();
    for entry in entries {
        let Some(own) = by_cell.get(&entry.job.to_string()) else { continue };
        let step = (entry.operation.plain("operation").unwrap_or(0.0) as usize).saturating_sub(1);
        let machine = entry.machine.as_ref().map(ToString::to_string);
        let fit = |&&job: &&usize| {
            let id = OperationId::new(job, step);
            let operation = instance.operation(id).filter(|_| !seen.contains(&id));
            let is_on_machine = operation.zip(machine.as_ref()).is_some_and(|(operation, said)| {
                let mut machines = operation.alternatives().map(|own| own.machine());
                machines.any(|machine| stands_for(said, instance.machine(machine).name()))
            });
            (operation.is_none(), !is_on_machine)
        };
        if let Some(&job) = own.iter().min_by_key(fit) {
            seen.insert(OperationId::new(job, step));
            entry.job = Quantity::Text(jobs[job].name().into());
        }
    }
}
