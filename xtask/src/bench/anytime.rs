//! Value against time, beside the peers.

use std::time::Duration;

use akers_model::Interruption;
use akers_solver::{Options, solve};
use anyhow::Result;

use super::measure::{checked, once, row, table};
use super::peers::{CP_OPTIMIZER, CP_SAT, Peer, shown};
use super::plot::{self, Panel};
use super::shops;

/// Akers plans its search by its time limit, so each of these is a run of its own.
const SECONDS: [f64; 9] = [0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0];

pub(super) fn run() -> Result<()> {
    let panels = [
        panel(10, Interruption::Resumable, &[CP_SAT, CP_OPTIMIZER])?,
        panel(20, Interruption::NonPreemptive, &[CP_SAT])?,
    ];
    Ok(std::fs::write("docs/img/anytime.svg", plot::against_time(&panels))?)
}

fn panel(size: usize, kind: Interruption, peers: &[Peer]) -> Result<Panel> {
    let document = shops::square(size, size, 1)?.with_random_holes(1)?.with_interruption(kind);
    let limit = SECONDS[SECONDS.len() - 1];
    let answers: Vec<_> =
        peers.iter().map(|peer| peer.trace(&document, limit)).collect::<Result<_>>()?;
    let names: Vec<_> = peers.iter().map(|peer| peer.name).collect();
    let title = format!("{size} × {size} with holes, {kind}");
    table(&title, &format!("seconds | Akers | {}", names.join(" | ")));
    let (instance, mut ours) = (document.instance()?, Vec::new());
    for seconds in SECONDS {
        let options = Options::default().time_limit(Duration::from_secs_f64(seconds));
        let (solution, taken) = once(|| solve(&instance, &options));
        let solution = solution?;
        let (value, bound) = (checked(&instance, &solution)?, solution.lower_bound().as_f64());
        answers.iter().try_for_each(|answer| answer.agrees(&document, value, bound))?;
        let theirs: Vec<_> = answers.iter().map(|answer| shown(answer.value_by(seconds))).collect();
        row!("{seconds} | {value} | {}", theirs.join(" | "));
        ours.push((seconds.max(taken), value));
    }
    let theirs = names.into_iter().zip(answers.into_iter().map(|answer| answer.found));
    Ok(Panel { title, curves: [("Akers", ours)].into_iter().chain(theirs).collect() })
}
