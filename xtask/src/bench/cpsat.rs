//! Akers beside OR-Tools CP-SAT.

use akers_io::Document;
use akers_model::Interruption;
use anyhow::Result;

use super::measure::{Seeds, duration, exact, geometric_mean, mean, row, searched, table, target};
use super::peers::{Answer, CP_SAT, Peer, shown};
use super::shops::{self, FAMILIES, KINDS};

const SHOPS: [(usize, usize); 6] = [(15, 15), (20, 15), (20, 20), (30, 15), (30, 20), (50, 15)];
pub(super) const SIZES: [usize; 4] = [10, 30, 100, 300];

pub(super) fn two_jobs() -> Result<()> {
    let ratio = race(CP_SAT, &SIZES, &KINDS, |document| Ok(document.clone()))?;
    target("CP-SAT / Akers", ratio, 3000.0..=f64::INFINITY);
    Ok(())
}

/// How many times sooner Akers proves the two-job families, once `edit` has changed them.
pub(super) fn race(
    peer: Peer,
    sizes: &[usize],
    kinds: &[Interruption],
    edit: impl Fn(&Document) -> Result<Document>,
) -> Result<f64> {
    let name = peer.name;
    table(
        &format!(
            "Time to a proved optimum, {name}'s capped at 10 s; geometric means over the four families"
        ),
        &format!("operations a job | kind | Akers | {name} | it proved | ratio"),
    );
    let mut ratios = Vec::new();
    for (operations, kind) in
        sizes.iter().flat_map(|&operations| kinds.iter().map(move |&kind| (operations, kind)))
    {
        let (mut ours, mut theirs, mut proved) = (Vec::new(), Vec::new(), 0);
        for family in FAMILIES {
            let document = edit(&shops::two_jobs(family, operations, 1)?.with_interruption(kind))?;
            let (value, seconds) = exact(&document.instance()?)?;
            let answer = peer.solve(&document, 10.0)?;
            answer.agrees(&document, value, value)?;
            ours.push(seconds);
            theirs.push(answer.seconds);
            proved += usize::from(answer.proved);
        }
        let (ours, theirs) = (geometric_mean(&ours), geometric_mean(&theirs));
        row!(
            "{operations} | {kind} | {} | {} | {proved} of 4 | {:.0}",
            duration(ours),
            duration(theirs),
            theirs / ours
        );
        ratios.push(theirs / ours);
    }
    Ok(geometric_mean(&ratios))
}

/// The values that Akers reaches in so many seconds, none of which contradicts `answer`.
pub(super) fn beside(
    answer: &Answer,
    document: &Document,
    seconds: f64,
    seeds: &Seeds,
) -> Result<Vec<f64>> {
    let reached = searched(&document.instance()?, seconds, seeds)?;
    let agreed = |(value, bound)| answer.agrees(document, value, bound).map(|()| value);
    reached.into_iter().map(agreed).collect()
}

pub(super) fn holes(seeds: &Seeds) -> Result<()> {
    table(
        "Makespan with holes",
        "shop | kind | Akers, 1 s | CP-SAT, 10 s | Akers, 2 s | CP-SAT, 60 s",
    );
    let (mut worse, mut excesses) = (0, Vec::new());
    for ((jobs, machines), kind) in
        SHOPS.into_iter().flat_map(|shop| KINDS.map(|kind| (shop, kind)))
    {
        let document =
            shops::square(jobs, machines, 1)?.with_random_holes(1)?.with_interruption(kind);
        let answer = CP_SAT.trace(&document, 60.0)?;
        let (one, two) =
            (beside(&answer, &document, 1.0, seeds)?, beside(&answer, &document, 2.0, seeds)?);
        let early = answer.value_by(10.0);
        row!(
            "{jobs} × {machines} | {kind} | {one:?} | {} | {two:?} | {}",
            shown(early),
            answer.shown()
        );
        worse += one.iter().filter(|&&value| early.is_some_and(|theirs| value > theirs)).count();
        excesses
            .extend(two.iter().filter_map(|value| Some((value / answer.value()? - 1.0) * 100.0)));
    }
    target("Runs in which 1 s is worse than 10 s of CP-SAT", worse as f64, 0.0..=0.0);
    let most = excesses.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    target("2 s above 60 s of CP-SAT in %, mean", mean(&excesses), f64::NEG_INFINITY..=0.0);
    target("The same at most", most, f64::NEG_INFINITY..=1.0);
    Ok(())
}

pub(super) fn tardiness(seeds: &Seeds) -> Result<()> {
    table("Weighted tardiness, 5 s each", "shop | holes | Akers | CP-SAT");
    let mut ratios = Vec::new();
    for ((jobs, machines), has_holes) in [(10, 10), (15, 15), (20, 15), (30, 15)]
        .into_iter()
        .flat_map(|shop| [(shop, false), (shop, true)])
    {
        let plain = shops::square(jobs, machines, 1)?;
        let document = shops::with_due_dates(
            &if has_holes { plain.with_random_holes(1)? } else { plain },
            "TotalTardiness",
            1.3,
        )?;
        let answer = CP_SAT.solve(&document, 5.0)?;
        let values = beside(&answer, &document, 5.0, seeds)?;
        row!(
            "{jobs} × {machines} | {} | {values:?} | {}",
            if has_holes { "yes" } else { "no" },
            answer.shown()
        );
        ratios.extend(answer.value().map(|theirs| mean(&values) / theirs));
    }
    target("Akers / CP-SAT, mean", mean(&ratios), 0.0..=1.0);
    Ok(())
}
