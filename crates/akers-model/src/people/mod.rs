//! People: groups of resources, crews that change by shift, and who does which work.
//!
//! Units that nothing tells apart are a *class* of the [roster](roster). A solver chooses among [teams](teams) of
//! classes, and only the finished schedule gets [names](naming).

mod holds;
mod level;
pub(crate) mod naming;
mod roster;
pub(crate) mod teams;
pub(crate) mod validation;
pub(crate) mod way;

pub(crate) use holds::after_work;
pub use holds::{Hold, Phase};
pub use level::Level;
pub use roster::{Class, Member};
pub(crate) use roster::{Joint, Roster};

use crate::{Instance, Need, Operation, ResourceId};

/// A group's position in its instance, as [`InstanceBuilder::group`](crate::InstanceBuilder::group) hands it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct GroupId(pub(crate) usize);

impl GroupId {
    /// The position in [`Instance::groups`].
    pub fn index(self) -> usize {
        self.0
    }
}

/// Resources of which any will do, such as all who have one skill.
#[derive(Clone, Debug, Eq)]
pub struct ResourceGroup {
    pub(crate) name: String,
    /// In rising order.
    pub(crate) resources: Vec<ResourceId>,
    /// Whether any work of the stated shop needs it.
    pub(crate) is_needed: bool,
    /// In a shop that remains, the class that it stands for. Settled work holds that whether it is there or not.
    pub(crate) settled: Option<usize>,
}

impl PartialEq for ResourceGroup {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, resources, is_needed: _, settled } = self;
        (name, resources, settled) == (&other.name, &other.resources, &other.settled)
    }
}

impl ResourceGroup {
    /// The name, which no other group and no resource has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its resources, in the instance's order.
    pub fn resources(&self) -> &[ResourceId] {
        &self.resources
    }
}

/// What can meet a need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Supplier {
    /// The units of this resource.
    Resource(ResourceId),
    /// Those of any resources in this group.
    Group(GroupId),
}

impl From<ResourceId> for Supplier {
    fn from(id: ResourceId) -> Self {
        Self::Resource(id)
    }
}

impl From<GroupId> for Supplier {
    fn from(id: GroupId) -> Self {
        Self::Group(id)
    }
}

/// So many units of a resource or of a group. No unit meets two needs at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Requirement {
    pub(crate) supplier: Supplier,
    #[cfg_attr(feature = "serde", serde(deserialize_with = "crate::serial::units"))]
    pub(crate) units: u32,
}

impl Requirement {
    /// What can meet it.
    pub fn supplier(self) -> Supplier {
        self.supplier
    }

    /// How many units.
    pub fn units(self) -> u32 {
        self.units
    }
}

impl From<Need> for Requirement {
    fn from(Need { resource, units }: Need) -> Self {
        Self { supplier: resource.into(), units }
    }
}

/// Who does an operation or a task. Each list has an entry for each unit that is taken: one member, or
/// several in a [relay](Operation::with_handover).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
#[non_exhaustive]
pub struct Staff {
    /// Where its machine is listed more than once, which of those alternatives it is, from 0. Without
    /// it, the checker goes by `uses` and by the end.
    pub listing: Option<usize>,
    /// For its needs.
    pub uses: Vec<Vec<Member>>,
    /// For those of its `prepare`.
    pub prepare_uses: Vec<Vec<Member>>,
    /// For those of the set-up before it.
    pub setup_uses: Vec<Vec<Member>>,
}

impl Staff {
    /// The list for one phase.
    pub fn of(&self, phase: Phase) -> &[Vec<Member>] {
        match phase {
            Phase::Setup => &self.setup_uses,
            Phase::Prepare => &self.prepare_uses,
            Phase::Work => &self.uses,
        }
    }

    pub(crate) fn of_mut(&mut self, phase: Phase) -> &mut Vec<Vec<Member>> {
        match phase {
            Phase::Setup => &mut self.setup_uses,
            Phase::Prepare => &mut self.prepare_uses,
            Phase::Work => &mut self.uses,
        }
    }
}

impl Instance {
    /// The groups of resources.
    pub fn groups(&self) -> &[ResourceGroup] {
        &self.groups
    }

    /// Every resource and then every group, in their orders.
    pub fn suppliers(&self) -> impl Iterator<Item = Supplier> + use<> {
        let resources = (0..self.resources.len()).map(|index| ResourceId(index).into());
        resources.chain((0..self.groups.len()).map(|index| GroupId(index).into()))
    }

    /// The name of one of them.
    pub fn supplier_name(&self, supplier: Supplier) -> &str {
        let name = match supplier {
            Supplier::Resource(id) => self.resources.get(id.0).map(|one| &one.name),
            Supplier::Group(id) => self.groups.get(id.0).map(|one| &one.name),
        };
        name.map_or("an unknown resource", String::as_str)
    }

    /// Whether any work is [staffed](Self::is_staffed), or any set-up has needs.
    pub fn has_people(&self) -> bool {
        self.merged.has_people
    }

    /// Whether a schedule says who does one of this instance's operations or tasks: it needs a group or a crew with
    /// levels, or has needs by alternative or for its `prepare`.
    #[inline]
    pub fn is_staffed(&self, operation: &Operation) -> bool {
        let has_levels = |need: &Need| !self.resources[need.resource.0].levels.is_empty();
        operation.has_own_staff() || operation.needs().iter().any(has_levels)
    }

    /// What the set-ups of a machine need.
    #[doc(hidden)]
    pub fn setup_needs(&self, machine: crate::MachineId) -> &[Requirement] {
        self.machine(machine).setups.map_or(&[], |table| self.setups[table.0].needs())
    }

    /// Notes which resources and groups are needed by name. Shops that are made of this one keep that, and so have its classes.
    pub(crate) fn note_what_is_needed(&mut self) {
        let of_work = self
            .all_work()
            .take_while(|_| !self.resources.is_empty())
            .flat_map(|(_, one)| one.all_needs());
        let all = of_work.chain(self.setups.iter().flat_map(|table| table.needs()).copied());
        let needed: std::collections::BTreeSet<_> = all.map(Requirement::supplier).collect();
        for (index, resource) in self.resources.iter_mut().enumerate() {
            resource.is_needed = needed.contains(&ResourceId(index).into());
        }
        for (index, group) in self.groups.iter_mut().enumerate() {
            group.is_needed = needed.contains(&GroupId(index).into());
        }
    }
}
