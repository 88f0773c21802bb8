//! Naming the part of an instance that a file has not kept.

use akers_model::Instance;

use crate::document::Invalid;
use crate::format::InstanceFile;
use crate::locate::Step::{Field, Item};

/// The first part of `own` that `read` has otherwise.
pub(super) fn between(own: &Instance, read: &Instance) -> String {
    fn first<T: PartialEq>(
        own: &[T],
        read: &[T],
        name: impl Fn(usize, &T) -> String,
    ) -> Option<String> {
        let mut parts = own.iter().enumerate();
        parts
            .find(|&(index, part)| read.get(index) != Some(part))
            .map(|(index, part)| name(index, part))
    }
    let part = (own.clock() != read.clock())
        .then(|| "the clock".into())
        .or_else(|| {
            first(own.machines(), read.machines(), |_, one| {
                format!("the calendar of \"{}\"", one.name())
            })
        })
        .or_else(|| {
            first(own.resources(), read.resources(), |_, one| {
                format!("the calendar of \"{}\"", one.name())
            })
        })
        .or_else(|| {
            first(own.setups(), read.setups(), |_, one| format!("the set-ups \"{}\"", one.name()))
        })
        .or_else(|| {
            first(own.maintenance(), read.maintenance(), |task, _| own.maintenance_label(task))
        })
        .or_else(|| first(own.jobs(), read.jobs(), |_, one| format!("the job \"{}\"", one.name())));
    format!("{} exactly", part.unwrap_or_else(|| "the instance".into()))
}

/// The part that the reader has refused, and why.
pub(super) fn refused(file: &InstanceFile, Invalid { path, cause }: &Invalid) -> String {
    let named = |what: &str, name: Option<&String>| {
        format!("the {what} \"{}\"", name.map_or("", |name| name))
    };
    let part = match path[..] {
        [Field("jobs"), Item(index), ..] => named("job", file.jobs[index].name.as_ref()),
        [Field("machines"), Item(index), ..] => {
            named("machine", file.machines.as_ref().map(|all| &all[index].name))
        }
        [Field("resources"), Item(index), ..] => {
            named("resource", file.resources.as_ref().map(|all| &all[index].name))
        }
        [Field("setups"), Item(index), ..] => {
            named("set-ups", file.setups.as_ref().map(|all| &all[index].name))
        }
        [Field("calendars"), ..] => "one of the shifts".into(),
        [Field(field), ..] => format!("the {field}"),
        _ => "the instance".into(),
    };
    format!("{part}: {cause}")
}
