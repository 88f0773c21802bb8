//! The values that flags take.

use std::time::Duration;

use akers_io::{Layout, Routes};
use akers_model::{Alpha, Interruption, Objective};
use akers_solver::Method;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Takes `total-completion` also as files spell it, and with underscores.
fn choice<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let spellings = |&(name, _): &(&'static str, T)| {
        PossibleValue::new(name).aliases([name.replace('-', ""), name.replace('-', "_")])
    };
    let possible: Vec<_> = choices.iter().map(spellings).collect();
    PossibleValuesParser::new(possible.clone()).map(move |given| {
        choices[possible.iter().position(|value| value.matches(&given, true)).unwrap_or_default()].1
    })
}

pub(crate) fn objective() -> impl TypedValueParser<Value = Objective> {
    let names = ["makespan", "total-completion", "max-lateness", "total-tardiness", "tardy-jobs"];
    choice(names.into_iter().zip(Objective::ALL.iter().copied()).collect())
}

pub(crate) fn method() -> impl TypedValueParser<Value = Method> {
    choice(vec![
        ("improved", Method::Improved),
        ("temporized", Method::Temporized),
        ("classical", Method::Classical),
    ])
}

pub(crate) fn layout() -> impl TypedValueParser<Value = Layout> {
    choice(vec![
        ("standard", Layout::Standard),
        ("taillard", Layout::Taillard),
        ("flow-shop", Layout::FlowShop),
        ("flexible", Layout::Flexible),
    ])
}

pub(crate) fn routes() -> impl TypedValueParser<Value = Routes> {
    choice(vec![
        ("random", Routes::Random),
        ("cyclic", Routes::Cyclic),
        ("shuffled", Routes::Shuffled),
    ])
}

/// The interruptions of a generated instance.
#[derive(Clone, Copy)]
pub(crate) enum Kinds {
    Mixed,
    All(Interruption),
}

pub(crate) fn kinds() -> impl TypedValueParser<Value = Kinds> {
    let half = Alpha::new(0.5).expect("a half is a share");
    choice(vec![
        ("mixed", Kinds::Mixed),
        ("non-preemptive", Kinds::All(Interruption::NonPreemptive)),
        ("resumable", Kinds::All(Interruption::Resumable)),
        ("semi-resumable", Kinds::All(Interruption::SemiResumable(half))),
        ("non-resumable", Kinds::All(Interruption::NonResumable)),
    ])
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds from 0 up, such as 10 or 0.5")
}
