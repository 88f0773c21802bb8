//! What is amiss in a study, as sentences.

use akers_model::printable;

use super::samples::{Case, Sample, State, having};

/// Of a longer list, so many are named.
const MOST_NAMED: usize = 10;
/// Saved figures are rounded in their last digits.
const ROUNDING: f64 = 1e-12;

fn listed(mut items: impl Iterator<Item = String>, separator: &str) -> Option<(usize, String)> {
    let named: Vec<_> = items.by_ref().take(MOST_NAMED).collect();
    let more = items.count();
    let rest = if more > 0 { format!(" and {more} more") } else { String::new() };
    (!named.is_empty()).then(|| (named.len() + more, named.join(separator) + &rest))
}

fn instances(count: usize) -> String {
    format!("{count} instance{}", if count == 1 { "" } else { "s" })
}

pub(super) fn faults(runs: &[String], cases: &[Case<'_>]) -> Vec<String> {
    let contradictions = listed(cases.iter().filter_map(|case| contradiction(runs, case)), "; ");
    let mut faults = Vec::from_iter(contradictions.map(|(count, list)| {
        format!("the runs disagree on what is proved for {}: {list}", instances(count))
    }));
    for (run, name) in runs.iter().enumerate() {
        for (state, what) in [(None, "lacks"), (Some(State::Failed), "has failed on")] {
            let found =
                cases.iter().filter(|case| case.of(run).map(|sample| sample.state) == state);
            faults.extend(listed(found.map(Case::label), ", ").map(|(count, list)| {
                format!(
                    "{} {what} {}, which the table leaves out: {list}",
                    printable(name),
                    instances(count)
                )
            }));
        }
    }
    faults
}

/// One run has a schedule that another has proved cannot be.
fn contradiction(runs: &[String], case: &Case<'_>) -> Option<String> {
    let answers = case.answers(runs.len());
    let mut pairs =
        answers.clone().flat_map(|prover| answers.clone().map(move |finder| (prover, finder)));
    pairs.find_map(|((prover, proof), (finder, found)): ((usize, &Sample), (usize, &Sample))| {
        let value = found.value.get()?;
        let claim = match proof.bound.get() {
            _ if proof.state == State::Infeasible => "that it is infeasible".into(),
            Some(bound)
                if proof.objective == found.objective && bound - value > ROUNDING * bound.abs() =>
            {
                format!(
                    "{} {bound}",
                    if proof.state == State::Optimal { "an optimum of" } else { "a bound of" }
                )
            }
            _ => return None,
        };
        let [prover, finder] = [prover, finder].map(|run| printable(&runs[run]));
        Some(format!("for {}, {prover} proves {claim}, but {finder} has {value}", case.label()))
    })
}

pub(super) fn warnings(runs: &[String], cases: &[Case<'_>]) -> Vec<String> {
    let mut warnings = Vec::new();
    let is_mixed = |group: &&[Case<'_>]| {
        let mut objectives = group
            .iter()
            .flat_map(|case| case.answers(runs.len()))
            .map(|(_, sample)| sample.objective);
        objectives.next().is_some_and(|first| objectives.any(|other| other != first))
    };
    let mixed = cases.chunk_by(|a, b| a.folder() == b.folder()).filter(is_mixed);
    let mixed = listed(
        mixed.map(|group| printable(&group[0].folder().to_string_lossy()).into_owned()),
        ", ",
    );
    warnings.extend(mixed.map(|(_, list)| {
        format!("the values are of several objectives, and so do not compare, in {list}")
    }));
    let is_open = |case: &&Case<'_>| {
        let has_value = |(_, sample): (usize, &Sample)| sample.value.get().is_some();
        case.is_shared(runs.len()) && !case.answers(runs.len()).all(has_value)
    };
    let open = listed(cases.iter().filter(is_open).map(Case::label), ", ");
    warnings.extend(open.map(|(count, list)| {
        format!(
            "some run has no schedule for {}, which the mean values leave out: {list}",
            instances(count)
        )
    }));
    let of_some = |is: &dyn Fn(&Case<'_>) -> bool| {
        listed(
            cases.iter().filter(|case| case.is_shared(runs.len()) && is(case)).map(Case::label),
            ", ",
        )
    };
    let changed = of_some(&|case| case.has_changed());
    warnings.extend(changed.map(|(count, list)| format!("the file has changed between the runs for {}, so their results may not compare: {list}", instances(count))));
    let counted = having(|own| own.vertices.get(), runs.len(), cases);
    let has_count = |case: &Case<'_>, run: &usize| {
        case.of(*run).is_some_and(|own| own.vertices.get().is_some())
    };
    let cut = of_some(&|case| {
        counted.iter().any(|run| has_count(case, run))
            && !counted.iter().all(|run| has_count(case, run))
    });
    warnings.extend(cut.map(|(count, list)| format!("some run has no whole network for {}, which the mean vertices and arcs leave out: {list}", instances(count))));
    let is_known =
        |case: &Case<'_>| case.answers(runs.len()).any(|(_, own)| own.gap_percent.get().is_some());
    let unknown = of_some(&|case| !is_known(case)).filter(|_| cases.iter().any(is_known));
    warnings.extend(unknown.map(|(count, list)| {
        format!(
            "there is no gap to a best known value for {}, which its mean leaves out: {list}",
            instances(count)
        )
    }));
    let has_times = !having(|own| own.seconds.get(), runs.len(), cases).is_empty();
    for (run, name) in runs.iter().enumerate() {
        let own = cases
            .iter()
            .filter_map(|case| case.of(run))
            .filter(|sample| sample.state != State::Failed);
        let (all, timed) =
            (own.clone().count(), own.filter(|sample| sample.seconds.get().is_some()).count());
        if has_times && timed < all {
            warnings.push(format!("{} has times for only {timed} of its {all} results; solve again with --stats --resume", printable(name)));
        }
    }
    warnings
}
