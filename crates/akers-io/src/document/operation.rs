//! An operation and its alternatives, each in its short form `("M1", 2)` or with named fields.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::keywords::InterruptionFile;
use super::pair::{self, Pair};
use super::quantity::Quantity;
use super::resources::NeedFile;
use super::schema::{self, Instant, Length, Name};
use crate::locate::Step::{self, Field, Item};

/// Work on one machine, or on any one of several.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Operation", deny_unknown_fields, expecting = "the named fields of an operation")]
#[schemars(transform = schema::machine_or_alternatives)]
pub(crate) struct OperationFields {
    /// A label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// The name of a machine, or of a group of which any will do.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Name>")]
    pub(crate) machine: Option<String>,
    /// The processing time.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) duration: Option<Quantity>,
    /// In place of a machine and a duration: several, of which the solver picks one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1))]
    pub(crate) alternatives: Option<Vec<AlternativeFile>>,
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
    /// For set-ups. By default, its job's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) family: Option<String>,
    /// The operators and tools that it holds from its start to its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) needs: Option<Vec<NeedFile>>,
    /// The time that must pass after its end, in which it holds nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) wait: Option<Quantity>,
    /// Pins it to start exactly then.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) start: Option<Quantity>,
}

/// A machine that can do an operation, and how long it takes there.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(
    rename = "Alternative",
    deny_unknown_fields,
    expecting = "the named fields of an alternative"
)]
struct AlternativeFields {
    /// The name of a machine, or of a group of which any will do.
    #[schemars(with = "Name")]
    machine: String,
    /// The processing time there.
    #[schemars(with = "Length")]
    duration: Quantity,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OperationFile(pub(crate) OperationFields);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AlternativeFile(AlternativeFields);

/// A machine or a group that an operation names, with the duration there.
pub(super) struct Named<'a> {
    pub(super) machine: &'a str,
    pub(super) duration: &'a Quantity,
    /// Its place among the alternatives, if it is one.
    index: Option<usize>,
}

impl Named<'_> {
    /// The way from the operation to `field`.
    pub(super) fn path(&self, field: &'static str) -> Vec<Step> {
        let alternative = self.index.map(|index| [Field("alternatives"), Item(index)]);
        alternative.into_iter().flatten().chain([Field(field)]).collect()
    }
}

impl OperationFields {
    /// Its own machine, or its alternatives.
    pub(super) fn named(&self) -> impl Iterator<Item = Named<'_>> {
        let own = self.machine.as_deref().zip(self.duration.as_ref());
        let own = own.map(|(machine, duration)| Named { machine, duration, index: None });
        let alternatives = self.alternatives.iter().flatten().enumerate();
        own.into_iter().chain(alternatives.map(|(index, AlternativeFile(fields))| Named {
            machine: &fields.machine,
            duration: &fields.duration,
            index: Some(index),
        }))
    }
}

impl OperationFile {
    pub(crate) fn short(machine: String, duration: Quantity) -> Self {
        Self(OperationFields::short(machine, duration))
    }

    pub(crate) fn on_any(alternatives: impl Iterator<Item = (String, Quantity)>) -> Self {
        let alternative =
            |(machine, duration)| AlternativeFile(AlternativeFields { machine, duration });
        let alternatives = Some(alternatives.map(alternative).collect());
        Self(OperationFields { alternatives, ..OperationFields::default() })
    }
}

impl Pair for OperationFields {
    const FORMS: &str = "an operation: (\"machine\", duration), or named fields";

    fn short(machine: String, duration: Quantity) -> Self {
        Self { machine: Some(machine), duration: Some(duration), ..Self::default() }
    }

    fn missing(&self) -> Option<&'static str> {
        match self {
            Self { alternatives: None, machine: None, .. } => Some("machine"),
            Self { alternatives: None, duration: None, .. } => Some("duration"),
            _ => None,
        }
    }
}

impl Pair for AlternativeFields {
    const FORMS: &str = "an alternative: (\"machine\", duration), or named fields";

    fn short(machine: String, duration: Quantity) -> Self {
        Self { machine, duration }
    }
}

impl Serialize for OperationFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            OperationFields {
                machine: Some(machine),
                duration: Some(duration),
                alternatives: None,
                name: None,
                interruption: None,
                release: None,
                tail: None,
                family: None,
                needs: None,
                wait: None,
                start: None,
            } => (machine, duration).serialize(serializer),
            fields => fields.serialize(serializer),
        }
    }
}

impl Serialize for AlternativeFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.0.machine, &self.0.duration).serialize(serializer)
    }
}

macro_rules! in_either_form {
    ($file:ident, $fields:ident, $name:literal) => {
        impl<'de> Deserialize<'de> for $file {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                pair::either(deserializer).map(Self)
            }
        }

        impl JsonSchema for $file {
            fn schema_name() -> Cow<'static, str> {
                $name.into()
            }

            fn json_schema(generator: &mut SchemaGenerator) -> Schema {
                let short = generator.subschema_for::<(Name, Length)>();
                json_schema!({ "anyOf": [short, generator.subschema_for::<$fields>()] })
            }
        }
    };
}

in_either_form!(OperationFile, OperationFields, "AnyOperation");
in_either_form!(AlternativeFile, AlternativeFields, "AnyAlternative");
