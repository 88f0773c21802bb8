//! From the resources of a file, their groups, and what work needs of them, to those of the instance.

use std::collections::HashMap;

use akers_model::{InstanceBuilder, Level, ResourceId, Supplier, Time};

use super::calendars::Calendars;
use super::invalid::{Invalid, Locate};
use super::listed::Listed;
use super::scale::Scale;
use crate::dates::BareDate::StartOfDay;
use crate::format::{InstanceFile, LevelFile, NeedFile, ResourceFile};
use crate::locate::Step::{self, Field, Item};

/// What needs may name.
pub(super) struct Suppliers<'a> {
    listed: Listed<'a, Supplier>,
    /// For each group, the way to where it is first named.
    groups: Vec<Vec<Step>>,
}

impl<'a> Suppliers<'a> {
    pub(super) fn new(
        file: &'a InstanceFile,
        calendars: &Calendars<'_>,
        scale: Scale<'_>,
        shop: &mut InstanceBuilder,
    ) -> Result<Self, Invalid> {
        let mut listed = Listed::new("resource");
        let ordered = file.group_order.iter().flatten().enumerate();
        let mut mentions: Vec<_> = ordered
            .map(|(index, name)| (name, None, vec![Field("group_order"), Item(index)]))
            .collect();
        for (index, fields) in file.resources.iter().flatten().enumerate() {
            let at = [Field("resources"), Item(index)];
            let id = resource(fields, calendars, scale, shop).under(&at)?;
            listed.add(&fields.name, id.into()).in_field("name").under(&at)?;
            for (position, name) in fields.groups.iter().flatten().enumerate() {
                mentions.push((name, Some(id), [at, [Field("groups"), Item(position)]].concat()));
            }
        }
        let (mut positions, mut all) = (HashMap::new(), Vec::new());
        for (name, member, path) in mentions {
            let position = *positions.entry(name).or_insert_with(|| {
                all.push((name, Vec::new(), path));
                all.len() - 1
            });
            all[position].1.extend(member);
        }
        let mut groups = Vec::new();
        for (name, members, path) in all {
            if name.trim().is_empty() {
                return Err("a group needs a name".to_owned()).under(&path);
            }
            let taken = |_| {
                format!("the group \"{name}\" is named like a resource; give it a name of its own")
            };
            listed.add(name, shop.group(name, members).into()).map_err(taken).under(&path)?;
            groups.push(path);
        }
        Ok(Self { listed, groups })
    }

    pub(super) fn get(&self, name: &str) -> Option<Supplier> {
        self.listed.get(name).copied()
    }

    pub(super) fn path_of_group(&self, position: usize) -> Vec<Step> {
        self.groups[position].clone()
    }

    /// What a list of needs names, each with its units. `who` says whose they are, with the verb.
    pub(super) fn needs(
        &self,
        needs: Option<&[NeedFile]>,
        who: &dyn Fn() -> String,
    ) -> Result<Vec<(Supplier, u32)>, Invalid> {
        let unknown = |name: &str| {
            if self.groups.is_empty() {
                self.listed.unknown("resource", name)
            } else {
                let unknown = self.listed.unknown("resource or group", name);
                format!("{} \"{name}\", and nobody is in that: {unknown}", who())
            }
        };
        let need = |(index, (name, units))| {
            Ok((self.get(name).ok_or_else(|| unknown(name)).under(&[Item(index)])?, units))
        };
        needs.into_iter().flatten().map(NeedFile::parts).enumerate().map(need).collect()
    }
}

fn resource(
    ResourceFile { name, capacity, calendar, unavailable, groups: _, levels }: &ResourceFile,
    calendars: &Calendars<'_>,
    scale: Scale<'_>,
    shop: &mut InstanceBuilder,
) -> Result<ResourceId, Invalid> {
    let (capacity, levels) =
        (capacity.map_or(1, |capacity| capacity.0), levels.as_deref().unwrap_or_default());
    if name.trim().is_empty() {
        return Err("a resource needs a name".to_owned()).in_field("name");
    }
    if capacity == 0 && levels.is_empty() {
        return Err("the capacity must be at least 1".to_owned()).in_field("capacity");
    }
    let calendar = calendars.of(calendar.as_deref(), unavailable.as_deref())?;
    let read =
        |(index, fields)| level(fields, calendars, scale).under(&[Field("levels"), Item(index)]);
    let levels: Vec<_> = levels.iter().enumerate().map(read).collect::<Result<_, _>>()?;
    Ok(shop.resource_with_levels(name, capacity, calendar, levels))
}

fn level(
    LevelFile { capacity, calendar, start, end }: &LevelFile,
    calendars: &Calendars<'_>,
    scale: Scale<'_>,
) -> Result<Level, Invalid> {
    let start = start.as_ref().map(|start| scale.instant(start, "start", StartOfDay));
    let start = start.transpose().in_field("start")?;
    let end = scale.limit(end.as_ref(), "end", StartOfDay).in_field("end")?.unwrap_or(Time::NEVER);
    // The model no longer sees this if both lie before the origin.
    if start.is_some_and(|start| end < start) {
        return Err("the level ends before it starts".to_owned()).in_field("end");
    }
    let level = Level::new(capacity.0).during(calendars.of(calendar.as_deref(), None)?);
    Ok(level.between(start.unwrap_or_default(), end))
}
