//! `akers draw`.

use std::process::ExitCode;

use akers_batch::{Writer, network_to_draw};
use akers_model::{Instance, Schedule};
use akers_network::{Limits, Network, Plane};
use akers_solver::{Method, solve};
use anyhow::{Context, Result, anyhow};

use super::{deliver, verdict};
use crate::cli::{Draw, View, wrong_call};
use crate::signals::Signals;

/// Graphviz is of no use on a larger graph.
const MOST_VERTICES: usize = 1_000_000;

pub(crate) fn run(arguments: &Draw) -> Result<ExitCode> {
    let wanted = arguments
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .map(|extension| extension.to_ascii_lowercase());
    let (format, other) =
        if arguments.view == View::Network { ("DOT", "svg") } else { ("SVG", "dot") };
    if let Some(wanted) = wanted
        .filter(|wanted| ["png", "jpg", "jpeg", "pdf", other].iter().any(|known| wanted == known))
    {
        wrong_call(format_args!("this view is written as {format}, not as .{}", wanted.display()));
    }
    let problem = &arguments.problem;
    let instance = super::instance(&arguments.instance, &problem.reading, problem.read_options())?;
    let interrupted = Signals::new();
    let picture = picture(&instance, arguments, &interrupted)
        .with_context(|| arguments.instance.display().to_string())?;
    deliver(
        picture.as_bytes(),
        arguments.output.as_deref(),
        &Writer::guarding(
            [&arguments.instance]
                .into_iter()
                .chain(&arguments.schedule)
                .chain(problem.reading.tables.files()),
        ),
    )?;
    Ok(interrupted.status().map_or(ExitCode::SUCCESS, ExitCode::from))
}

fn picture(instance: &Instance, arguments: &Draw, interrupted: &Signals) -> Result<String> {
    if arguments.view == View::Gantt {
        return Ok(akers_render::gantt(instance, &schedule(instance, arguments, interrupted)?));
    }
    let plane = Plane::new(instance)?;
    if arguments.view == View::Plane {
        return Ok(akers_render::plane(
            &network_to_draw(&plane)?,
            &schedule(instance, arguments, interrupted)?,
        ));
    }
    let build = match arguments.search.method {
        Method::Classical => Network::classical,
        Method::Temporized => Network::temporized,
        _ => Network::complete_within,
    };
    Ok(akers_render::dot(&build(&plane, Limits::default().max_vertices(MOST_VERTICES))?))
}

fn schedule(instance: &Instance, arguments: &Draw, interrupted: &Signals) -> Result<Schedule> {
    if let Some(path) = &arguments.schedule {
        let verdict = verdict(instance, path, &arguments.problem.reading)?;
        return verdict.schedule().cloned().ok_or_else(|| {
            anyhow!(
                "the schedule is not valid, as akers check shows in full: {}",
                verdict.violations()[0]
            )
        });
    }
    super::start_threads(arguments.problem.threads)?;
    interrupted.listen();
    let solution = solve(
        instance,
        &arguments.search.apply(arguments.problem.options()).cancel(interrupted.switch()),
    )?;
    let reason =
        solution.reason().map(|reason| reason.display(instance).to_string()).unwrap_or_default();
    solution.schedule().cloned().ok_or_else(|| anyhow!("there is no schedule to draw: {reason}"))
}
