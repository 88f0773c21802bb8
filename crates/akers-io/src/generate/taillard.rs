//! Taillard's job shops.

use super::draws::{Draws, MODULUS};
use super::error::{GenerateError, check_size};
use crate::Document;

/// One of Taillard's instances, on machines `M0`, `M1` and so on. ta01 has 15 jobs, 15 machines and
/// the seeds 840612802 and 398197754.
///
/// # Errors
///
/// If a count or a seed is out of range.
pub fn taillard(
    jobs: usize,
    machines: usize,
    time_seed: u32,
    machine_seed: u32,
) -> Result<Document, GenerateError> {
    check_size(jobs, machines, machines)?;
    let draws = |seed: u32| {
        (1..MODULUS).contains(&seed.into()).then(|| Draws(seed.into())).ok_or(GenerateError::Seed)
    };
    let (mut times, mut routes) = (draws(time_seed)?, draws(machine_seed)?);
    let job = |_| {
        routes
            .shuffled(machines)
            .into_iter()
            .map(|machine| [(machine, times.between(1, 99) as f64)])
            .collect()
    };
    Ok(Document::plain(0..machines, (0..jobs).map(job).collect())
        .with_name(format!("taillard-{jobs}x{machines}-{time_seed}-{machine_seed}")))
}
