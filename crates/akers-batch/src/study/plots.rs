//! The plots of a study.

use akers_model::printable;
use akers_render::Plot;

use super::samples::{Case, Measure, SIZES, Sample, State, having};
use super::table::mean;

/// Where a number takes more values than this, instances are put into so many classes of it.
const MOST_POINTS: usize = 16;
/// A folder's name could have any number of them.
const MOST_NUMBERS: usize = 10;
/// No clock tells shorter times apart.
const SHORTEST: f64 = 1e-9;

pub(super) fn all(runs: &[String], cases: &[Case<'_>]) -> Vec<(String, Plot)> {
    let shared: Vec<_> = cases.iter().filter(|case| case.is_shared(runs.len())).collect();
    let mut names = Vec::<String>::new();
    let folders =
        shared.chunk_by(|a, b| a.folder() == b.folder()).flat_map(|group| in_folder(group[0]));
    for name in folders.map(|(name, _)| name).chain(SIZES) {
        if !names.iter().any(|known| known == name) {
            names.push(name.into());
        }
    }
    let figures: [(&str, &str, Measure); 2] = [
        ("Time", "mean seconds", |own| own.seconds.get()),
        ("Vertices", "mean vertices", |own| own.vertices.get()),
    ];
    let mut plots = Vec::new();
    let varying =
        names.iter().filter_map(|name| Some((name, by_number(name, &shared)?))).take(MOST_NUMBERS);
    for (name, numbered) in varying {
        let classes = classes(&numbered);
        for (title, label, figure) in figures {
            let among = having(figure, runs.len(), cases);
            let point = |run, class: &[(f64, &Case<'_>)]| {
                let x = if class[0].0 == class[class.len() - 1].0 {
                    class[0].0
                } else {
                    mean(class.iter().map(|one| one.0))?
                };
                Some([
                    x,
                    mean(class.iter().filter_map(|(_, case)| case.fair(run, figure, &among)))?,
                ])
            };
            let lines = (0..runs.len())
                .map(|run| classes.iter().filter_map(|class| point(run, class)).collect());
            let plot = Plot::lines(&format!("{title} against {name}"), name, label);
            plots.extend(
                with_runs(plot, runs, lines)
                    .map(|plot| (format!("{}-by-{name}", title.to_lowercase()), plot)),
            );
        }
    }
    plots.extend(profile(runs, cases).map(|plot| ("performance-profile".into(), plot)));
    plots
}

/// `None` if no run has a point.
fn with_runs(
    plot: Plot,
    runs: &[String],
    lines: impl Iterator<Item = Vec<[f64; 2]>>,
) -> Option<Plot> {
    let lines: Vec<_> = lines.collect();
    let add = |plot: Plot, (name, points): (&String, _)| plot.series(&printable(name), points);
    lines.iter().any(|points| !points.is_empty()).then(|| runs.iter().zip(lines).fold(plot, add))
}

/// The numbers in a folder's name such as `operations=10,holes=5`.
fn in_folder<'a>(case: &Case<'a>) -> impl Iterator<Item = (&'a str, f64)> + use<'a> {
    let parts =
        case.folder().iter().filter_map(|part| part.to_str()).flat_map(|part| part.split(','));
    parts.filter_map(|part| {
        let (name, number) =
            part.split_once('=').filter(|(name, _)| name.chars().all(char::is_alphanumeric))?;
        Some((name, number.parse().ok().filter(|number: &f64| number.is_finite())?))
    })
}

/// The instances by that number of theirs, unless it is the same for all. A folder's name beats the stats.
fn by_number<'a>(name: &str, cases: &[&'a Case<'a>]) -> Option<Vec<(f64, &'a Case<'a>)>> {
    let named = |case: &Case<'_>| {
        in_folder(case).filter(|(own, _)| *own == name).last().map(|(_, number)| number)
    };
    let counted = |case: &Case<'_>| {
        let sizes = (0..).map_while(|run| case.of(run)).find_map(|sample| sample.sizes)?;
        Some(f64::from(sizes[SIZES.iter().position(|&size| size == name)?]))
    };
    let is_named = cases.iter().any(|case| named(case).is_some());
    let mut numbered: Vec<_> = cases
        .iter()
        .filter_map(|&case| Some((if is_named { named(case) } else { counted(case) }?, case)))
        .collect();
    numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
    (numbered.first()?.0 < numbered.last()?.0).then_some(numbered)
}

fn classes<T>(sorted: &[(f64, T)]) -> Vec<&[(f64, T)]> {
    let alike: Vec<_> = sorted.chunk_by(|a, b| a.0 == b.0).take(MOST_POINTS + 1).collect();
    if alike.len() <= MOST_POINTS {
        alike
    } else {
        sorted.chunks(sorted.len().div_ceil(MOST_POINTS)).collect()
    }
}

/// For each run, the share of the instances that it solves within τ times the time of the quickest
/// (Dolan and Moré, 2002). A run has solved an instance if it has proved it or, where none has, has the best value.
fn profile(runs: &[String], cases: &[Case<'_>]) -> Option<Plot> {
    let (mut ratios, mut count) = (vec![Vec::new(); runs.len()], 0_u32);
    for case in cases {
        // A failure counts here, as a time that never ends.
        let is_timed =
            |sample: &&Sample| sample.state == State::Failed || sample.seconds.get().is_some();
        let Some(all) =
            (0..runs.len()).map(|run| case.of(run).filter(is_timed)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let is_proved =
            |sample: &Sample| matches!(sample.state, State::Optimal | State::Infeasible);
        let best = all
            .iter()
            .filter_map(|sample| sample.value.get())
            .reduce(f64::min)
            .filter(|_| !all.iter().any(|one| is_proved(one)));
        let time = |sample: &&Sample| {
            let has_solved = is_proved(sample) || (best.is_some() && sample.value.get() == best);
            sample.seconds.get().filter(|_| has_solved).map(|seconds| seconds.max(SHORTEST))
        };
        let least = all.iter().filter_map(time).fold(f64::INFINITY, f64::min);
        ratios
            .iter_mut()
            .zip(&all)
            .for_each(|(own, sample)| own.extend(time(sample).map(|seconds| seconds / least)));
        count += 1;
    }
    let steps = ratios.into_iter().map(|mut own| {
        own.sort_by(f64::total_cmp);
        own.into_iter()
            .zip(1..)
            .map(|(ratio, solved)| [ratio, f64::from(solved) / f64::from(count)])
            .collect()
    });
    with_runs(
        Plot::profile(
            "Performance profile",
            "τ: time over that of the quickest run",
            "share of instances solved within τ",
        ),
        runs,
        steps,
    )
}
