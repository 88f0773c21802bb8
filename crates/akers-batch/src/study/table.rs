//! The means of each run over each folder of instances.

use akers_io::StudyRow;
use akers_model::printable;
use akers_render::{display_duration, display_mean};

use super::samples::{Case, Measure, Sample, State, having};

pub(super) fn mean(figures: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = figures.fold((0_u32, 0.0), |(count, sum), figure| (count + 1, sum + figure));
    (count > 0).then(|| sum / f64::from(count))
}

pub(super) fn rows(runs: &[String], cases: &[Case<'_>], has_best_known: bool) -> Vec<StudyRow> {
    let mut rows = Vec::new();
    let costs: [Measure; 3] =
        [|own| own.seconds.get(), |own| own.vertices.get(), |own| own.arcs.get()];
    let costs = costs.map(|figure| (figure, having(figure, runs.len(), cases)));
    for group in cases.chunk_by(|a, b| a.folder() == b.folder()) {
        let shared: Vec<_> = group.iter().filter(|case| case.is_shared(runs.len())).collect();
        // Otherwise a run would look better for finding no schedule of the hardest shop.
        let mut valued = shared.clone();
        valued.retain(|case| {
            case.answers(runs.len()).all(|(_, sample)| sample.value.get().is_some())
        });
        for (run, name) in runs.iter().enumerate() {
            let over = |cases: &[&Case<'_>], figure: fn(&Sample) -> Option<f64>| {
                mean(cases.iter().filter_map(|case| figure(case.of(run)?)))
            };
            let mut row = StudyRow::default();
            (row.run, row.group) = (name.clone(), group[0].folder().to_string_lossy().into_owned());
            row.instances = shared.len();
            row.optimal = shared
                .iter()
                .filter_map(|case| case.of(run))
                .filter(|own| own.state == State::Optimal)
                .count();
            (row.value, row.gap) =
                (over(&valued, |own| own.value.get()), over(&valued, Sample::gap));
            row.gap_percent = has_best_known.then(|| over(&valued, |own| own.gap_percent.get()));
            [row.seconds, row.vertices, row.arcs] = costs.each_ref().map(|(figure, among)| {
                mean(shared.iter().filter_map(|case| case.fair(run, *figure, among)))
            });
            rows.push(row);
        }
    }
    rows
}

pub(super) fn cells(rows: &[StudyRow]) -> Vec<Vec<String>> {
    fn percent(gap: f64) -> String {
        if gap == 0.0 { "0%".into() } else { format!("{gap:.2}%") }
    }
    type Column = (&'static str, fn(&StudyRow) -> Option<String>);
    let columns: [Column; 10] = [
        ("group", |row| Some(printable(&row.group).into())),
        ("run", |row| Some(printable(&row.run).into())),
        ("instances", |row| Some(row.instances.to_string())),
        ("optimal", |row| Some(row.optimal.to_string())),
        ("value", |row| row.value.map(display_mean)),
        ("gap", |row| row.gap.map(percent)),
        ("above best", |row| row.gap_percent?.map(percent)),
        ("time", |row| row.seconds.map(display_duration)),
        ("vertices", |row| row.vertices.map(display_mean)),
        ("arcs", |row| row.arcs.map(display_mean)),
    ];
    let used: Vec<_> =
        columns.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some())).collect();
    let body = rows
        .iter()
        .map(|row| used.iter().map(|(_, cell)| cell(row).unwrap_or("-".into())).collect());
    [used.iter().map(|&&(heading, _)| heading.into()).collect()].into_iter().chain(body).collect()
}
