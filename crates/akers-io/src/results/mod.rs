//! Results as JSON and CSV, and saved schedules read back.

mod json;
mod record;
mod saved;
mod table;
mod verdict;

pub(crate) use json::inert_json;
pub use record::Record;
pub use table::schedule_csv;
pub use verdict::{Verdict, check_saved};

use akers_model::{Instance, Time};

/// The RFC 3339 date of `time`, if the instance has a clock.
fn date_at(instance: &Instance, time: Time) -> Option<String> {
    let date = instance.clock()?.date_of(time)?;
    Some(date.timestamp().display_with_offset(date.offset()).to_string())
}
