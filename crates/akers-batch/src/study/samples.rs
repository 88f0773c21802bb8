//! The few numbers of each result that a study keeps, and the results of one instance together.

use std::cmp::Ordering;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use akers_io::{BestKnown, Record, SavedResult};
use akers_model::{Objective, printable};

use crate::Results;

/// What `stats` counts of an instance, in the order of [`Sample::sizes`].
pub(super) const SIZES: [&str; 4] = ["jobs", "machines", "operations", "holes"];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    /// The run was given the instance, and has saved nothing for it.
    Missing,
    #[default]
    Failed,
    Unknown,
    Infeasible,
    Feasible,
    Optimal,
}

/// A figure that may be absent, in the room of one that may not.
#[derive(Clone, Copy)]
pub(super) struct Figure(f64);

impl Default for Figure {
    fn default() -> Self {
        Self(f64::NAN)
    }
}

impl Figure {
    fn new(number: Option<f64>) -> Self {
        Self(number.unwrap_or(f64::NAN))
    }

    pub(super) fn get(self) -> Option<f64> {
        (!self.0.is_nan()).then_some(self.0)
    }
}

#[derive(Default)]
pub(super) struct Sample {
    /// With no `.` in it, and from the working directory if it lies below that.
    file: PathBuf,
    name: Box<str>,
    run: usize,
    pub(super) state: State,
    pub(super) objective: Option<Objective>,
    pub(super) value: Figure,
    pub(super) bound: Figure,
    pub(super) gap_percent: Figure,
    pub(super) seconds: Figure,
    pub(super) vertices: Figure,
    pub(super) arcs: Figure,
    /// When it was saved.
    pub(super) date: Option<SystemTime>,
    pub(super) sizes: Option<[u32; 4]>,
}

impl Sample {
    fn of(saved: &SavedResult, record: Record<'_>, bare: Self) -> Self {
        let ([value, bound, _], stats) = (record.figures(), saved.stats());
        let count = |count: Option<usize>| Figure::new(count.map(|count| count as f64));
        let state = match saved.status() {
            "optimal" => State::Optimal,
            "feasible" => State::Feasible,
            "infeasible" => State::Infeasible,
            "unknown" => State::Unknown,
            _ => State::Failed,
        };
        Self {
            name: saved.name().into(),
            state,
            objective: saved.objective(),
            value: Figure::new(value),
            bound: Figure::new(bound),
            gap_percent: Figure::new(record.gap_percent()),
            seconds: Figure::new(saved.seconds()),
            vertices: count(stats.and_then(|stats| stats.vertices)),
            arcs: count(stats.and_then(|stats| stats.arcs)),
            sizes: stats.map(|own| {
                [own.jobs, own.machines, own.operations, own.holes].map(|size| size as u32)
            }),
            ..bare
        }
    }

    /// The gap to the bound, in per cent of the value.
    pub(super) fn gap(&self) -> Option<f64> {
        let (value, bound) = (self.value.get()?, self.bound.get()?);
        Some(if value == bound { 0.0 } else { (value - bound) / value.abs() * 100.0 })
            .filter(|gap| gap.is_finite())
    }
}

#[derive(Default)]
pub(super) struct Samples {
    pub(super) runs: Vec<String>,
    all: Vec<Sample>,
}

/// One instance, with what each run has for it.
pub(super) struct Case<'a> {
    samples: &'a [Sample],
    /// What runs have for its whole bundle: that they lack members, or could not read it.
    whole: &'a [Sample],
    is_in_bundle: bool,
}

impl<'a> Case<'a> {
    /// `None` if the run has no result for it, not even an error.
    pub(super) fn of(&self, run: usize) -> Option<&'a Sample> {
        self.samples
            .iter()
            .chain(self.whole)
            .find(|sample| sample.run == run && sample.state != State::Missing)
    }

    /// The results of those runs that have not failed on it.
    pub(super) fn answers(&self, runs: usize) -> impl Iterator<Item = (usize, &'a Sample)> + Clone {
        (0..runs).filter_map(|run| {
            Some((run, self.of(run).filter(|sample| sample.state != State::Failed)?))
        })
    }

    pub(super) fn is_shared(&self, runs: usize) -> bool {
        self.answers(runs).count() == runs
    }

    /// The figure of a run, if every run that has such figures at all has it for this instance. Otherwise a
    /// run would look better for giving up on the hardest.
    pub(super) fn fair(&self, run: usize, figure: Measure, among: &[usize]) -> Option<f64> {
        let of = |run| figure(self.of(run)?);
        of(run).filter(|_| among.iter().all(|&other| of(other).is_some()))
    }

    /// Whether its file was changed after one run had solved it, and before another did.
    pub(super) fn has_changed(&self) -> bool {
        let dates = self.samples.iter().filter_map(|sample| sample.date);
        let changed = || std::fs::metadata(&self.samples[0].file).ok()?.modified().ok();
        let values = self.samples.iter().filter_map(|sample| sample.value.get());
        values.clone().zip(values.skip(1)).any(|(one, other)| one != other)
            && changed().is_some_and(|changed| {
                dates.clone().any(|date| date < changed)
                    && dates.clone().any(|date| date >= changed)
            })
    }

    pub(super) fn folder(&self) -> &'a Path {
        folder(&self.samples[0].file)
    }

    pub(super) fn label(&self) -> String {
        let Sample { file, name, .. } = &self.samples[0];
        let member = if self.is_in_bundle { format!(": {name}") } else { String::new() };
        printable(&format!("{}{member}", file.display())).into_owned()
    }
}

pub(super) type Measure = fn(&Sample) -> Option<f64>;

/// The runs that have this figure for any instance.
pub(super) fn having(figure: Measure, runs: usize, cases: &[Case<'_>]) -> Vec<usize> {
    (0..runs)
        .filter(|&run| cases.iter().any(|case| case.of(run).and_then(figure).is_some()))
        .collect()
}

fn folder(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Puts `holes=5` before `holes=50`, and `alpha=0.25` before `alpha=0.5`.
fn naturally(a: &Path, b: &Path) -> Ordering {
    let key = |path: &Path| {
        let (text, is_digit) = (path.as_os_str().as_encoded_bytes(), |byte: &u8| {
            byte.is_ascii_digit() || *byte == b'.'
        });
        let part = |part: &[u8]| {
            (
                str::from_utf8(part)
                    .ok()
                    .and_then(|text| text.parse::<f64>().ok())
                    .filter(|number| number.is_finite()),
                part.to_vec(),
            )
        };
        text.chunk_by(|a, b| is_digit(a) == is_digit(b)).map(part).collect::<Vec<_>>()
    };
    key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal)
}

impl Samples {
    pub(super) fn add(&mut self, name: String, results: &Results, best_known: Option<&BestKnown>) {
        let (run, here) = (self.runs.len(), std::env::current_dir().unwrap_or_default());
        // Runs may have named one folder in different ways.
        let bare = |file: &Path| {
            let parts = file.strip_prefix(&here).unwrap_or(file).components();
            let file: PathBuf = parts.filter(|part| *part != Component::CurDir).collect();
            Sample { file, run, ..Sample::default() }
        };
        self.runs.push(name);
        self.all.reserve_exact(results.files().len() + results.missing().len());
        self.all.extend(
            results.missing().iter().map(|file| Sample { state: State::Missing, ..bare(file) }),
        );
        results.extend(&mut self.all, |[file, path], saved, is_in_bundle| {
            let bare = Sample {
                date: std::fs::metadata(path).and_then(|own| own.modified()).ok(),
                ..bare(file)
            };
            // A file that cannot be read has a result under its own name, and not its instance's.
            match saved.filter(|saved| saved.objective().is_some() || is_in_bundle) {
                Some(saved) => Sample::of(
                    saved,
                    Record::saved(saved).best_known(best_known).in_bundle(is_in_bundle),
                    bare,
                ),
                None => bare,
            }
        });
        self.all.sort_by(|a, b| (a.file.as_os_str(), &a.name).cmp(&(b.file.as_os_str(), &b.name)));
    }

    /// Folder by folder.
    pub(super) fn cases(&self) -> Vec<Case<'_>> {
        let mut cases = Vec::new();
        for samples in self.all.chunk_by(|a, b| a.file == b.file) {
            let (whole, named) =
                samples.split_at(samples.partition_point(|sample| sample.name.is_empty()));
            let is_partial = |one: &Sample| whole.iter().any(|other| other.run == one.run);
            let has_another = |(index, one): (usize, &Sample)| {
                named[..index].iter().any(|other| other.run == one.run && other.name != one.name)
            };
            if named.iter().any(is_partial) || named.iter().enumerate().any(has_another) {
                cases.extend(named.chunk_by(|a, b| a.name == b.name).map(|samples| Case {
                    samples,
                    whole,
                    is_in_bundle: true,
                }));
            } else {
                cases.push(Case { samples, whole: &[], is_in_bundle: false });
            }
        }
        cases.sort_by(|a, b| {
            if a.folder() == b.folder() {
                Ordering::Equal
            } else {
                naturally(a.folder(), b.folder())
            }
        });
        cases
    }
}
