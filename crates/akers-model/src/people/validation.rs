//! The rules for groups, levels and needs.

use std::collections::HashSet;

use super::{Phase, Requirement, Supplier};
use crate::{Instance, InstanceError, Interruption, Operation, OperationId};

/// Each of these units has a name, in the shop or in a schedule.
const MOST_NUMBERED: u32 = 10_000;
const MOST_USED: u64 = 1000;

pub(crate) fn resources(instance: &Instance) -> Result<(), InstanceError> {
    if instance.groups.is_empty() && instance.resources.iter().all(|one| one.levels.is_empty()) {
        return Ok(());
    }
    let mut names: HashSet<_> = instance.resources.iter().map(|one| one.name.clone()).collect();
    for (resource, own) in
        instance.resources.iter().enumerate().filter(|(_, one)| !one.levels.is_empty())
    {
        let mut numbered = (1..=own.most_units()).map(|number| format!("{} {number}", own.name));
        let (level, what) = match own
            .levels
            .iter()
            .position(|level| level.end() < level.start() || !level.start().is_finite())
        {
            Some(level) => (Some(level), "has a level that ends before it starts".into()),
            None if own.most_units() > MOST_NUMBERED => {
                (None, format!("has levels, and so may have at most {MOST_NUMBERED} units"))
            }
            None => match numbered.find(|name| !names.insert(name.clone())) {
                Some(name) => (
                    None,
                    format!(
                        "has levels, and so has a unit \"{name}\", which is the name of another resource"
                    ),
                ),
                None => continue,
            },
        };
        return Err(InstanceError::Level { resource, level, name: own.name.clone(), what });
    }
    for (group, own) in instance.groups.iter().enumerate() {
        let what = if !names.insert(own.name.clone()) {
            "is named like a resource or another group; give it a name of its own"
        } else if own.resources.iter().any(|id| id.0 >= instance.resources.len()) {
            "has a resource that the instance does not have"
        } else {
            continue;
        };
        return Err(InstanceError::Group { group, name: own.name.clone(), what });
    }
    Ok(())
}

/// What is wrong with a list of needs by itself, as words after "needs".
fn fault(instance: &Instance, needs: &[Requirement]) -> Option<(Supplier, String)> {
    let total: u64 = needs.iter().map(|need| u64::from(need.units)).sum();
    needs.iter().find_map(|&Requirement { supplier, units }| {
        let of = |id: &crate::ResourceId| {
            instance.resources.get(id.0).map(|one| u64::from(one.most_units()))
        };
        let there = match supplier {
            Supplier::Resource(id) => of(&id),
            Supplier::Group(id) => {
                instance.groups.get(id.0).map(|group| group.resources.iter().filter_map(of).sum())
            }
        };
        let name = instance.supplier_name(supplier);
        let what = match there {
            None => "a resource or a group that the instance does not have".into(),
            _ if units == 0 => format!("0 of \"{name}\"; it must be at least 1"),
            Some(0) => format!("\"{name}\", and nobody is in that"),
            Some(there) if there < units.into() => {
                format!("{units} of \"{name}\", and there are only {there}")
            }
            _ if total > MOST_USED => {
                format!("{total} units, and where a schedule names them the limit is {MOST_USED}")
            }
            _ => return None,
        };
        Some((supplier, what))
    })
}

fn error(
    instance: &Instance,
    id: OperationId,
    (alternative, phase): (usize, Phase),
    (supplier, what): (Supplier, String),
) -> InstanceError {
    let label = instance.label(id);
    match id.maintenance() {
        Some(maintenance) => InstanceError::Maintenance {
            maintenance,
            field: "needs",
            label,
            what: format!("needs {what}"),
        },
        None => {
            let field = if phase == Phase::Prepare { "prepare_needs" } else { "needs" };
            InstanceError::Staffing { operation: id, alternative, field, supplier, label, what }
        }
    }
}

pub(crate) fn needs(instance: &Instance) -> Result<(), InstanceError> {
    for (id, operation) in instance.all_work().filter(|(_, one)| instance.is_staffed(one)) {
        let lists = (0..operation.alternatives().len())
            .map(|index| ((index, Phase::Work), operation.needs_on(index)));
        for (place, needs) in
            lists.chain([((0, Phase::Prepare), operation.prepare_needs().to_vec())])
        {
            if let Some(fault) = fault(instance, &needs) {
                return Err(error(instance, id, place, fault));
            }
        }
        let may_split = matches!(
            operation.interruption(),
            Interruption::NonPreemptive | Interruption::Resumable
        );
        if let Some(need) = operation.prepare_needs().first().filter(|_| !may_split) {
            let (name, kind) = (instance.supplier_name(need.supplier), operation.interruption());
            let what = format!(
                "\"{name}\" to prepare, and so must be NonPreemptive or Resumable, not {kind}"
            );
            return Err(error(instance, id, (0, Phase::Prepare), (need.supplier, what)));
        }
    }
    for (table, own) in instance.setups.iter().enumerate() {
        if let Some((_, what)) = fault(instance, own.needs()) {
            return Err(InstanceError::SetupNeed { table, name: own.name().into(), what });
        }
    }
    Ok(())
}

/// Why no team meets `needs`, as words after "needs".
fn why_none(shop: &Instance, needs: &[Requirement]) -> (Supplier, String) {
    let members: HashSet<_> =
        needs.iter().flat_map(|need| shop.members_of(need.supplier)).collect();
    let there: u64 =
        members.into_iter().map(|member| u64::from(shop.member_capacity(member))).sum();
    let why = match needs.iter().map(|need| u64::from(need.units)).sum() {
        wanted if there < wanted => "there are too few, since nobody meets two needs at once",
        1 => "nobody who can do that is ever there",
        _ => "enough who can do that are never there together",
    };
    (needs[0].supplier, format!("{}, but {why}", shop.display_needs(needs)))
}

/// For a shop that has been built: somebody can do each piece of work that is left.
pub(crate) fn teams(instance: &Instance) -> Result<(), InstanceError> {
    let shop = instance.ticks().instance();
    if !shop.has_people() {
        return Ok(());
    }
    let lacking = |operation: &Operation, index| {
        [Phase::Prepare, Phase::Work]
            .into_iter()
            .find(|&phase| shop.teams(operation, index, phase).teams.is_empty())
    };
    for (id, operation) in shop.all_work().filter(|(_, one)| shop.is_staffed(one)) {
        if let Some(phase) = lacking(operation, 0)
            && (1..operation.alternatives().len()).all(|index| lacking(operation, index).is_some())
        {
            return Err(error(
                instance,
                id,
                (0, phase),
                why_none(shop, &operation.needs_in(0, phase)),
            ));
        }
    }
    for machine in shop.machine_ids().filter(|&on| !shop.setup_needs(on).is_empty()) {
        let key = (shop.setup_needs(machine).to_vec(), false);
        let table = shop.machine(machine).setups.map_or(0, |id| id.0);
        if shop.teams_for(&key, machine).teams.is_empty() {
            return Err(InstanceError::SetupNeed {
                table,
                name: shop.setups[table].name().into(),
                what: why_none(shop, &key.0).1,
            });
        }
    }
    Ok(())
}
