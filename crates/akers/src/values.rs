//! The values that flags take.

use std::time::Duration;

use akers_io::{DateOrder, Layout, Repeats, Routes};
use akers_model::{Alpha, Interruption, Objective, Unit};
use akers_solver::Method;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// What is chosen by a word.
pub trait Choice: Copy + Send + Sync + 'static {
    /// Each value, with its word and then any others for it, parted by spaces.
    fn all() -> Vec<(&'static str, Self)>;
}

/// Takes `total-completion` also as files spell it, and with underscores.
fn spellings(words: &'static str) -> PossibleValue {
    let (name, others) = words.split_once(' ').unwrap_or((words, ""));
    PossibleValue::new(name)
        .aliases([name.replace('-', ""), name.replace('-', "_")])
        .aliases(others.split_whitespace())
}

/// The value that `word` stands for, in any letter case.
///
/// # Errors
///
/// The words that there are, if it is none of them.
pub fn choose<T: Choice>(word: &str) -> Result<T, Vec<String>> {
    let all = T::all();
    let chosen = all.iter().find(|(words, _)| spellings(words).matches(word, true));
    let names = || all.iter().map(|(words, _)| spellings(words).get_name().into()).collect();
    chosen.map(|&(_, value)| value).ok_or_else(names)
}

pub(crate) fn choice<T: Choice>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::all().into_iter().map(|(words, _)| spellings(words)))
        .map(|word| choose(&word).expect("clap lets only these words through"))
}

impl Choice for Objective {
    fn all() -> Vec<(&'static str, Self)> {
        let names =
            ["makespan", "total-completion", "max-lateness", "total-tardiness", "tardy-jobs"];
        names.into_iter().zip(Self::ALL.iter().copied()).collect()
    }
}

macro_rules! choices {
    ($($kind:ty { $($words:literal => $value:expr,)* })*) => {$(
        impl Choice for $kind {
            fn all() -> Vec<(&'static str, Self)> {
                vec![$(($words, $value),)*]
            }
        }
    )*};
}

choices! {
    Method {
        "improved" => Self::Improved,
        "temporized" => Self::Temporized,
        "classical" => Self::Classical,
    }
    Layout {
        "standard" => Self::Standard,
        "taillard" => Self::Taillard,
        "flow-shop" => Self::FlowShop,
        "flexible" => Self::Flexible,
    }
    Routes {
        "random" => Self::Random,
        "cyclic" => Self::Cyclic,
        "shuffled" => Self::Shuffled,
    }
    Kinds {
        "mixed" => Self::Mixed,
        "non-preemptive" => Self::All(Interruption::NonPreemptive),
        "resumable" => Self::All(Interruption::Resumable),
        "semi-resumable" => Self::All(Interruption::SemiResumable(half())),
        "non-resumable" => Self::All(Interruption::NonResumable),
    }
    Unit {
        "seconds s sec second" => Self::Seconds,
        "minutes m min minute" => Self::Minutes,
        "hours h hour" => Self::Hours,
        "days d day" => Self::Days,
    }
    DateOrder {
        "dmy" => Self::DayFirst,
        "mdy" => Self::MonthFirst,
    }
    Repeats {
        "first" => Self::First,
        "add" => Self::Add,
    }
}

/// The interruptions of a generated instance.
#[derive(Clone, Copy)]
pub(crate) enum Kinds {
    Mixed,
    All(Interruption),
}

fn half() -> Alpha {
    Alpha::new(0.5).expect("a half is a share")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds from 0 up, such as 10 or 0.5")
}
