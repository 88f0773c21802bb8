//! An operation in its short form `("M1", 2)` or with named fields.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::keywords::InterruptionFile;
use super::quantity::Quantity;
use super::schema::{Instant, Length, Name};

const FORMS: &str = "an operation: (\"machine\", duration), or named fields";

/// Work on one machine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Operation", deny_unknown_fields, expecting = "the named fields of an operation")]
pub(crate) struct OperationFields {
    /// A label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// The machine's name.
    #[schemars(with = "Name")]
    pub(crate) machine: String,
    /// The processing time.
    #[schemars(with = "Length")]
    pub(crate) duration: Quantity,
    /// What it does at a hole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) interruption: Option<InterruptionFile>,
    /// It may not start before this.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) release: Option<Quantity>,
    /// What the makespan adds to its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) tail: Option<Quantity>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OperationFile(pub(crate) OperationFields);

impl OperationFile {
    pub(crate) fn short(machine: String, duration: Quantity) -> Self {
        Self(OperationFields {
            name: None,
            machine,
            duration,
            interruption: None,
            release: None,
            tail: None,
        })
    }
}

impl Serialize for OperationFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            OperationFields {
                machine,
                duration,
                name: None,
                interruption: None,
                release: None,
                tail: None,
            } => (machine, duration).serialize(serializer),
            fields => fields.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for OperationFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = OperationFile;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(FORMS)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<OperationFile, A::Error> {
                let wrong_count = || Error::custom(format_args!("expected {FORMS}"));
                let machine = parts.next_element()?.ok_or_else(wrong_count)?;
                let duration = parts.next_element()?.ok_or_else(wrong_count)?;
                match parts.next_element::<Quantity>() {
                    Ok(None) => Ok(OperationFile::short(machine, duration)),
                    _ => Err(wrong_count()),
                }
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<OperationFile, A::Error> {
                OperationFields::deserialize(MapAccessDeserializer::new(fields)).map(OperationFile)
            }
        }

        deserializer.deserialize_any(Either)
    }
}

impl JsonSchema for OperationFile {
    fn schema_name() -> Cow<'static, str> {
        "AnyOperation".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [generator.subschema_for::<(Name, Length)>(), generator.subschema_for::<OperationFields>()] })
    }
}
