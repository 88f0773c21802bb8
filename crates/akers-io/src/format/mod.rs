//! The file format. Each field is [declared](declare) once, and nothing here knows what a file means.

mod columns;
mod declare;
mod instance;
mod job;
mod keywords;
mod kinds;
mod machine;
mod morning;
mod need;
mod operation;
mod pair;
mod quantity;
mod role;
mod schema;
mod setups;
mod shifts;
pub(crate) mod write;

pub(crate) use columns::{INSTANTS, LENGTHS, columns};
pub(crate) use declare::{Field, Fields, Holds, Slot};
pub(crate) use instance::{ClockFile, InstanceFile, PrecedenceFile, ReferenceFile};
pub(crate) use job::JobFile;
pub(crate) use keywords::{InterruptionFile, Keyword};
pub(crate) use machine::{
    HoleFile, LevelFile, MOST_COPIES, MachineFile, MaintenanceFile, ResourceFile,
};
pub(crate) use morning::{FeedsFields, FeedsFile, InfoFile, StartedFile};
pub(crate) use need::NeedFile;
pub(crate) use operation::{
    AlternativeFields, AlternativeFile, Named, OperationFields, OperationFile,
};
pub(crate) use quantity::{Count, Days, Number, Quantity, comma_or};
pub use role::{Role, UnknownRole};
pub(crate) use setups::{ChangeFile, SetupsFile};
pub(crate) use shifts::{CalendarFile, ClosedFile, ShiftFile};
