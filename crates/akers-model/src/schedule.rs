//! When each operation runs.

use std::collections::BTreeMap;
use std::fmt;

use crate::{Alternative, Instance, MachineId, Operation, OperationId, Placement, Time, printable};

/// A placement for each operation and each task of maintenance, and a machine wherever there is a choice.
/// [`check`](crate::check) tells whether it is valid.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Schedule {
    pub(crate) jobs: Vec<Vec<Placement>>,
    pub(crate) machines: BTreeMap<OperationId, MachineId>,
    pub(crate) maintenance: Vec<Placement>,
    pub(crate) setups: BTreeMap<OperationId, Placement>,
    /// Each job's end with its last wait. Empty if no job has one, or until the schedule is completed.
    pub(crate) ends: Vec<Time>,
}

impl Schedule {
    /// A schedule from the placements of each job, in the instance's order.
    pub fn new(jobs: impl IntoIterator<Item = Vec<Placement>>) -> Self {
        Self {
            jobs: jobs.into_iter().collect(),
            machines: BTreeMap::new(),
            maintenance: Vec::new(),
            setups: BTreeMap::new(),
            ends: Vec::new(),
        }
    }

    /// Sets the machines of operations. Those that have a choice need one.
    #[must_use]
    pub fn with_machines(
        mut self,
        machines: impl IntoIterator<Item = (OperationId, MachineId)>,
    ) -> Self {
        self.machines.extend(machines);
        self
    }

    /// Sets the placements of the instance's [maintenance](Instance::maintenance), in its order.
    #[must_use]
    pub fn with_maintenance(self, placements: impl IntoIterator<Item = Placement>) -> Self {
        Self { maintenance: placements.into_iter().collect(), ..self }
    }

    /// The placements of the instance's maintenance, in its order.
    pub fn maintenance(&self) -> &[Placement] {
        &self.maintenance
    }

    /// The placements of all operations, and then of all tasks.
    pub(crate) fn all_work(&self) -> impl Iterator<Item = (OperationId, &Placement)> {
        let tasks = self.maintenance.iter().enumerate();
        self.placements()
            .chain(tasks.map(|(position, placed)| (OperationId::of_maintenance(position), placed)))
    }

    /// The machine on which `operation`, which is `id`, runs, and its duration there. It is the
    /// operation's first alternative unless the schedule has chosen another of them.
    #[inline]
    pub fn alternative(&self, id: OperationId, operation: &Operation) -> Alternative {
        self.machine(id)
            .and_then(|machine| operation.alternative(machine))
            .unwrap_or(operation.first())
    }

    /// The machine that has been set, right or wrong.
    #[inline]
    pub(crate) fn machine(&self, id: OperationId) -> Option<MachineId> {
        self.machines.get(&id).copied()
    }

    /// Why it cannot be a schedule of `instance` at all: it has other numbers of jobs or of operations,
    /// or more maintenance. Whether one that fits is also valid is for [`check`](crate::check) to say.
    pub fn misfit(&self, instance: &Instance) -> Option<String> {
        let lengths = instance.jobs().iter().zip(&self.jobs);
        let (what, own, theirs) =
            match lengths.into_iter().find(|(job, own)| job.operations().len() != own.len()) {
                _ if self.jobs.len() != instance.jobs().len() => {
                    ("jobs".into(), self.jobs.len(), instance.jobs().len())
                }
                Some((job, own)) => (
                    format!("operations of {}", printable(job.name())),
                    own.len(),
                    job.operations().len(),
                ),
                None if self.maintenance.len() <= instance.maintenance().len() => return None,
                None => (
                    "tasks of maintenance".into(),
                    self.maintenance.len(),
                    instance.maintenance().len(),
                ),
            };
        let name = printable(instance.name());
        Some(format!(
            "the schedule is not one of {name}: the number of {what} is {own} in it, and {theirs} in the shop"
        ))
    }

    /// The set-up before the operation `id`, if it has one.
    pub fn setup(&self, id: OperationId) -> Option<&Placement> {
        self.setups.get(&id)
    }

    /// The placement of the operation `id`, if there is one.
    pub fn placement(&self, id: OperationId) -> Option<&Placement> {
        self.jobs.get(id.job())?.get(id.index())
    }

    /// All placements, job by job.
    pub fn placements(&self) -> impl Iterator<Item = (OperationId, &Placement)> + Clone {
        self.jobs.iter().enumerate().flat_map(|(job, chain)| {
            chain
                .iter()
                .enumerate()
                .map(move |(index, placement)| (OperationId::new(job, index), placement))
        })
    }

    /// The completion time C of each job. Once [completed](Self::completed), it includes a last wait.
    pub fn job_ends(&self) -> impl ExactSizeIterator<Item = Time> + Clone + '_ {
        self.last_ends().enumerate().map(|(job, end)| self.ends.get(job).copied().unwrap_or(end))
    }

    /// When the last operation of each job ends.
    pub(crate) fn last_ends(&self) -> impl ExactSizeIterator<Item = Time> + Clone + '_ {
        self.jobs.iter().map(|job| job.last().map_or(Time::ZERO, Placement::end))
    }

    /// When the last job ends, tails aside.
    pub fn makespan(&self) -> Time {
        self.job_ends().max().unwrap_or_default()
    }

    /// The schedule with `convert` applied to every time.
    pub(crate) fn converted(mut self, convert: impl Fn(Time) -> Time) -> Self {
        let Self { jobs, machines: _, maintenance, setups, ends } = &mut self;
        for placement in jobs.iter_mut().flatten().chain(maintenance).chain(setups.values_mut()) {
            let resumes = placement.pieces().skip(1).map(|(from, _)| convert(from));
            let pauses = placement.pieces().map(|(_, to)| convert(to)).zip(resumes);
            *placement = Placement::new(convert(placement.start()), convert(placement.end()))
                .with_pauses(pauses);
        }
        ends.iter_mut().for_each(|end| *end = convert(*end));
        self
    }

    /// The schedule as text for snapshot tests.
    ///
    /// Each operation has a line of its own and nothing is aligned, so a diff shows only what moved.
    /// A schedule that does not [fit](Self::misfit) is not shown; the text says why.
    pub fn display<'a>(&'a self, instance: &'a Instance) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            if let Some(misfit) = self.misfit(instance) {
                return writeln!(f, "{misfit}");
            }
            let value = instance.units_of_value(self.value(instance));
            write!(f, "{}: {} {value}", printable(instance.name()), instance.objective())?;
            for (&tie, value) in instance.then().iter().zip(self.tie_breaks(instance)) {
                write!(f, ", then {tie} {}", instance.units_of_tie(tie, value))?;
            }
            writeln!(f)?;
            let jobs = instance.jobs().iter().zip(&self.jobs).zip(self.job_ends());
            for (position, ((job, placements), end)) in jobs.enumerate() {
                writeln!(f, "{} ends at {}", printable(job.name()), instance.display_instant(end))?;
                for (index, (operation, placement)) in
                    job.operations().iter().zip(placements).enumerate()
                {
                    let chosen = self.alternative(OperationId::new(position, index), operation);
                    let machine = printable(instance.machine(chosen.machine()).name());
                    write!(f, "  {}. {machine} ", index + 1)?;
                    write!(f, "{}", instance.display_pieces(placement))?;
                    if let Some(setup) = self.setup(OperationId::new(position, index)) {
                        write!(f, ", set up {}", instance.display_pieces(setup))?;
                    }
                    match operation.name() {
                        Some(name) => writeln!(f, " ({})", printable(name))?,
                        None => writeln!(f)?,
                    }
                }
            }
            (0..instance.maintenance().len()).zip(&self.maintenance).try_for_each(
                |(position, placed)| {
                    writeln!(
                        f,
                        "{} {}",
                        instance.maintenance_label(position),
                        instance.display_pieces(placed)
                    )
                },
            )
        })
    }
}
