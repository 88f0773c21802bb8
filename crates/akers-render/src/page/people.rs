//! People and crews for the page's script.

use std::collections::HashMap;

use akers_model::{Analysis, Calendar, Hold, Instance, Operation, Phase, Staff, Supplier};

use super::Page;
use super::data::{used, work};
use super::json::{Object, list, text};
use crate::load::Crew;

/// Adds who does each phase of an operation or a task.
pub(super) fn with_who(
    object: Object,
    instance: &Instance,
    (operation, staff): (&Operation, Option<&Staff>),
) -> Object {
    let keys = [("setUpBy", Phase::Setup), ("preparedBy", Phase::Prepare), ("by", Phase::Work)];
    keys.into_iter().fold(object, |object, (key, phase)| {
        object.maybe(key, instance.display_who(operation, staff, phase).map(|who| text(&who)))
    })
}

/// The resources and groups. One that is a single person at work is among [the people](people) instead.
pub(super) fn resources<'a>(
    instance: &Instance,
    analysis: &Analysis<'_>,
    crews: &'a [Crew<'_>],
    mut number: impl FnMut(&'a Calendar) -> usize,
) -> String {
    let is_group = |crew: &Crew<'_>| matches!(crew.supplier, Supplier::Group(_));
    let shown =
        crews.iter().filter(|crew| is_group(crew) || crew.units != 1 || crew.periods.is_empty());
    list(shown.map(|crew| {
        let periods = crew.periods.iter();
        let load =
            periods.map(|one| format!("[{},{},{},{}]", one.span.0, one.span.1, one.held, one.of));
        let object = Object::default()
            .with("name", text(crew.name))
            .with("calendar", number(&crew.calendar));
        used(object, analysis.usage_of(instance.members_of(crew.supplier)))
            .with("capacity", crew.units)
            .with("load", list(load))
    }))
}

/// All who have a list of their own.
pub(super) fn people<'a>(
    &Page { instance, schedule, .. }: &Page<'a>,
    analysis: &Analysis<'_>,
    holds: &[Hold],
    mut number: impl FnMut(&'a Calendar) -> usize,
) -> Option<String> {
    holds.first()?;
    let operations: HashMap<_, _> = instance.operations_left().map(|(id, _)| id).zip(0..).collect();
    let tasks: HashMap<_, _> = instance.maintenance_left().map(|(task, _)| task).zip(0..).collect();
    let turn = |hold: &Hold| {
        let phase = match hold.phase {
            Phase::Setup => Some(text("set-up")),
            Phase::Prepare => Some(text("prepare")),
            _ => None,
        };
        work(&hold.at_work(instance, schedule))
            .maybe("operation", operations.get(&hold.operation))
            .maybe("task", hold.maintenance().and_then(|task| tasks.get(&task)))
            .maybe("phase", phase)
    };
    let all = holds.chunk_by(|a, b| a.member == b.member).map(|own| (own[0].member, own));
    let all = all.filter(|&(member, _)| instance.has_own_list(member));
    Some(list(all.map(|(member, own)| {
        let object = Object::default()
            .with("name", text(&instance.member_name(member)))
            .with("calendar", number(instance.member_calendar(member)));
        used(object, analysis.usage_of([member]))
            .with("capacity", instance.member_capacity(member))
            .with("turns", list(own.iter().map(turn)))
    })))
}
