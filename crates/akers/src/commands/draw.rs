//! `akers draw`.

use std::path::PathBuf;
use std::process::ExitCode;

use akers_batch::app::{Artefact, Input, Shop, draw_plane};
use akers_batch::{Outcome, Task};
use akers_io::{ReadError, Source, read_earlier};
use akers_network::{Limits, Network, Plane};
use akers_solver::Method;
use anyhow::{Context, Result, bail};

use super::deliver;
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
    let reading = arguments.problem.reading();

    let [from, saved] = [&arguments.again.from, &arguments.schedule];
    let open = |path: &Option<PathBuf>| {
        path.as_ref().map(|path| reading.beside(Input::argument(path))).transpose()
    };
    // The network is the same whatever the schedule.
    let drawn = if matches!(arguments.view, View::Network) { Ok(None) } else { open(saved) };
    let now = arguments.again.now().or_else(|| drawn.as_ref().ok()?.as_ref()?.planned_for());
    let mut shop = super::open(&arguments.instance, &reading.clone().now(now))?;
    if let Some(plan) = open(from)? {
        if matches!(arguments.view, View::Network) {
            // No other step reads it for this view.
            super::warn(&read_earlier(shop.instance(), &plan, arguments.again.now.as_deref())?.1);
        }
        shop = shop
            .from_earlier(plan, arguments.again.now.clone())
            .steadiness(arguments.again.steadiness());
    }
    let writer = shop.writer(from.iter().chain(saved));
    // Better now than after the search.
    arguments
        .output
        .iter()
        .filter(|path| !super::is_standard_stream(path))
        .try_for_each(|path| writer.prepare(path))?;
    let interrupted = Signals::new();
    let picture = picture(&shop, drawn?.as_ref(), arguments, &interrupted).map_err(|error| {
        // A fault in a file names that file.
        if error.is::<ReadError>() {
            error
        } else {
            error.context(arguments.instance.display().to_string())
        }
    })?;
    deliver(&picture, arguments.output.as_deref(), &writer)?;
    Ok(interrupted.status().map_or(ExitCode::SUCCESS, ExitCode::from))
}

fn picture(
    shop: &Shop,
    saved: Option<&Source>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<Vec<u8>> {
    let outcome = || outcome(shop, saved, arguments, interrupted);
    match arguments.view {
        View::Gantt => Ok(outcome()?.file_of(Artefact::Gantt)?.unwrap_or_default()),
        View::Page => {
            let options = arguments.problem.options().cancel(interrupted.switch());
            Ok(outcome()?.with_proof(&options)?.file_of(Artefact::Page)?.unwrap_or_default())
        }
        View::Plane => {
            let method = arguments.search.method;
            // These two refuse a shop that has no plane. Others would search it first, in vain.
            if !matches!(method, Method::Classical | Method::Temporized) {
                Plane::new(shop.instance())?;
            }
            let outcome = outcome()?;
            let schedule = outcome.schedule().context("there is no schedule to draw")?;
            let draw = |method| draw_plane(shop.instance(), schedule, method);
            // A saved schedule was not asked of the method, so it is drawn even if that cannot model the shop.
            let or_cells =
                |error| if saved.is_some() { draw(Method::Improved) } else { Err(error) };
            Ok(draw(method).or_else(or_cells)?.into())
        }
        View::Network => {
            let build = match arguments.search.method {
                Method::Classical => Network::classical,
                Method::Temporized => Network::temporized,
                _ => Network::complete_within,
            };
            let plane = Plane::new(shop.instance())?;
            Ok(akers_render::dot(&build(&plane, Limits::default().max_vertices(MOST_VERTICES))?)
                .into())
        }
    }
}

/// An outcome that has a schedule: the saved one, or else one that is solved now.
fn outcome(
    shop: &Shop,
    saved: Option<&Source>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<Outcome> {
    super::start_threads(arguments.problem.threads)?;
    let options = arguments.search.apply(arguments.problem.options());
    let outcome = saved.map(|saved| shop.adopt(saved, &options)).unwrap_or_else(|| {
        interrupted.listen();
        shop.plan(Task::Solve, &options.cancel(interrupted.switch()))
    });
    super::warn(outcome.warnings().get(shop.warnings().len()..).unwrap_or_default());
    match (outcome.read_error(), outcome.message()) {
        (Some(error), _) => Err(error.clone().into()),
        _ if outcome.schedule().is_some() => Ok(outcome),
        (_, message) if outcome.solution().is_some() => {
            bail!("there is no schedule to draw: {}", message.unwrap_or_default())
        }
        (_, message) => bail!("{}", message.unwrap_or_default()),
    }
}
