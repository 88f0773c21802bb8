//! `akers check`.

use std::process::ExitCode;

use akers_batch::app::Input;
use akers_render::display_value;
use anyhow::Result;

use super::{open, print, warn};
use crate::cli::Check;

pub(crate) fn run(arguments: &Check) -> Result<ExitCode> {
    let reading = arguments.reading.with_objective(None);
    let shop = open(&arguments.instance, &reading)?;
    let (instance, verdict) =
        (shop.instance(), shop.check(&reading.beside(Input::argument(&arguments.schedule))?)?);
    warn(verdict.warnings());
    if let Some(schedule) = verdict.schedule() {
        print(&format!(
            "valid: {} {}{}\n",
            instance.objective(),
            display_value(instance, schedule.value(instance)),
            schedule.display_tie_breaks(instance)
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
