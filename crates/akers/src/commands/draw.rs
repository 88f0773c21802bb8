//! `akers draw`.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use akers_batch::{Task, Writer, fingerprint, network_to_draw};
use akers_io::{Encoding, ReadError, SavedResult, Source, check_saved, read_earlier};
use akers_model::{Earlier, Instance, Schedule, Time};
use akers_network::{Limits, Network, Plane};
use akers_render::{Page, is_weak_bound};
use akers_solver::{Method, Status, by_earliest_due_date, lower_bound, solve, solve_again};
use anyhow::{Context, Result, anyhow};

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
    let problem = &arguments.problem;
    let loaded =
        super::source(&arguments.instance, &problem.reading, problem.read_options())?.load_one()?;
    super::tell(&arguments.instance, &loaded);
    let from =
        arguments.again.from.as_deref().map(|path| open_plan(path, arguments)).transpose()?;
    let from = from.map(|source| (Arc::new(source), arguments.again.now.clone()));
    let fingerprint = arguments.schedule.as_ref().map(|_| {
        let options = arguments.search.apply(problem.options());
        fingerprint(loaded.document(), loaded.instance(), Task::Solve, &options, from.as_ref())
    });
    let instance = loaded.into_parts().0;
    let read = from.as_ref().map(|(source, now)| read_earlier(&instance, source, now.as_deref()));
    let (earlier, warnings) = read.transpose()?.unzip();
    super::warn(&warnings.unwrap_or_default());
    let interrupted = Signals::new();
    let shop = Shop {
        instance: &instance,
        earlier: earlier.as_ref(),
        fingerprint: fingerprint.as_deref(),
    };
    let picture = picture(shop, arguments, &interrupted)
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

/// Akers writes schedules in UTF-8, whatever their instance is in.
fn open_plan(path: &Path, arguments: &Draw) -> Result<Source, ReadError> {
    super::open(path, arguments.problem.reading.encoding.map(Encoding::unless_utf8))
}

#[derive(Clone, Copy)]
struct Shop<'a> {
    instance: &'a Instance,
    /// The plan to start from.
    earlier: Option<&'a Earlier<'a>>,
    /// What `solve` would save with these arguments, if a saved schedule is drawn.
    fingerprint: Option<&'a str>,
}

fn picture(
    shop @ Shop { instance, .. }: Shop<'_>,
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
    shop @ Shop { instance, earlier, .. }: Shop<'_>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<String> {
    let (schedule, proof) = schedule(shop, arguments, interrupted)?;
    let bound = if let Some(proof) = proof {
        Some(proof.lower_bound)
    } else {
        // A quick bound can be far too low, and would make a good plan look bad.
        let options = arguments.problem.options().cancel(interrupted.switch());
        Some(lower_bound(instance, &options)?.value())
            .filter(|&bound| bound >= schedule.value(instance))
    };
    let plane = Plane::new(instance).ok().filter(|_| instance.jobs().len() == 2);
    let (network, changes) = (
        plane.as_ref().and_then(|plane| network_to_draw(plane).ok()),
        earlier.map(|earlier| earlier.changes(&schedule)),
    );
    let planned = earlier.map_or(instance, Earlier::remaining);
    let by_due_date = bound
        .filter(|&bound| is_weak_bound(schedule.value(instance), bound))
        .and_then(|_| Some(by_earliest_due_date(planned).ok()??.value(planned)));
    let page = Page::new(instance, &schedule)
        .by_due_date(by_due_date)
        .earlier(earlier)
        .changes(changes.as_ref())
        .plane(network.as_ref());
    let page = page.optimal(proof.is_some_and(|proof| proof.is_optimal));
    Ok(bound.into_iter().fold(page, Page::lower_bound).to_html())
}

/// What a search has shown of a schedule.
#[derive(Clone, Copy)]
struct Proof {
    lower_bound: Time,
    is_optimal: bool,
}

/// What a saved result says, if it was made for this shop.
fn saved_proof(shop: Shop<'_>, saved: &Source, schedule: &Schedule) -> Option<Proof> {
    let saved = SavedResult::read(saved).ok().filter(|saved| {
        saved.fingerprint().is_some_and(|said| Some(said) == shop.fingerprint)
            && saved.objective() == Some(shop.instance.objective())
    })?;
    let (value, bound) = (schedule.value(shop.instance), saved.lower_bound()?);
    // The file's figures are rounded, and its schedule may have been edited.
    let is_reached = (value - bound).as_f64() <= 1e-9 * value.as_f64().abs();
    Some(Proof {
        lower_bound: if is_reached { value } else { bound },
        is_optimal: is_reached && saved.status() == Status::Optimal.name(),
    })
}

/// The saved schedule, or else that of a solution.
fn schedule(
    shop @ Shop { instance, earlier, .. }: Shop<'_>,
    arguments: &Draw,
    interrupted: &Signals,
) -> Result<(Schedule, Option<Proof>)> {
    super::start_threads(arguments.problem.threads)?;
    if let Some(path) = &arguments.schedule {
        let saved = open_plan(path, arguments)?;
        let verdict = check_saved(instance, &saved)?;
        super::warn(verdict.warnings());
        let invalid = || {
            anyhow!(
                "the schedule is not valid, as akers check shows in full: {}",
                verdict.violations()[0]
            )
        };
        let schedule = verdict.schedule().ok_or_else(invalid)?;
        return Ok((schedule.clone(), saved_proof(shop, &saved, schedule)));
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
    let is_optimal = solution.status() == Status::Optimal;
    Ok((schedule, Some(Proof { lower_bound: solution.lower_bound(), is_optimal })))
}
