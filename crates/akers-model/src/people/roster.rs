//! The units of a shop, in classes of those that nothing tells apart.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::Supplier;
use crate::{Calendar, Instance, MachineId, Need, ResourceId, Time};

/// A calendar is compared with so many others, to find one that is the same.
const MOST_COMPARED: usize = 256;

/// Someone that work can take: any unit of a resource, or one numbered unit of a resource with levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Member {
    resource: ResourceId,
    number: u32,
}

impl Member {
    /// The unit with this number, from 1, of a resource with levels.
    pub fn numbered(resource: ResourceId, number: u32) -> Self {
        Self { resource, number }
    }

    /// Its resource.
    pub fn resource(self) -> ResourceId {
        self.resource
    }

    /// Its number, if its resource has levels.
    pub fn number(self) -> Option<u32> {
        (self.number > 0).then_some(self.number)
    }
}

impl From<ResourceId> for Member {
    fn from(resource: ResourceId) -> Self {
        Self { resource, number: 0 }
    }
}

/// Members with the same calendar, who can meet the same needs.
#[doc(hidden)]
#[derive(Debug)]
pub struct Class {
    pub members: Vec<Member>,
    pub capacity: u32,
    pub calendar: Calendar,
}

#[derive(Debug, Default)]
pub(crate) struct Roster {
    pub(crate) classes: Vec<Class>,
    pub(crate) class_of: BTreeMap<Member, usize>,
}

/// Numbers calendars, so that those which are the same get one number.
#[derive(Debug, Default)]
struct Numbering(Vec<Calendar>);

impl Numbering {
    fn of(&mut self, calendar: &Calendar) -> usize {
        let mut latest = (0..self.0.len()).rev().take(MOST_COMPARED);
        latest.find(|&known| self.0[known].is_same_as(calendar)).unwrap_or_else(|| {
            self.0.push(calendar.clone());
            self.0.len() - 1
        })
    }
}

impl Roster {
    /// Without people, each resource is a class, at its own position.
    pub(crate) fn of(instance: &Instance) -> Self {
        let mut groups = vec![Vec::new(); instance.resources.len()];
        for (index, group) in
            instance.groups.iter().enumerate().filter(|(_, group)| group.is_needed)
        {
            group.resources.iter().for_each(|id| groups[id.0].push(index));
        }
        let (mut roster, mut calendars, mut known) =
            (Self::default(), Numbering::default(), HashMap::new());
        for (index, (resource, groups)) in instance.resources.iter().zip(&groups).enumerate() {
            let by_name = (resource.is_needed || groups.is_empty()).then_some(index);
            let mut add = |numbers: std::ops::RangeInclusive<u32>,
                           each: u32,
                           calendar: &Calendar| {
                let class =
                    *known.entry((by_name, groups, calendars.of(calendar))).or_insert_with(|| {
                        roster.classes.push(Class {
                            members: Vec::new(),
                            capacity: 0,
                            calendar: calendar.clone(),
                        });
                        roster.classes.len() - 1
                    });
                for member in numbers.map(|number| Member::numbered(ResourceId(index), number)) {
                    let own = &mut roster.classes[class];
                    own.members.push(member);
                    own.capacity = own.capacity.saturating_add(each);
                    roster.class_of.insert(member, class);
                }
            };
            if resource.levels.is_empty() {
                add(0..=0, resource.capacity, &resource.calendar);
                continue;
            }
            resource.bands().iter().fold(0, |below, (top, calendar)| {
                add(below + 1..=*top, 1, calendar);
                *top
            });
        }
        roster
    }

    /// How many units of each class these take, by rising class.
    pub(crate) fn tally(&self, uses: &[Vec<Member>]) -> Vec<(usize, u32)> {
        let mut counts = BTreeMap::new();
        let classes = uses.iter().flatten().filter_map(|member| self.class_of.get(member));
        classes.for_each(|&class| *counts.entry(class).or_default() += 1);
        counts.into_iter().collect()
    }
}

/// The calendars of people who work together or in relays, each worked out once.
#[derive(Debug)]
pub(crate) struct Joint<'a> {
    pub(crate) instance: &'a Instance,
    all: Numbering,
    of_classes: HashMap<usize, usize>,
    of_machines: HashMap<MachineId, usize>,
    /// By whether any of the parts will do, and their numbers.
    made: HashMap<(bool, Vec<usize>), usize>,
}

impl<'a> Joint<'a> {
    /// The number of the calendar that is always open.
    pub(crate) const OPEN: usize = 0;

    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (of_classes, of_machines, made) = Default::default();
        Self { instance, all: Numbering(vec![Calendar::default()]), of_classes, of_machines, made }
    }

    pub(crate) fn get(&self, number: usize) -> &Calendar {
        &self.all.0[number]
    }

    pub(crate) fn add(&mut self, calendar: Calendar) -> usize {
        self.all.of(&calendar)
    }

    pub(crate) fn ever_opens(&self, number: usize) -> bool {
        let first = self.get(number).holes_after(Time::ZERO).next().and_then(Result::ok);
        first.is_none_or(|hole| hole.start() > Time::ZERO || hole.end().is_finite())
    }

    /// Open while any of these classes is there.
    pub(crate) fn relay(&mut self, classes: impl IntoIterator<Item = usize>) -> usize {
        let all = &self.instance.roster().classes;
        let own = |class: usize| {
            *self.of_classes.entry(class).or_insert_with(|| self.all.of(&all[class].calendar))
        };
        let parts = classes.into_iter().map(own).collect();
        self.make(true, parts)
    }

    /// Open while all of these are.
    pub(crate) fn together(&mut self, mut parts: Vec<usize>) -> usize {
        parts.retain(|&part| part != Self::OPEN);
        self.make(false, parts)
    }

    /// Open while the machine is too.
    pub(crate) fn on(&mut self, machine: MachineId, people: usize) -> usize {
        let calendar = self.instance.machine(machine).calendar();
        let own = *self.of_machines.entry(machine).or_insert_with(|| self.all.of(calendar));
        self.together(vec![own, people])
    }

    /// When these members can work on `machine`.
    pub(crate) fn of_uses(&mut self, machine: MachineId, uses: &[Vec<Member>]) -> Calendar {
        let class_of = &self.instance.roster().class_of;
        let units = uses
            .iter()
            .map(|relay| self.relay(relay.iter().map(|member| class_of[member])))
            .collect();
        let people = self.together(units);
        let number = self.on(machine, people);
        self.get(number).clone()
    }

    fn make(&mut self, is_either: bool, mut parts: Vec<usize>) -> usize {
        parts.sort_unstable();
        parts.dedup();
        if parts.len() < 2 || parts[0] == Self::OPEN {
            return parts.first().copied().unwrap_or(Self::OPEN);
        }
        *self.made.entry((is_either, parts)).or_insert_with_key(|(_, parts)| {
            let parts: Vec<_> = parts.iter().map(|&part| &self.all.0[part]).collect();
            let made = if is_either { Calendar::either(parts) } else { Calendar::together(&parts) };
            self.all.0.push(made);
            self.all.0.len() - 1
        })
    }
}

impl Instance {
    pub(crate) fn roster(&self) -> &Roster {
        self.merged.roster.get_or_init(|| Roster::of(self).into())
    }

    /// Its members, in classes of those who are alike.
    #[doc(hidden)]
    pub fn classes(&self) -> &[Class] {
        &self.roster().classes
    }

    /// The class of the resource that work which is not [staffed](Self::is_staffed) needs, and its units.
    #[doc(hidden)]
    pub fn class_needed(&self, need: Need) -> (usize, u32) {
        (self.roster().class_of[&need.resource.into()], need.units)
    }

    /// How many units of each class these take, as far as the instance has them.
    #[doc(hidden)]
    pub fn classes_used(&self, uses: &[Vec<Member>]) -> Vec<(usize, u32)> {
        self.roster().tally(uses)
    }

    /// The classes that can meet a need, in rising order.
    #[doc(hidden)]
    pub fn classes_of(&self, supplier: Supplier) -> Vec<usize> {
        let class_of = &self.roster().class_of;
        let mut classes: Vec<_> =
            self.members_of(supplier).map(|member| class_of[&member]).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }

    /// Everyone that work can take, in the order of the resources.
    pub fn members(&self) -> impl Iterator<Item = Member> + '_ {
        self.roster().class_of.keys().copied()
    }

    /// Those of a resource or a group.
    pub fn members_of(&self, supplier: Supplier) -> impl Iterator<Item = Member> + '_ {
        let (own, group) = match supplier {
            Supplier::Resource(id) => (Some(id), None),
            Supplier::Group(id) => (None, self.groups.get(id.0)),
        };
        let resources =
            own.into_iter().chain(group.into_iter().flat_map(|group| &group.resources).copied());
        let all = resources.flat_map(|id| {
            self.roster().class_of.range(id.into()..=Member::numbered(id, u32::MAX))
        });
        let settled = group.and_then(|group| group.settled);
        all.filter(move |(_, class)| settled.is_none_or(|own| own == **class))
            .map(|(&member, _)| member)
    }

    /// Whether a member is one of [those](Self::members_of).
    pub(crate) fn can_meet(&self, supplier: Supplier, member: Member) -> bool {
        let Some(&class) = self.roster().class_of.get(&member) else { return false };
        match supplier {
            Supplier::Resource(id) => id == member.resource,
            Supplier::Group(id) => {
                let group = &self.groups[id.0];
                group.settled.map_or_else(
                    || group.resources.binary_search(&member.resource).is_ok(),
                    |own| own == class,
                )
            }
        }
    }

    /// That of its resource, with its number if it has one, such as `Packers 2`.
    pub fn member_name(&self, member: Member) -> Cow<'_, str> {
        let name = self.supplier_name(member.resource.into());
        member.number().map_or(name.into(), |number| format!("{name} {number}").into())
    }

    /// When one of this instance's members is away.
    ///
    /// # Panics
    ///
    /// For a member of another instance.
    pub fn member_calendar(&self, member: Member) -> &Calendar {
        &self.classes()[self.roster().class_of[&member]].calendar
    }

    /// How many units it stands for: 1 if it has a number, and otherwise its resource's capacity.
    ///
    /// # Panics
    ///
    /// May panic for a member of another instance.
    pub fn member_capacity(&self, member: Member) -> u32 {
        member.number().map_or(self.resources[member.resource.0].capacity, |_| 1)
    }

    /// The members of a list of [`Staff`](crate::Staff) in words, such as `Ana then Ben, Packers 2`.
    pub fn display_uses(&self, uses: &[Vec<Member>]) -> String {
        let relay = |relay: &Vec<Member>| {
            let names = relay
                .iter()
                .map(|&member| crate::printable(&self.member_name(member)).into_owned());
            Vec::from_iter(names).join(" then ")
        };
        Vec::from_iter(uses.iter().map(relay)).join(", ")
    }
}
