//! Akers beside OR-Tools CP-SAT, on the same instances. The model is in xtask/cpsat.py.

use std::fs::File;

use akers_io::Document;
use akers_model::Interruption;
use anyhow::{Result, ensure};
use serde_json::Value;

use super::measure::{Seeds, duration, exact, geometric_mean, mean, row, searched, table, target};
use super::shops::{self, FAMILIES, KINDS};
use crate::shell;

const SHOPS: [(usize, usize); 6] = [(15, 15), (20, 15), (20, 20), (30, 15), (30, 20), (50, 15)];

struct Answer {
    proved: bool,
    value: Option<f64>,
    bound: f64,
    /// Solving only, without building the model.
    seconds: f64,
}

impl Answer {
    fn to(document: &Document, limit: f64) -> Result<Self> {
        let python = shell::python_with("cpsat", "ortools==9.15.6755")?;
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, document.to_json())?;
        let output = shell::read(
            shell::call(python, &format!("xtask/cpsat.py {limit}")).stdin(File::open(&file)?),
        )?;
        let fields: Value = serde_json::from_str(&output)?;
        let number = |name: &str| fields[name].as_f64().unwrap_or_default();
        Ok(Self {
            proved: fields["proved"] == true,
            value: fields["value"].as_f64(),
            bound: number("bound"),
            seconds: number("seconds").min(limit),
        })
    }

    /// Fails if Akers is below CP-SAT's bound, or claims an optimum that CP-SAT has beaten.
    fn agrees(&self, document: &Document, value: f64, is_optimum: bool) -> Result<()> {
        let contradicts = value < self.bound - 1e-6
            || (is_optimum && self.value.is_some_and(|other| other < value));
        ensure!(
            !contradicts,
            "{}: Akers has {value}, CP-SAT {:?} with the bound {}",
            document.name(),
            self.value,
            self.bound
        );
        Ok(())
    }

    fn shown(&self) -> String {
        self.value.map_or("none".into(), |value| {
            format!("{value}{}", if self.proved { ", proved" } else { "" })
        })
    }
}

pub(super) fn two_jobs() -> Result<()> {
    let ratio = race(&KINDS, |document| Ok(document.clone()))?;
    target("CP-SAT / Akers", ratio, 3000.0..=f64::INFINITY);
    Ok(())
}

/// How many times sooner Akers proves the two-job families, once `edit` has changed them.
pub(super) fn race(
    kinds: &[Interruption],
    edit: impl Fn(&Document) -> Result<Document>,
) -> Result<f64> {
    table(
        "Time to a proved optimum, CP-SAT's capped at 10 s; geometric means over the four families",
        "operations a job | kind | Akers | CP-SAT | CP-SAT proved | ratio",
    );
    let mut ratios = Vec::new();
    for (operations, kind) in [10, 30, 100, 300]
        .into_iter()
        .flat_map(|operations| kinds.iter().map(move |&kind| (operations, kind)))
    {
        let (mut ours, mut theirs, mut proved) = (Vec::new(), Vec::new(), 0);
        for family in FAMILIES {
            let document = edit(&shops::two_jobs(family, operations, 1)?.with_interruption(kind))?;
            let (value, seconds) = exact(&document.instance()?)?;
            let answer = Answer::to(&document, 10.0)?;
            answer.agrees(&document, value, true)?;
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

/// CP-SAT's answer after its seconds, and the values of Akers after its own.
fn contest(
    document: &Document,
    [ours, theirs]: [f64; 2],
    seeds: &Seeds,
) -> Result<(Answer, Vec<f64>)> {
    let (answer, values) =
        (Answer::to(document, theirs)?, searched(&document.instance()?, ours, seeds)?);
    values.iter().try_for_each(|&value| answer.agrees(document, value, false))?;
    Ok((answer, values))
}

pub(super) fn holes(seeds: &Seeds) -> Result<()> {
    table("Makespan with holes", "shop | kind | Akers, 1 s | CP-SAT, 10 s");
    let mut worse = 0;
    for ((jobs, machines), kind) in
        SHOPS.into_iter().flat_map(|shop| KINDS.map(|kind| (shop, kind)))
    {
        let document =
            shops::square(jobs, machines, 1)?.with_random_holes(1)?.with_interruption(kind);
        let (answer, values) = contest(&document, [1.0, 10.0], seeds)?;
        row!("{jobs} × {machines} | {kind} | {values:?} | {}", answer.shown());
        worse += values
            .iter()
            .filter(|&&value| answer.value.is_some_and(|theirs| value > theirs))
            .count();
    }
    target("Runs in which Akers is worse", worse as f64, 0.0..=0.0);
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
        let (answer, values) = contest(&document, [5.0, 5.0], seeds)?;
        row!(
            "{jobs} × {machines} | {} | {values:?} | {}",
            if has_holes { "yes" } else { "no" },
            answer.shown()
        );
        ratios.extend(answer.value.map(|theirs| mean(&values) / theirs));
    }
    target("Akers / CP-SAT, mean", mean(&ratios), 0.0..=1.0);
    Ok(())
}
