//! What a plan says of its rows beside their times: for the floor, and for the next plan.

use std::collections::{BTreeMap, HashMap, HashSet};

use akers_model::{
    Instance, Limit, MachineId, Member, OperationId, Phase, Placement, Schedule, Staff, Time,
};

use crate::cells::relays;

/// The columns that follow those of the times, each where some row needs it.
pub(crate) const COLUMNS: [&str; 18] = [
    "step",
    "lock",
    "running",
    "thawed",
    "kept",
    "missed_start",
    "missed_deadline",
    "family",
    "wait_end",
    "feeds_job",
    "feeds_operation",
    "ready",
    "now",
    "set_for",
    "set_since",
    "uses",
    "prepare_uses",
    "setup_uses",
];
/// Those that say who does the work.
pub(crate) const USES: [&str; 3] = ["uses", "prepare_uses", "setup_uses"];
/// Texts with the header of one of these, or of those above, get another.
const TAKEN: [&str; 7] = ["job", "operation", "name", "machine", "pieces", "note", "status"];
pub(crate) const INFO: &str = "info: ";

#[derive(Clone, Copy)]
pub(crate) enum Note<'a> {
    Text(&'a str),
    Count(usize),
    Instant(Time),
    Length(Time),
    Yes,
}

/// A cell for each of [`COLUMNS`].
pub(crate) type Cells<'a> = [Option<Note<'a>>; COLUMNS.len()];

pub(crate) struct Notes<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    /// Empty for a plan that has no set-up, wait or lock to hand on.
    rows: HashMap<OperationId, akers_model::Row>,
    missed: BTreeMap<Limit, Time>,
    /// The cells of [`USES`], for operations and for tasks of maintenance.
    uses: HashMap<OperationId, [String; 3]>,
    uses_of_tasks: HashMap<usize, [String; 3]>,
}

impl<'a> Notes<'a> {
    pub(crate) fn new(instance: &'a Instance, schedule: &'a Schedule) -> Self {
        let hands_on = instance.has_setups()
            || instance.has_facts()
            || *schedule.carried() != Default::default()
            || instance.operations().any(|(_, operation)| operation.wait() > Time::ZERO);
        let rows = hands_on.then(|| {
            instance.operations_left().map(|(id, _)| id).zip(schedule.rows(instance)).collect()
        });
        let texts = |staff: &Staff| {
            let name = |&member: &Member| instance.member_name(member);
            [Phase::Work, Phase::Prepare, Phase::Setup].map(|phase| {
                relays::written(staff.of(phase).iter().map(|relay| relay.iter().map(name)))
            })
        };
        let staffed = instance.operations_left().take_while(|_| instance.has_people());
        Self {
            uses: staffed.filter_map(|(id, _)| Some((id, texts(schedule.staff(id)?)))).collect(),
            uses_of_tasks: instance
                .maintenance_left()
                .filter_map(|(task, _)| Some((task, texts(schedule.maintenance_staff(task)?))))
                .collect(),
            instance,
            schedule,
            rows: rows.unwrap_or_default(),
            missed: schedule.carried().missed().collect(),
        }
    }

    /// When it really started, if it is under way and that is known, and otherwise the start of `placed`.
    pub(crate) fn start(&self, id: OperationId, placed: &Placement) -> Time {
        let facts = self.instance.operation(id).and_then(|operation| operation.facts());
        facts.and_then(|facts| facts.start()).unwrap_or(placed.start())
    }

    fn is_kept(&self, placed: Option<&Placement>) -> Option<Note<'_>> {
        let is_past = placed.is_some_and(|placed| placed.start() < self.instance.now());
        (self.schedule.carried().keeps_past() && is_past).then_some(Note::Yes)
    }

    fn cells<'b>(
        &'b self,
        given: impl IntoIterator<Item = (&'static str, Option<Note<'b>>)>,
    ) -> Cells<'b> {
        let mut cells = [None; COLUMNS.len()];
        let now = self.instance.is_under_way().then(|| Note::Instant(self.instance.now()));
        for (name, note) in
            given.into_iter().chain([("now", now)]).filter(|(_, note)| note.is_some())
        {
            COLUMNS
                .iter()
                .position(|own| *own == name)
                .into_iter()
                .for_each(|column| cells[column] = note);
        }
        cells
    }

    pub(crate) fn of_operation(&self, id: OperationId) -> Cells<'_> {
        let (instance, row) = (self.instance, self.rows.get(&id));
        let missed = |limit| self.missed.get(&limit).copied().map(Note::Length);
        let mut later = (id.index() + 1..instance.jobs()[id.job()].operations().len())
            .map(|index| OperationId::new(id.job(), index));
        let fed = row.and_then(|row| row.feeds);
        self.cells(
            people(self.uses.get(&id)).chain([
                (
                    "step",
                    instance.operation(id).and_then(|operation| operation.step()).map(Note::Text),
                ),
                ("lock", row.and_then(|row| row.lock).map(|lock| Note::Text(lock.name()))),
                ("running", instance.is_running(id).then_some(Note::Yes)),
                ("thawed", self.schedule.carried().is_thawed(id).then_some(Note::Yes)),
                ("kept", self.is_kept(self.schedule.placement(id))),
                ("missed_start", missed(Limit::Pin(id)).or(missed(Limit::Lock(id)))),
                (
                    "missed_deadline",
                    missed(Limit::Deadline(id.job()))
                        .filter(|_| later.all(|id| instance.is_finished(id))),
                ),
                ("family", row.and_then(|row| row.family.as_deref()).map(Note::Text)),
                ("wait_end", row.and_then(|row| row.wait_end).map(Note::Instant)),
                ("feeds_job", fed.map(|fed| Note::Text(instance.jobs()[fed.job()].name()))),
                ("feeds_operation", fed.map(|fed| Note::Count(fed.index() + 1))),
                ("ready", row.and_then(|row| row.ready).map(Note::Instant)),
            ]),
        )
    }

    pub(crate) fn of_task(&self, task: usize) -> Cells<'_> {
        let missed = self.missed.get(&Limit::Maintenance(task)).copied().map(Note::Length);
        self.cells(people(self.uses_of_tasks.get(&task)).chain([
            ("kept", self.is_kept(self.schedule.maintenance().get(task))),
            ("missed_deadline", missed),
        ]))
    }

    /// The rows that say what machines are set for.
    pub(crate) fn of_machines(&self) -> impl Iterator<Item = (MachineId, Cells<'_>)> {
        self.schedule.carried().set_for().map(|(machine, family, since)| {
            (
                machine,
                self.cells([
                    ("set_for", Some(Note::Text(family))),
                    ("set_since", Some(Note::Instant(since))),
                ]),
            )
        })
    }

    /// The positions among [`COLUMNS`] of those that some row fills.
    pub(crate) fn columns(&self) -> Vec<usize> {
        let operations = self.instance.operations_left().map(|(id, _)| self.of_operation(id));
        let tasks = self.instance.maintenance_left().map(|(task, _)| self.of_task(task));
        let mut is_used = [false; COLUMNS.len()];
        for cells in operations.chain(tasks).chain(self.of_machines().map(|(_, cells)| cells)) {
            is_used.iter_mut().zip(cells).for_each(|(is_used, cell)| *is_used |= cell.is_some());
        }
        (0..COLUMNS.len()).filter(|&column| is_used[column]).collect()
    }
}

fn people(texts: Option<&[String; 3]>) -> impl Iterator<Item = (&'static str, Option<Note<'_>>)> {
    let notes =
        texts.into_iter().flatten().map(|text| (!text.is_empty()).then_some(Note::Text(text)));
    USES.into_iter().zip(notes)
}

/// The columns for the texts of jobs and operations.
pub(crate) struct InfoColumns<'a> {
    places: HashMap<&'a str, usize>,
    pub(crate) headers: Vec<String>,
}

impl<'a> InfoColumns<'a> {
    /// For the keys in the order in which they first come.
    pub(crate) fn new(all: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        Self::beside(all, false)
    }

    fn beside(all: impl Iterator<Item = (&'a str, &'a str)>, has_people: bool) -> Self {
        let (mut columns, taken) = (
            Self { places: HashMap::new(), headers: Vec::new() },
            std::cell::LazyCell::new(|| {
                let own = COLUMNS.iter().filter(|name| has_people || !USES.contains(name));
                TAKEN.iter().chain(own).map(|name| bare(name)).collect::<HashSet<_>>()
            }),
        );
        for (key, _) in all {
            if *columns.places.entry(key).or_insert(columns.headers.len()) == columns.headers.len()
            {
                let is_taken = taken.contains(&bare(key))
                    || ["start", "end", "setup", "due"]
                        .iter()
                        .any(|lead| bare(key).starts_with(lead));
                columns.headers.push(if is_taken || key.trim().is_empty() {
                    format!("{INFO}{key}")
                } else {
                    key.into()
                });
            }
        }
        columns
    }

    /// Of all that is left of a shop. An operation's text beats that of its job.
    pub(crate) fn of_rows(instance: &'a Instance) -> Self {
        let of_jobs = instance.jobs_left().flat_map(|(_, job)| job.info());
        Self::beside(
            of_jobs.chain(instance.operations_left().flat_map(|(_, operation)| operation.info())),
            instance.has_people(),
        )
    }

    pub(crate) fn cells<'b>(
        &self,
        all: impl Iterator<Item = (&'b str, &'b str)>,
    ) -> Vec<Option<&'b str>> {
        let mut cells = vec![None; self.headers.len()];
        all.for_each(|(key, text)| cells[self.places[key]] = Some(text));
        cells
    }
}

/// A header as any reader of plans may take it.
fn bare(header: &str) -> String {
    crate::suggest::folded(header).chars().filter(|c| c.is_alphanumeric()).collect()
}
