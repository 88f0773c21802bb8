//! From the resources of a file, and what operations need of them, to those of the instance.

use akers_model::{InstanceBuilder, ResourceId};

use super::calendars::Calendars;
use super::invalid::{Invalid, Locate};
use super::listed::Listed;
use crate::format::{InstanceFile, NeedFile, ResourceFile};
use crate::locate::Step::{Field, Item};

/// The resources that `needs` names, each with its units.
pub(super) fn needs(
    needs: Option<&[NeedFile]>,
    resources: &Listed<'_, ResourceId>,
) -> Result<Vec<(ResourceId, u32)>, Invalid> {
    let need = |(index, (name, units))| {
        Ok((*resources.find(name).under(&[Field("needs"), Item(index)])?, units))
    };
    needs.into_iter().flatten().map(NeedFile::parts).enumerate().map(need).collect()
}

pub(super) fn resources<'a>(
    file: &'a InstanceFile,
    calendars: &Calendars<'_>,
    shop: &mut InstanceBuilder,
) -> Result<Listed<'a, ResourceId>, Invalid> {
    let mut listed = Listed::new("resource");
    for (index, ResourceFile { name, capacity, calendar, unavailable }) in
        file.resources.iter().flatten().enumerate()
    {
        let mut add = || {
            let capacity = capacity.map_or(1, |capacity| capacity.0);
            if name.trim().is_empty() {
                return Err("a resource needs a name".to_owned()).in_field("name");
            }
            if capacity == 0 {
                return Err("the capacity must be at least 1".to_owned()).in_field("capacity");
            }
            let calendar = calendars.of(calendar.as_deref(), unavailable.as_deref())?;
            listed.add(name, shop.resource(name, capacity, calendar)).in_field("name")
        };
        add().under(&[Field("resources"), Item(index)])?;
    }
    Ok(listed)
}
