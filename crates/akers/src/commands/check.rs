//! `akers check`.

use std::process::ExitCode;

use akers_render::display_value;
use anyhow::Result;

use super::{instance, print, verdict};
use crate::cli::Check;

pub(crate) fn run(arguments: &Check) -> Result<ExitCode> {
    let instance = instance(&arguments.instance, &arguments.reading, arguments.reading.options())?;
    let verdict = verdict(&instance, &arguments.schedule, &arguments.reading)?;
    if let Some(schedule) = verdict.schedule() {
        print(&format!(
            "valid: {} {}{}\n",
            instance.objective(),
            display_value(&instance, schedule.value(&instance)),
            schedule.display_tie_breaks(&instance)
        ))?;
        return Ok(ExitCode::SUCCESS);
    }
    let violations = verdict.violations();
    print(&format!(
        "{}\ninvalid: {} violation{}\n",
        violations.join("\n"),
        violations.len(),
        if violations.len() == 1 { "" } else { "s" }
    ))?;
    Ok(ExitCode::FAILURE)
}
