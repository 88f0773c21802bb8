//! Reading an earlier plan for a shop that has changed since.

use akers_model::{Earlier, Instance, NowError};

use super::claims::Reader;
use crate::dates::BareDate::StartOfDay;
use crate::document::Scale;
use crate::format::Quantity;
use crate::{ReadError, ReadErrorKind, Source, Warning};

/// So many operations that are planned afresh get a warning of their own.
const MOST_WARNINGS: usize = 10;

/// Reads any schedule that [`check_saved`](crate::check_saved) does, as the plan to start from.
///
/// Operations are matched by the name of their job and their number. Rows of jobs that are gone are
/// ignored. `now` is a number or a date, as in an instance file; the warnings say what had started
/// by then and cannot be kept.
///
/// # Errors
///
/// If the file is no schedule or is one of another shop, or `now` lies outside it.
pub fn read_earlier<'a>(
    instance: &'a Instance,
    source: &Source,
    now: Option<&str>,
) -> Result<(Earlier<'a>, Vec<Warning>), ReadError> {
    let of_workbook = crate::tables::schedule::as_csv(&source.input, false)?;
    let source = of_workbook.as_ref().unwrap_or(&source.input);
    let error = |cause: &str| ReadError::new(ReadErrorKind::Invalid, source.file(), cause);
    let mut reader = Reader::new(instance).for_earlier(false);
    let (saved, mut claims) = reader.read(source)?;
    let tally = reader.tally;
    if tally.differing > 0 {
        if tally.differing < tally.dated {
            let first = reader.violations.iter().find(|violation| violation.ends_with(" differ"));
            return Err(error(&format!(
                "{}; correct one of them, or remove the column",
                first.map_or("", String::as_str)
            )));
        }
        // The origin has moved, and with it every number.
        claims = Reader::new(instance).for_earlier(true).read(source)?.1;
    }
    if tally.fitting * 2 <= tally.matched {
        let why = match saved.operations.iter().flatten().next() {
            Some(first) if tally.matched == 0 => {
                format!("none of its jobs, such as \"{}\", is in {}", first.job, instance.name())
            }
            Some(_) => format!(
                "only {} of its {} matching operations are on a machine that can do them in {}",
                tally.fitting,
                tally.matched,
                instance.name()
            ),
            None => "it has no operation".into(),
        };
        return Err(error(&format!("this is a schedule of another shop: {why}")));
    }
    let mut earlier = Earlier::new(instance, claims);
    if let Some(now) = now {
        let scale = Scale { clock: instance.clock(), has_unit: true };
        let number = now.trim().parse().map(|number| scale.signed(number, "time"));
        let time = number
            .unwrap_or_else(|_| scale.instant(&Quantity::Text(now.into()), "time", StartOfDay));
        let refusal = |cause: &str| error(&format!("it cannot be taken up at {now}: {cause}"));
        earlier = earlier.at(time.map_err(|cause| refusal(&cause))?).map_err(|cause| {
            let limit =
                if let NowError::PastTheEnd { end, .. } = cause { end } else { Default::default() };
            refusal(&format!("{cause}, {}", instance.display_instant(limit)))
        })?;
    }
    let afresh = earlier.afresh().iter().take(MOST_WARNINGS);
    let afresh = afresh.map(|why| format!("{why}; it is planned afresh, with what follows it, unless the instance gives it its real start"));
    let more = earlier
        .afresh()
        .len()
        .checked_sub(MOST_WARNINGS + 1)
        .map(|more| format!("{} more are planned afresh", more + 1));
    let warnings = source
        .encoding_warning()
        .into_iter()
        .chain(afresh.chain(more).map(|cause| Warning(error(&cause))))
        .collect();
    Ok((earlier, warnings))
}

impl Source {
    /// A text that [`read_earlier`] reads as it does this schedule, which may be a workbook.
    ///
    /// # Errors
    ///
    /// If it is a workbook with no schedule.
    pub fn schedule_text(&self) -> Result<String, ReadError> {
        Ok(crate::tables::schedule::as_csv(&self.input, false)?
            .as_ref()
            .unwrap_or(&self.input)
            .text()
            .into())
    }
}
