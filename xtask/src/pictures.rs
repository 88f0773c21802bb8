//! The pictures of the README and the docs.

use akers_network::{Network, Plane};
use akers_solver::{Options, solve};
use anyhow::{Context, Result};

/// Each picture's path, and its text.
fn pictures() -> Result<Vec<(String, String)>> {
    let mut pictures = Vec::new();
    for (name, with_plane) in [("paper", true), ("workshop-week", false), ("factory-week", false)] {
        let instance = akers_io::read(crate::shell::root().join(format!("instances/{name}.ron")))?;
        let solution = solve(&instance, &Options::default())?;
        let schedule = solution.schedule().context("the example has a schedule")?;
        anyhow::ensure!(
            akers_model::check(&instance, schedule).is_empty(),
            "the schedule of {name} is not valid"
        );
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
    Ok(pictures)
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
