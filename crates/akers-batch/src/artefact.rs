//! The files that show one result.

use akers_io::{WorkbookError, read_earlier, schedule_csv, schedule_workbook};
use akers_model::{Instance, Schedule};
use akers_network::{Network, Plane};
use akers_render::{Page, gantt};
use akers_solver::Status;

use crate::{Outcome, network_to_draw};

/// A kind of file that shows a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Artefact {
    /// The page for planners.
    Page,
    /// The Gantt chart.
    Gantt,
    /// The plane of two jobs.
    Plane,
    /// The schedule as a workbook.
    Workbook,
    /// The schedule as CSV.
    Csv,
    /// The whole result.
    Json,
}

/// The bytes of a file, or `None` where the result has nothing for it to show.
type Made = Result<Option<Vec<u8>>, WorkbookError>;

impl Artefact {
    /// What a link calls it, and how its name ends.
    pub(crate) const fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Page => ("Page", "plan.html"),
            Self::Gantt => ("Gantt chart", "gantt.svg"),
            Self::Plane => ("Plane", "plane.svg"),
            Self::Workbook => ("Workbook", "schedule.xlsx"),
            Self::Csv => ("CSV", "schedule.csv"),
            Self::Json => ("JSON", "schedule.json"),
        }
    }

    /// Each of these files of `outcome`. Those that show the plane share one network.
    pub fn of(outcome: &Outcome, kinds: &[Self]) -> Vec<Made> {
        let solved = outcome.instance().zip(outcome.schedule());
        let shows_plane = kinds.iter().any(|kind| matches!(kind, Self::Page | Self::Plane));
        let plane = solved
            .filter(|(instance, _)| shows_plane && instance.jobs().len() == 2)
            .and_then(|(instance, _)| Plane::new(instance).ok());
        let network = plane.as_ref().and_then(|plane| network_to_draw(plane).ok());
        kinds.iter().map(|kind| kind.make(outcome, network.as_ref())).collect()
    }

    fn make(self, outcome: &Outcome, network: Option<&Network<'_>>) -> Made {
        let text = match (self, outcome.instance().zip(outcome.schedule())) {
            (Self::Json, _) => Some(outcome.record().to_saved_json()),
            (_, None) => None,
            (Self::Page, Some(solved)) => Some(page(outcome, solved, network)),
            (Self::Gantt, Some((instance, schedule))) => Some(gantt(instance, schedule)),
            (Self::Plane, Some((_, schedule))) => {
                network.map(|network| akers_render::plane(network, schedule))
            }
            (Self::Workbook, Some((instance, schedule))) => {
                return schedule_workbook(instance, schedule).map(Some);
            }
            (Self::Csv, Some((instance, schedule))) => {
                Some(for_spreadsheets(schedule_csv(instance, schedule)))
            }
        };
        Ok(text.map(Into::into))
    }
}

fn page(
    outcome: &Outcome,
    (instance, schedule): (&Instance, &Schedule),
    network: Option<&Network<'_>>,
) -> String {
    let earlier = outcome
        .earlier()
        .and_then(|(source, _)| Some(read_earlier(instance, source, None).ok()?.0));
    let page = Page::new(instance, schedule)
        .earlier(earlier.as_ref())
        .changes(outcome.changes())
        .plane(network)
        .by_due_date(outcome.by_due_date())
        .optimal(outcome.status() == Status::Optimal.name());
    outcome.lower_bound().into_iter().fold(page, Page::lower_bound).to_html()
}

/// Excel reads UTF-8 only after a byte-order mark, which scripts would rather not see.
pub(crate) fn for_spreadsheets(csv: String) -> String {
    if csv.is_ascii() { csv } else { format!("\u{feff}{csv}") }
}
