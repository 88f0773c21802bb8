//! The instant at which a shop is planned, where that is given beside its file.

use crate::format::{InstanceFile, Quantity};

/// A number or a date, as in an instance file, and how it bears on the file's own `now`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Now {
    /// It overrules that.
    Given(String),
    /// An earlier plan is taken up then. It overrules that, but leaves a shop as it is that has neither
    /// a `now` nor facts, since the plan then says what has started.
    OfEarlier(String),
    /// A result was planned for then. It counts only if the file has none.
    OfResult(String),
}

impl Now {
    pub(crate) fn text(&self) -> &str {
        let (Self::Given(text) | Self::OfEarlier(text) | Self::OfResult(text)) = self;
        text.trim()
    }

    pub(crate) fn apply(&self, file: &mut InstanceFile) {
        let counts = match self {
            Self::Given(_) => true,
            Self::OfEarlier(_) => {
                file.now.is_some()
                    || file.jobs.iter().flat_map(|job| &job.operations).any(|one| one.0.has_facts())
            }
            Self::OfResult(_) => file.now.is_none(),
        };
        if counts {
            file.now = Some(
                self.text()
                    .parse::<f64>()
                    .map_or_else(|_| Quantity::Text(self.text().into()), Into::into),
            );
        }
    }
}
