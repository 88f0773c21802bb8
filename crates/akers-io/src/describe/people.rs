//! From resources, groups and needs back to their fields.

use akers_model::{Operation, Requirement, Resource, Time};

use super::calendars::Calendars;
use super::{Writer, listed};
use crate::format::{Count, LevelFile, NeedFile, ResourceFile};

impl<'a> Writer<'a> {
    pub(super) fn resources(
        self,
        calendars: &mut Calendars<'a>,
    ) -> Result<Option<Vec<ResourceFile>>, String> {
        let mut groups = vec![Vec::new(); self.instance.resources().len()];
        for group in self.instance.groups() {
            group.resources().iter().for_each(|id| groups[id.index()].push(group.name().into()));
        }
        let all = self.instance.resources().iter().zip(groups).map(|(resource, groups)| {
            let (calendar, unavailable) = calendars.of(resource.calendar(), resource.name())?;
            Ok(ResourceFile {
                name: resource.name().into(),
                capacity: Some(Count(resource.capacity())).filter(|capacity| capacity.0 != 1),
                calendar,
                unavailable,
                groups: listed(groups),
                levels: listed(self.levels(resource, calendars)?),
            })
        });
        Ok(listed(all.collect::<Result<Vec<_>, String>>()?))
    }

    fn levels(
        self,
        resource: &'a Resource,
        calendars: &mut Calendars<'a>,
    ) -> Result<Vec<LevelFile>, String> {
        let all = (1..).zip(resource.levels()).map(|(number, level)| {
            let (calendar, None) = calendars.of(level.calendar(), resource.name())? else {
                return Err(format!(
                    "level {number} of \"{}\", whose calendar has holes that are not those of shifts; give it a level for each period",
                    resource.name()
                ));
            };
            Ok(LevelFile {
                capacity: Count(level.capacity()),
                calendar,
                start: self.times.release(level.start()),
                end: (level.end() != Time::NEVER).then(|| self.times.instant(level.end())),
            })
        });
        all.collect()
    }

    /// The groups, unless the resources name them all in this order.
    pub(super) fn group_order(self) -> Option<Vec<String>> {
        let groups = self.instance.groups();
        let firsts = groups.iter().map(|group| group.resources().first());
        let is_implied = firsts.clone().all(|first| first.is_some()) && firsts.is_sorted();
        (!is_implied).then(|| groups.iter().map(|group| group.name().into()).collect())
    }

    /// Those that it has on every machine.
    pub(super) fn own_needs(self, operation: &Operation) -> Option<Vec<NeedFile>> {
        let resources = operation.needs().iter().map(|&need| need.into());
        self.needs(&Vec::from_iter(resources.chain(operation.group_needs().iter().copied())))
    }

    pub(super) fn needs(self, needs: &[Requirement]) -> Option<Vec<NeedFile>> {
        listed(
            needs.iter().map(|need| {
                NeedFile::new(self.instance.supplier_name(need.supplier()), need.units())
            }),
        )
    }
}
