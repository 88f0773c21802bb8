//! The needs of an instance file, wherever they stand.

use std::collections::BTreeSet;

use crate::format::{InstanceFile, NeedFile};

/// Those that are held while something is set up.
pub(super) fn to_set(file: &InstanceFile) -> impl Iterator<Item = &NeedFile> {
    let operations = file.jobs.iter().flat_map(|job| &job.operations);
    let of_tables = file.setups.iter().flatten().map(|table| &table.needs);
    operations.map(|one| &one.0.prepare_needs).chain(of_tables).flatten().flatten()
}

/// Those of the work itself, and of maintenance.
pub(super) fn to_run(file: &InstanceFile) -> impl Iterator<Item = &NeedFile> {
    let operations = file.jobs.iter().flat_map(|job| &job.operations).flat_map(|one| {
        [&one.0.needs]
            .into_iter()
            .chain(one.0.alternatives.iter().flatten().map(|own| &own.0.needs))
    });
    let tasks = file.machines.iter().flatten().flat_map(|one| one.maintenance.iter().flatten());
    operations.chain(tasks.map(|task| &task.needs)).flatten().flatten()
}

pub(super) fn names(file: &InstanceFile) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    names.extend(to_run(file).chain(to_set(file)).map(|need| need.parts().0));
    names
}

/// The names of its resources and of their groups.
pub(super) fn suppliers(file: &InstanceFile) -> BTreeSet<&str> {
    let resources = file.resources.iter().flatten();
    let own = resources.flat_map(|one| one.groups.iter().flatten().chain([&one.name]));
    own.chain(file.group_order.iter().flatten()).map(String::as_str).collect()
}

/// Has whatever is set up by `old` set up by `new`.
pub(super) fn replace_setters(file: &mut InstanceFile, old: &str, new: &str) {
    let operations = file.jobs.iter_mut().flat_map(|job| &mut job.operations);
    let of_tables = file.setups.iter_mut().flatten().map(|table| &mut table.needs);
    let all = operations.map(|one| &mut one.0.prepare_needs).chain(of_tables).flatten().flatten();
    for need in all.filter(|need| need.parts().0 == old) {
        *need = NeedFile::new(new, need.parts().1);
    }
}
