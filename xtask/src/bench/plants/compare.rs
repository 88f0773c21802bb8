//! Akers on one thread, and its values over those of something else.

use std::time::Duration;

use akers_model::Instance;
use akers_solver::{Options, Solution, solve};
use anyhow::Result;

use crate::bench::measure::{checked, geometric_mean};

pub(super) fn limited(seconds: f64, seed: u64) -> Options {
    Options::default().time_limit(Duration::from_secs_f64(seconds)).seed(seed)
}

pub(super) fn on_one_thread(instance: &Instance, options: &Options) -> Result<Solution> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    Ok(pool.install(|| solve(instance, options))?)
}

/// The value that Akers reaches on one thread.
pub(super) fn value_after(seconds: f64, instance: &Instance, seed: u64) -> Result<f64> {
    checked(instance, &on_one_thread(instance, &limited(seconds, seed))?)
}

/// A tie at zero tells nothing, and is left out.
#[derive(Default)]
pub(super) struct Ratios(Vec<f64>);

impl Ratios {
    /// Adds `value / other`, and returns the three cells of a table that show it.
    pub(super) fn add(&mut self, value: f64, other: f64) -> String {
        let ratio = (value > 0.0 || other > 0.0).then(|| value / other);
        self.0.extend(ratio);
        let shown = ratio.map_or("none".into(), |ratio| format!("{ratio:.3}"));
        format!("{value} | {other} | {shown}")
    }

    pub(super) fn largest(&self) -> f64 {
        self.0.iter().copied().fold(0.0, f64::max)
    }

    /// With no ratio counted as less than `least`.
    pub(super) fn geometric_mean(&self, least: f64) -> f64 {
        geometric_mean(&self.0.iter().map(|ratio| ratio.max(least)).collect::<Vec<_>>())
    }
}

#[test]
fn one_large_gain_does_not_settle_the_mean() {
    let mut ratios = Ratios::default();
    assert_eq!(ratios.add(0.0, 0.0), "0 | 0 | none");
    assert_eq!(ratios.add(0.0, 8.0), "0 | 8 | 0.000");
    assert_eq!(ratios.add(8.0, 8.0), "8 | 8 | 1.000");
    assert_eq!(ratios.largest(), 1.0);
    assert!((ratios.geometric_mean(0.25) - 0.5).abs() < 1e-9);
}
