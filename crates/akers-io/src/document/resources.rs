//! Operators and tools, and what operations need of them.

use std::borrow::Cow;
use std::fmt;

use akers_model::{InstanceBuilder, ResourceId};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Error, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::calendars::Calendars;
use super::fields::{HoleFile, InstanceFile};
use super::invalid::{Invalid, Locate};
use super::listed::Listed;
use super::quantity::Count;
use super::schema::Name;
use crate::locate::Step::{Field, Item};

const FORMS: &str = "a need: \"resource\", or (\"resource\", units)";

/// Operators or tools that share a calendar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Resource", deny_unknown_fields, expecting = "the named fields of a resource")]
pub(crate) struct ResourceFile {
    /// What operations call it.
    #[schemars(with = "Name")]
    pub(crate) name: String,
    /// How many there are. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("minimum" = 1, "maximum" = u32::MAX))]
    pub(crate) capacity: Option<Count>,
    /// The name of its shift calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) calendar: Option<String>,
    /// Its holes, in any order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unavailable: Option<Vec<HoleFile>>,
}

/// One unit of a resource, or so many.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum NeedFile {
    One(String),
    Several(String, Count),
}

impl NeedFile {
    /// The resource's name, and how many units.
    pub(super) fn parts(&self) -> (&str, u32) {
        match self {
            Self::One(name) => (name, 1),
            Self::Several(name, units) => (name, units.0),
        }
    }
}

impl<'de> Deserialize<'de> for NeedFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = NeedFile;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(FORMS)
            }

            fn visit_str<E: Error>(self, name: &str) -> Result<NeedFile, E> {
                Ok(NeedFile::One(name.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<NeedFile, A::Error> {
                match (
                    parts.next_element()?,
                    parts.next_element()?,
                    parts.next_element::<IgnoredAny>()?,
                ) {
                    (Some(name), Some(units), None) => Ok(NeedFile::Several(name, units)),
                    _ => Err(Error::custom(format_args!("expected {FORMS}"))),
                }
            }
        }

        deserializer.deserialize_any(Either)
    }
}

impl JsonSchema for NeedFile {
    fn schema_name() -> Cow<'static, str> {
        "Need".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let name = generator.subschema_for::<Name>();
        let units = json_schema!({ "type": "integer", "minimum": 1, "maximum": u32::MAX });
        json_schema!({ "anyOf": [name, { "type": "array", "prefixItems": [name, units], "minItems": 2, "maxItems": 2 }] })
    }
}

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
    for (index, fields) in file.resources.iter().flatten().enumerate() {
        let mut add = || {
            let capacity = fields.capacity.map_or(1, |capacity| capacity.0);
            if fields.name.trim().is_empty() {
                return Err("a resource needs a name".to_owned()).in_field("name");
            }
            if capacity == 0 {
                return Err("the capacity must be at least 1".to_owned()).in_field("capacity");
            }
            let calendar =
                calendars.of(fields.calendar.as_deref(), fields.unavailable.as_deref())?;
            listed
                .add(&fields.name, shop.resource(&fields.name, capacity, calendar))
                .in_field("name")
        };
        add().under(&[Field("resources"), Item(index)])?;
    }
    Ok(listed)
}
