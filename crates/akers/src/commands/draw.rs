//! `akers draw`.

use std::process::ExitCode;

use akers_batch::{Writer, network_to_draw};
use akers_io::{Encoding, read_earlier};
use akers_model::{Earlier, Instance, Schedule};
use akers_network::{Limits, Network, Plane};
use akers_render::Page;
use akers_solver::{Method, Solution, Status, lower_bound, solve, solve_again};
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
    let (format, others): (_, &[_]) = match arguments.view {
        View::Network => ("DOT", &["svg"]),
        View::Page => ("HTML", &["svg", "dot"]),
        _ => ("SVG", &["dot"]),
    };
    if let Some(wanted) = wanted.filter(|wanted| {
        ["png", "jpg", "jpeg", "pdf"].iter().chain(others).any(|known| wanted == known)
    }) {
        wrong_call(format_args!("this view is written as {format}, not as .{}", wanted.display()));
    }
    let problem = &arguments.problem;
    let instance = super::instance(&arguments.instance, &problem.reading, problem.read_options())?;
    let read = |path| {
        let source = super::open(path, problem.reading.encoding.map(Encoding::unless_utf8))?;
        read_earlier(&instance, &source, arguments.again.now.as_deref())
    };
    let (earlier, warnings) = arguments.again.from.as_deref().map(read).transpose()?.unzip();
    super::warn(&warnings.unwrap_or_default());
    let interrupted = Signals::new();
    let picture = picture((&instance, earlier.as_ref()), arguments, &interrupted)
        .with_context(|| arguments.instance.display().to_string())?;
    deliver(
        picture.as_bytes(),
        arguments.output.as_deref(),
        &Writer::guarding(
            [&arguments.instance]
                .into_iter()
                .chain(&arguments.schedule)
                .chain(&arguments.again.from)
                .chain(problem.reading.tables.files()),
        ),
    )?;
    Ok(interrupted.status().map_or(ExitCode::SUCCESS, ExitCode::from))
}

/// An instance, and the plan to start from.
type Shop<'a> = (&'a Instance, Option<&'a Earlier<'a>>);

fn picture(
    shop @ (instance, _): Shop<'_>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<String> {
    match arguments.view {
        View::Gantt => {
            return Ok(akers_render::gantt(instance, &schedule(shop, arguments, interrupted)?.0));
        }
        View::Page => return page(shop, arguments, interrupted),
        View::Plane | View::Network => {}
    }
    let plane = Plane::new(instance)?;
    if arguments.view == View::Plane {
        return Ok(akers_render::plane(
            &network_to_draw(&plane)?,
            &schedule(shop, arguments, interrupted)?.0,
        ));
    }
    let build = match arguments.search.method {
        Method::Classical => Network::classical,
        Method::Temporized => Network::temporized,
        _ => Network::complete_within,
    };
    Ok(akers_render::dot(&build(&plane, Limits::default().max_vertices(MOST_VERTICES))?))
}

fn page(
    shop @ (instance, earlier): Shop<'_>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<String> {
    let (schedule, solution) = schedule(shop, arguments, interrupted)?;
    let bound = match &solution {
        Some(solution) => solution.lower_bound(),
        None => lower_bound(instance, &arguments.problem.options().cancel(interrupted.switch()))?
            .value(),
    };
    let plane = Plane::new(instance).ok().filter(|_| instance.jobs().len() == 2);
    let (network, changes) = (
        plane.as_ref().and_then(|plane| network_to_draw(plane).ok()),
        earlier.map(|earlier| earlier.changes(&schedule)),
    );
    let page = Page::new(instance, &schedule)
        .lower_bound(bound)
        .changes(changes.as_ref())
        .plane(network.as_ref());
    Ok(page
        .optimal(solution.is_some_and(|solution| solution.status() == Status::Optimal))
        .to_html())
}

/// The saved schedule, or else that of a solution.
fn schedule(
    (instance, earlier): Shop<'_>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<(Schedule, Option<Solution>)> {
    super::start_threads(arguments.problem.threads)?;
    if let Some(path) = &arguments.schedule {
        let verdict = verdict(instance, path, &arguments.problem.reading)?;
        let invalid = || {
            anyhow!(
                "the schedule is not valid, as akers check shows in full: {}",
                verdict.violations()[0]
            )
        };
        return Ok((verdict.schedule().cloned().ok_or_else(invalid)?, None));
    }
    interrupted.listen();
    let options = arguments.search.apply(arguments.problem.options()).cancel(interrupted.switch());
    let solution = earlier
        .map_or_else(|| solve(instance, &options), |earlier| solve_again(earlier, &options))?;
    let planned = earlier.map_or(instance, Earlier::remaining);
    let reason =
        solution.reason().map(|reason| reason.display(planned).to_string()).unwrap_or_default();
    let schedule = solution
        .schedule()
        .cloned()
        .ok_or_else(|| anyhow!("there is no schedule to draw: {reason}"))?;
    Ok((schedule, Some(solution)))
}
