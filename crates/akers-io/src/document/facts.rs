//! What a file says has really happened to an operation.

use akers_model::{Facts, InstanceBuilder, Time};

use super::invalid::{Invalid, Locate};
use super::machines::Machines;
use super::scale::Scale;
use crate::dates::BareDate::StartOfDay;
use crate::format::{OperationFields, Quantity, StartedFile};

/// `None` if it says nothing.
pub(super) fn of<'a>(
    fields: &'a OperationFields,
    scale: Scale<'_>,
    machines: &mut Machines<'a>,
    shop: &mut InstanceBuilder,
) -> Result<Option<Facts>, Invalid> {
    let OperationFields { done, finished, started, on, remaining, progress, .. } = fields;
    if !fields.has_facts() {
        return Ok(None);
    }
    let mut facts = match started {
        Some(StartedFile::At(date)) => {
            Facts::started(past(scale, date, "start").in_field("started")?)
        }
        Some(StartedFile::Said(true)) => Facts::under_way(),
        _ => Facts::default(),
    };
    facts = match (finished, done) {
        (Some(_), Some(false)) => {
            return Err(
                "it has a date on which it finished, and so is done; remove one of the two"
                    .to_owned(),
            )
            .in_field("done");
        }
        (Some(date), _) => facts.with_finish(past(scale, date, "finish").in_field("finished")?),
        (None, Some(true)) => facts.and_done(),
        _ => facts,
    };
    if let Some(name) = on {
        let mut all = Vec::new();
        machines.find(name, shop, |machine| all.push(machine)).in_field("on")?;
        let [machine] = all[..] else {
            return Err(format!(
                "\"{name}\" stands for {} machines; name the one that it is on",
                all.len()
            ))
            .in_field("on");
        };
        facts = facts.on(machine);
    }
    if let Some(remaining) = remaining {
        facts =
            facts.with_remaining(scale.length(remaining, "remaining time").in_field("remaining")?);
    }
    if let Some(progress) = progress {
        facts = facts.with_progress(progress.plain("progress").in_field("progress")?);
    }
    Ok(Some(facts))
}

fn past(scale: Scale<'_>, date: &Quantity, what: &str) -> Result<Time, String> {
    match date {
        Quantity::Number(number) => scale.signed(number.0, what),
        Quantity::Text(_) => scale.instant(date, what, StartOfDay),
    }
}
