//! A dispatch rule of one's own over a folder of instances, beside the solver of Akers.
//!
//! `cargo run --example own_rule -- FOLDER` takes any folder. With none it generates a few shops.

use std::path::PathBuf;

use akers_batch::{Batch, Outcome};
use akers_io::{Family, Routes};
use akers_model::{Instance, Schedule, Time};
use akers_solver::Options;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Always places the operation that can end soonest. It knows only machines and their holes, so on
/// other shops the checker rejects its schedule, and that instance alone is an error.
fn soonest_end(shop: &Instance, _: &Options) -> Result<Option<Schedule>> {
    let mut free = vec![Time::ZERO; shop.machines().len()];
    let mut jobs = vec![Vec::<akers_model::Placement>::new(); shop.jobs().len()];
    for _ in shop.operations() {
        let mut offers = Vec::new();
        for (position, (job, placed)) in shop.jobs().iter().zip(&jobs).enumerate() {
            let Some(next) = job.operations().get(placed.len()) else { continue };
            let (machine, ready) =
                (next.machine().index(), placed.last().map_or(job.release(), |last| last.end()));
            offers.push((
                shop.machine_of(next).calendar().place(ready.max(free[machine]), next.work())?,
                position,
                machine,
            ));
        }
        let Some((placed, job, machine)) =
            offers.into_iter().min_by_key(|(placed, ..)| placed.end())
        else {
            return Ok(None);
        };
        free[machine] = placed.end();
        jobs[job].push(placed);
    }
    Ok(Some(Schedule::new(jobs)))
}

fn outcomes(batch: Batch) -> Result<Vec<Outcome>> {
    let mut all = Vec::new();
    batch.run(Outcome::clone, |outcome| all.push(outcome))?;
    Ok(all)
}

fn main() -> Result<()> {
    let (given, generated) = (std::env::args_os().nth(1).map(PathBuf::from), tempfile::tempdir()?);
    for seed in 1..=4 {
        let shop = Family::new(6, 5, 5)
            .routes(Routes::Shuffled)
            .generate(seed)?
            .with_random_holes(seed)?;
        std::fs::write(generated.path().join(format!("{seed}.ron")), shop.to_ron())?;
    }
    let batch = Batch::find([given.as_deref().unwrap_or(generated.path())], None);
    let (own, akers) =
        (outcomes(batch.clone().solver("soonest end", soonest_end))?, outcomes(batch)?);

    let shown = |outcome: &Outcome| match outcome.instance().zip(outcome.value()) {
        Some((shop, value)) => format!("{} ({})", shop.units_of_value(value), outcome.status()),
        None => outcome.status().into(),
    };
    println!("{:24}{:>20}{:>20}", "instance", "soonest end", "Akers");
    for (own, akers) in own.iter().zip(&akers) {
        println!("{:24}{:>20}{:>20}", own.name(), shown(own), shown(akers));
        assert!(
            given.is_some()
                || own.value().zip(akers.value()).is_some_and(|(own, akers)| akers <= own)
        );
    }
    Ok(())
}
