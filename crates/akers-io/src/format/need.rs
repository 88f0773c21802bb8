//! What an operation needs of a resource: `"Painters"`, or `("Painters", 2)`.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{Error, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::quantity::Count;

const FORMS: &str = "a need: \"resource\", or (\"resource\", units)";

/// One unit of a resource, or so many.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum NeedFile {
    One(String),
    Several(String, Count),
}

impl NeedFile {
    pub(crate) fn new(name: &str, units: u32) -> Self {
        if units == 1 { Self::One(name.into()) } else { Self::Several(name.into(), Count(units)) }
    }

    /// The name of the resource or group, and how many units.
    pub(crate) fn parts(&self) -> (&str, u32) {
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

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let name = json_schema!({ "type": "string", "pattern": r"\S" });
        let units = json_schema!({ "type": "integer", "minimum": 1, "maximum": u32::MAX });
        json_schema!({ "anyOf": [name, { "type": "array", "prefixItems": [name, units], "minItems": 2, "maxItems": 2 }] })
    }
}
