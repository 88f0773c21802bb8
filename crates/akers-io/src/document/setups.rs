//! Tables of set-up times.

use std::collections::HashMap;

use akers_model::{InstanceBuilder, SetupTable, SetupsId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fields::InstanceFile;
use super::invalid::{Invalid, Locate};
use super::keywords::InterruptionFile;
use super::listed::Listed;
use super::quantity::{Quantity, Scale};
use super::schema::{self, Length};
use crate::locate::Step::{Field, Item};

/// How long a machine takes to change from one family of operations to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    rename = "Setups",
    deny_unknown_fields,
    expecting = "the named fields of a table of set-ups"
)]
pub(crate) struct SetupsFile {
    /// What machines call it.
    pub(crate) name: String,
    /// For a change that no rule covers. By default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) default: Option<Quantity>,
    /// What a set-up does at a hole. By default it is resumable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) interruption: Option<InterruptionFile>,
    /// The rule with both families wins, then one with `to` alone, then one with `from` alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) changes: Option<Vec<ChangeFile>>,
}

/// The set-up from one family, to one, or both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Change", deny_unknown_fields, expecting = "the named fields of a change")]
#[schemars(transform = schema::from_or_to)]
pub(crate) struct ChangeFile {
    /// The family before. By default, any other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) from: Option<String>,
    /// The family after. By default, any other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) to: Option<String>,
    /// The set-up time.
    #[schemars(with = "Length")]
    pub(crate) duration: Quantity,
}

pub(super) fn tables<'a>(
    file: &'a InstanceFile,
    scale: Scale<'_>,
    shop: &mut InstanceBuilder,
) -> Result<Listed<'a, SetupsId>, Invalid> {
    let mut listed = Listed::new("set-up table");
    for (index, fields) in file.setups.iter().flatten().enumerate() {
        let id = table(fields, scale).map(|table| shop.setups(table));
        id.and_then(|id| listed.add(&fields.name, id).in_field("name"))
            .under(&[Field("setups"), Item(index)])?;
    }
    Ok(listed)
}

fn table(fields: &SetupsFile, scale: Scale<'_>) -> Result<SetupTable, Invalid> {
    let mut table = SetupTable::new(&fields.name);
    if let Some(default) = &fields.default {
        table = table.with_default(scale.length(default, "default").in_field("default")?);
    }
    let mut seen = HashMap::new();
    for (index, ChangeFile { from, to, duration }) in fields.changes.iter().flatten().enumerate() {
        let (at, families) = ([Field("changes"), Item(index)], (from.as_deref(), to.as_deref()));
        if families == (None, None) {
            return Err("a change needs a from, a to or both; for all other changes, give the table a default".to_owned()).under(&at);
        }
        if let Some(earlier) = seen.insert(families, index) {
            let [from, to] = [from, to].map(|family| {
                family.as_ref().map_or("any family".into(), |name| format!("\"{name}\""))
            });
            return Err(format!(
                "the change from {from} to {to} is given twice; the other is rule {}",
                earlier + 1
            ))
            .under(&at);
        }
        let duration = scale.length(duration, "duration").in_field("duration").under(&at)?;
        table = table.with_change(families.0, families.1, duration);
    }
    Ok(fields.interruption.iter().fold(table, |table, kind| table.with_interruption(kind.0)))
}
