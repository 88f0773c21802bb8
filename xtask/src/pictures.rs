//! The pictures of the README and the docs.

use akers_model::{Instance, Schedule};
use akers_network::{Limits, Network, Plane};
use akers_render::ProportionalPlane;
use akers_solver::{Method, Options, solve};
use anyhow::{Context, Result};

/// Each picture's path, and its text.
fn pictures() -> Result<Vec<(String, String)>> {
    let mut pictures = Vec::new();
    for (name, with_plane) in [("paper", true), ("workshop-week", false), ("factory-week", false)] {
        let instance = akers_io::read(crate::shell::root().join(format!("instances/{name}.ron")))?;
        let schedule = &solved(&instance, Method::Improved)?;
        pictures
            .push((format!("docs/img/{name}-gantt.svg"), akers_render::gantt(&instance, schedule)));
        if with_plane {
            let plane = Plane::new(&instance)?;
            pictures.push((
                format!("docs/img/{name}-plane.svg"),
                akers_render::plane(&Network::complete(&plane)?, schedule),
            ));
        }
    }
    pictures.extend(earlier_planes()?);
    Ok(pictures)
}

/// The paper's example by the two methods of its section 3.
fn earlier_planes() -> Result<[(String, String); 2]> {
    let text = std::fs::read_to_string(crate::shell::root().join("instances/paper.ron"))?;
    let open = text.replace(", unavailable: [(start: 7, duration: 2)]", "");
    let open = akers_io::Source::from_text("paper without its hole", open).instance()?;
    let (plane, schedule) = (Plane::new(&open)?, solved(&open, Method::Classical)?);
    let network = Network::classical(&plane, Limits::default())?;
    let classical = ProportionalPlane::classical(&plane, &schedule).network(Some(&network));

    let paper = akers_io::Source::from_text("paper", text).instance()?;
    let (plane, schedule) = (Plane::new(&paper)?, solved(&paper, Method::Temporized)?);
    let network = Network::temporized(&plane, Limits::default())?;
    let temporized = ProportionalPlane::temporized(&plane, &schedule).network(Some(&network));
    Ok([("classical", classical), ("temporized", temporized)]
        .map(|(name, plane)| (format!("docs/img/paper-plane-{name}.svg"), plane.to_svg())))
}

fn solved(instance: &Instance, method: Method) -> Result<Schedule> {
    let solution = solve(instance, &Options::default().method(method))?;
    let schedule = solution.schedule().context("the example has a schedule")?;
    anyhow::ensure!(
        akers_model::check(instance, schedule).is_empty(),
        "the schedule of {} is not valid",
        instance.name()
    );
    Ok(schedule.clone())
}

pub(crate) fn run() -> Result<()> {
    pictures()?.into_iter().try_for_each(|(path, text)| std::fs::write(&path, text).context(path))
}

#[test]
fn the_pictures_are_current() {
    for (path, text) in pictures().unwrap() {
        assert!(
            std::fs::read_to_string(crate::shell::root().join(&path)).unwrap() == text,
            "{path} is stale: run cargo xtask pictures"
        );
    }
}
