//! The fields of an instance file. Their doc comments become the descriptions in the schema.

use akers_availability::Unit;
use akers_model::{Objective, TieBreak};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keywords::{InterruptionFile, Keyword};
use super::machines::MOST_COPIES;
use super::maintenance::MaintenanceFile;
use super::operation::OperationFile;
use super::quantity::{Count, Quantity};
use super::resources::ResourceFile;
use super::schema::{self, Instant, Length, Name, Plain};
use super::setups::SetupsFile;
use super::shifts::CalendarFile;

/// A job shop whose machines are not always available.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Instance", deny_unknown_fields, expecting = "the named fields of an instance")]
#[schemars(transform = schema::texts_need_a_clock)]
pub(crate) struct InstanceFile {
    /// Where editors find this schema. Akers ignores it.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub(crate) schema: Option<String>,
    /// The format version, 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("enum" = [1, null]))]
    pub(crate) version: Option<Count>,
    /// By default, the file's name without its extension.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// What to minimise. By default, the makespan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) objective: Option<Keyword<Objective>>,
    /// What decides between schedules of the same value, in order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) then: Option<Vec<Keyword<TieBreak>>>,
    /// What operations do at a hole, unless they or their job say otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) interruption: Option<InterruptionFile>,
    /// Allows dates, lengths with units, and shift calendars.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) clock: Option<ClockFile>,
    /// Opening hours that machines and resources share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) calendars: Option<Vec<CalendarFile>>,
    /// Operators and tools.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) resources: Option<Vec<ResourceFile>>,
    /// Tables of set-up times, which machines share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) setups: Option<Vec<SetupsFile>>,
    /// If given, operations may name no others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) machines: Option<Vec<MachineFile>>,
    /// At least one.
    #[schemars(length(min = 1))]
    pub(crate) jobs: Vec<JobFile>,
    /// Orders between operations of different jobs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) precedences: Option<Vec<PrecedenceFile>>,
}

/// Ties numbers to dates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Clock", deny_unknown_fields, expecting = "the named fields of a clock")]
pub(crate) struct ClockFile {
    /// The date of time zero.
    pub(crate) origin: String,
    /// An IANA time zone. By default, UTC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) zone: Option<String>,
    /// The unit of plain numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unit: Option<Keyword<Unit>>,
}

/// A machine and its holes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Machine", deny_unknown_fields, expecting = "the named fields of a machine")]
#[schemars(transform = schema::set_for_needs_setups)]
pub(crate) struct MachineFile {
    /// What operations call it.
    #[schemars(with = "Name")]
    pub(crate) name: String,
    /// So many identical machines, numbered from 1. The plain name is their group.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("minimum" = 1, "maximum" = MOST_COPIES))]
    pub(crate) count: Option<Count>,
    /// An operation that names one of these may use it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Vec<Name>>")]
    pub(crate) groups: Option<Vec<String>>,
    /// The name of its shift calendar.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) calendar: Option<String>,
    /// The name of its table of set-ups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) setups: Option<String>,
    /// The family that it is set for at the origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) set_for: Option<String>,
    /// Its holes, in any order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) unavailable: Option<Vec<HoleFile>>,
    /// Tasks that the solver places, each within its window.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) maintenance: Option<Vec<MaintenanceFile>>,
}

/// A period of unavailability, with either a duration or an end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Hole", deny_unknown_fields, expecting = "the named fields of a hole")]
#[schemars(transform = schema::duration_or_end)]
pub(crate) struct HoleFile {
    /// Its first instant.
    #[schemars(with = "Instant")]
    pub(crate) start: Quantity,
    /// Its length. Zero makes a barrier.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) duration: Option<Quantity>,
    /// The first instant after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) end: Option<Quantity>,
    /// Whether work may pause over it. By default it may.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) crossable: Option<bool>,
    /// The period with which it repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) every: Option<Quantity>,
    /// It repeats while it starts before this. By default, for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) until: Option<Quantity>,
}

/// Operations that run one after another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Job", deny_unknown_fields, expecting = "the named fields of a job")]
pub(crate) struct JobFile {
    /// By default J1, J2 and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// It may not start before this.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) release: Option<Quantity>,
    /// It should end by this.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) due: Option<Quantity>,
    /// It must end by this.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Instant>")]
    pub(crate) deadline: Option<Quantity>,
    /// Its weight in the objectives that are sums. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Plain>")]
    pub(crate) weight: Option<Quantity>,
    /// For set-ups, unless an operation has its own. By default, the job's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) family: Option<String>,
    /// What its operations do at a hole, unless they say otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) interruption: Option<InterruptionFile>,
    /// At least one.
    #[schemars(length(min = 1))]
    pub(crate) operations: Vec<OperationFile>,
}

/// One operation must end before another starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Precedence", deny_unknown_fields, expecting = "the named fields of a precedence")]
pub(crate) struct PrecedenceFile {
    /// The one that ends first.
    pub(crate) before: ReferenceFile,
    /// The one that waits.
    pub(crate) after: ReferenceFile,
}

/// An operation of a job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Reference", deny_unknown_fields, expecting = "the named fields of a reference")]
pub(crate) struct ReferenceFile {
    /// The job's name.
    pub(crate) job: String,
    /// Counted from 1.
    #[schemars(extend("minimum" = 1, "maximum" = u32::MAX))]
    pub(crate) operation: Count,
}
