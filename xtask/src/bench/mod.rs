//! The benchmark. Each part prints Markdown tables, and says whether its targets are met.
//!
//! Speeds are compared only within one run. Every schedule goes through the checker.

mod calendars;
mod cpsat;
mod due_dates;
mod files;
mod many_jobs;
mod measure;
mod plot;
mod shops;
mod two_jobs;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::shell::{self, cargo};

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// The solver against the complete network and against the floor
    Pruning,
    /// Time and memory as jobs and holes grow; redraws the plot in docs/
    Growth,
    /// The temporized against the improved network
    Methods,
    /// Shift calendars against listed holes, and seconds against hours
    Calendars,
    /// A folder of 20,000 small files, and the reading of large ones
    Files,
    /// Moves a second, proofs of small shops, and 100,000 operations
    Search,
    /// Two jobs beside CP-SAT
    CpsatTwoJobs,
    /// Shops with holes beside CP-SAT
    CpsatHoles,
    /// Weighted tardiness beside CP-SAT
    CpsatTardiness,
    /// The ft, la and ta instances against their best known values; needs --public
    Classic,
    /// Classic 10 × 10 shops with due dates, with no options; needs --public
    DueDates,
}

#[derive(Args)]
pub(crate) struct Arguments {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// A folder with best-known.csv (instance, best_makespan) and the instances under standard/
    #[arg(long, value_name = "DIR")]
    public: Option<PathBuf>,
    /// How many seeds, from 1 up
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
}

impl Arguments {
    pub(crate) fn resolve_paths(&mut self) -> Result<()> {
        self.public = self.public.as_deref().map(std::path::absolute).transpose()?;
        Ok(())
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let parts = if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts };
    if cfg!(debug_assertions) {
        shell::run(&mut cargo("build --release --package akers --package xtask"))?;
        let mut optimised = shell::call(
            shell::target().join("release/xtask"),
            &format!("bench --seeds {}", arguments.seeds),
        );
        optimised.args(
            parts.iter().filter_map(Part::to_possible_value).map(|part| part.get_name().to_owned()),
        );
        return shell::run(optimised.args(
            arguments.public.iter().flat_map(|folder| ["--public".as_ref(), folder.as_os_str()]),
        ));
    }
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global()?;
    let seeds = 1..=arguments.seeds;
    for part in parts {
        match (part, &arguments.public) {
            (Part::Pruning, _) => two_jobs::pruning(&seeds)?,
            (Part::Growth, _) => two_jobs::growth()?,
            (Part::Methods, _) => two_jobs::methods()?,
            (Part::Calendars, _) => calendars::run()?,
            (Part::Files, _) => files::run()?,
            (Part::Search, _) => many_jobs::pace(&seeds)?,
            (Part::CpsatTwoJobs, _) => cpsat::two_jobs()?,
            (Part::CpsatHoles, _) => cpsat::holes(&seeds)?,
            (Part::CpsatTardiness, _) => cpsat::tardiness(&seeds)?,
            (Part::Classic, Some(folder)) => many_jobs::classic(folder, &seeds)?,
            (Part::DueDates, Some(folder)) => due_dates::run(folder, &seeds)?,
            (Part::Classic | Part::DueDates, None) => {
                println!("The classic instances were not run: name their folder with --public.")
            }
        }
    }
    Ok(())
}
