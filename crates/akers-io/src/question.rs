//! A question to a calendar, in the words of an instance file.

use akers_model::{Instance, Time, Work};
use serde::Deserialize;

use crate::dates::BareDate::{EndOfDay, StartOfDay};
use crate::document::Scale;
use crate::error::Fault;
use crate::format::{InterruptionFile, Quantity};
use crate::syntax::Syntax;
use crate::{Document, ReadError, ReadErrorKind, Source};

#[derive(Deserialize)]
struct Fields {
    ready: Option<Quantity>,
    deadline: Option<Quantity>,
    duration: Quantity,
    interruption: Option<InterruptionFile>,
}

/// Work, and the instant at which it is ready or by which it must end.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Question {
    /// Never before the origin, of which an instance knows no holes.
    pub instant: Time,
    /// The work.
    pub work: Work,
}

impl Question {
    /// Reads JSON with `ready` or `deadline`, `duration` and perhaps `interruption`, as `document`
    /// would have them. `instance` is that document's.
    ///
    /// # Errors
    ///
    /// If one of them is missing, or has a fault.
    pub fn read(
        source: &Source,
        document: &Document,
        instance: &Instance,
    ) -> Result<Self, ReadError> {
        let fields: Fields =
            Syntax::Json.parse(source.input.text()).map_err(|fault| source.input.error(fault))?;
        let scale = Scale::of(&document.0, instance.clock());
        let invalid =
            |cause| source.input.error(Fault { kind: ReadErrorKind::Invalid, offset: 0, cause });
        let (written, what, bare) = match (&fields.ready, &fields.deadline) {
            (Some(ready), _) => (ready, "ready time", StartOfDay),
            (_, Some(deadline)) => (deadline, "deadline", EndOfDay),
            _ => return Err(invalid("expected a number or a date, found nothing".into())),
        };
        // Answers are numbers too, and may come back as questions.
        let instant =
            Scale { has_unit: true, ..scale }.instant(written, what, bare).map_err(invalid)?;
        if instant < Time::ZERO {
            let origin = instance.display_instant(Time::ZERO);
            return Err(invalid(format!("the {what} {written} is before the origin, {origin}")));
        }
        let interruption = fields.interruption.or(document.0.interruption);
        let duration = scale.length(&fields.duration, "duration").map_err(invalid)?;
        let work = Work::new(duration, interruption.map(|kind| kind.0).unwrap_or_default());
        Ok(Self { instant, work })
    }
}
