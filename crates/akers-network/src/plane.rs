//! The plane with obstacles, in the unit representation of the paper's section 4.1.

use std::sync::{LazyLock, OnceLock};

use akers_availability::{NoFit, QuickEnds, Work};
use akers_model::{
    Calendar, Feature, Instance, Interruption, Job, Operation, OperationId, Placement, Ticks, Time,
};

use crate::NetworkError;
use crate::upkeep::Upkeep;

static ALWAYS_OPEN: LazyLock<Calendar> = LazyLock::new(Calendar::default);

/// What a plane can model. Any other feature keeps a shop out.
const KNOWS: [Feature; 2] = [Feature::Wait, Feature::Pin];

const LOOK_UPS_WORTH_AN_INDEX: usize = 20_000;
/// Among more holes than so many for each interval, most operations meet too many for the index.
const HOLES_PER_STEP: usize = 1;

/// One of the two directions of the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Horizontal: the first job.
    X,
    /// Vertical: the second job.
    Y,
}

/// Why a path may not cross a cell of the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// The two operations need the same machine. A path may pass either corner.
    Machine,
    /// A precedence makes the job on this axis go first. A path may pass one corner only.
    Precedence(Axis),
}

impl Obstacle {
    /// Whether the job on `axis` may go first.
    #[inline]
    pub(crate) fn lets_pass(self, axis: Axis) -> bool {
        self == Self::Machine || self == Self::Precedence(axis)
    }
}

/// What a unit interval of an axis stands for. Operations are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interval {
    /// This operation.
    Operation(usize),
    /// The wait after this operation. It is like an operation on a machine of the job's own.
    Wait(usize),
}

fn intervals(operations: &[Operation]) -> impl Iterator<Item = Interval> + Clone + '_ {
    operations.iter().enumerate().flat_map(|(index, operation)| {
        let wait = (operation.wait() > Time::ZERO).then_some(Interval::Wait(index));
        std::iter::once(Interval::Operation(index)).chain(wait)
    })
}

/// One interval, with all that a ray asks of it in one place. Its times are ticks, as are all
/// dates of a network until it is closed.
#[derive(Clone, Debug)]
pub(crate) struct Step<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) work: Work,
    pub(crate) release: Time,
    /// Its pin; [`Time::NEVER`] without one, and negative if a hole is in the way of it.
    pub(crate) last_start: Time,
    /// Operations of duration zero get a number that nothing on the other axis has.
    pub(crate) machine: u32,
    /// How many intervals of the other job must be done first.
    pub(crate) needs: u32,
    /// Whether its end is all its calendar's, and one that [`QuickEnds`] may know.
    pub(crate) is_usual: bool,
}

impl Step<'_> {
    /// [`Time::NEVER`] if the operation no longer fits.
    #[inline(always)]
    pub(crate) fn end(&self, ready: Time) -> Result<Time, NoFit> {
        let ready = ready.max(self.release);
        match self.calendar.earliest_end(ready, self.work) {
            _ if ready > self.last_start => Ok(Time::NEVER),
            Err(NoFit::Never) => Ok(Time::NEVER),
            other => other,
        }
    }

    /// The last date from which it ends by `limit`. Where the calendar cannot tell, `limit`
    /// itself, which only prunes less.
    pub(crate) fn last_ready(&self, limit: Time, is_whole: bool) -> Time {
        let last = if is_whole && !self.work.is_semi_resumable() {
            self.calendar.latest_start(limit, self.work)
        } else {
            self.calendar.last_ready(limit, self.work)
        };
        last.unwrap_or(limit).min(self.last_start)
    }

    #[inline]
    pub(crate) fn place(&self, ready: Time) -> Result<Placement, NoFit> {
        if self.last_start.is_finite() {
            let is_in_time = ready.max(self.release) <= self.last_start;
            return if is_in_time {
                self.calendar.place_at(self.last_start, self.work)
            } else {
                Err(NoFit::Never)
            };
        }
        self.calendar.place(ready.max(self.release), self.work)
    }
}

/// Two jobs as axes, with a unit interval for each operation and each wait.
#[derive(Clone, Debug)]
pub struct Plane<'a> {
    instance: &'a Instance,
    jobs: [Option<usize>; 2],
    pub(crate) steps: [Vec<Step<'a>>; 2],
    /// For each machine. Empty without movable maintenance.
    pub(crate) upkeep: Vec<Option<Upkeep<'a>>>,
    alone: OnceLock<Result<[Vec<Time>; 2], NoFit>>,
    quick: OnceLock<Vec<QuickEnds>>,
}

impl<'a> Plane<'a> {
    /// The plane of a shop with one or two jobs. With one, the vertical axis is empty.
    ///
    /// # Errors
    ///
    /// If there are more jobs, or one has [what the plane lacks](Self::lacks); or if maintenance needs
    /// resources, or its windows on one machine allow very many orders.
    pub fn new(instance: &'a Instance) -> Result<Self, NetworkError> {
        match instance.jobs().len() {
            count @ (1 | 2) => {
                Self::of(instance, [Some(0), (count == 2).then_some(1)])?.with_maintenance()
            }
            count => Err(NetworkError::TooManyJobs(count)),
        }
    }

    /// The plane of two jobs of any shop, as if the others and all movable maintenance were not there.
    ///
    /// Its schedules have **only these two jobs, at the positions 0 and 1**, and so are no schedules of
    /// `instance`. To show or check one, make the pair a shop of its own with [`Instance::subset`].
    ///
    /// # Errors
    ///
    /// Unless `first` and `second` are the positions of two different jobs that it can hold.
    pub fn of_pair(
        instance: &'a Instance,
        first: usize,
        second: usize,
    ) -> Result<Self, NetworkError> {
        if first == second || first.max(second) >= instance.jobs().len() {
            return Err(NetworkError::NoSuchPair);
        }
        Self::of(instance, [Some(first), Some(second)])
    }

    /// What `job`, one of the instance's, has that no plane can model, in words.
    pub fn lacks(instance: &Instance, job: &Job) -> Option<&'static str> {
        let mut all = job.operations().iter().flat_map(|operation| instance.features_of(operation));
        all.find(|feature| !KNOWS.contains(feature)).map(Feature::in_words)
    }

    fn of(instance: &'a Instance, jobs: [Option<usize>; 2]) -> Result<Self, NetworkError> {
        let mut own = jobs.iter().flatten().map(|&job| &instance.jobs()[job]);
        if let Some(feature) = own.find_map(|job| Self::lacks(instance, job)) {
            return Err(NetworkError::Unsupported { method: "geometric", feature });
        }
        let in_ticks = instance.ticks().instance();
        // For each operation, how many intervals lie before it. Only precedences ask.
        let mut firsts = [Vec::new(), Vec::new()];
        let mut steps = [0, 1].map(|axis: usize| {
            let Some(job) = jobs[axis].map(|job| &in_ticks.jobs()[job]) else { return Vec::new() };
            let (nowhere, mut steps) =
                (u32::MAX - axis as u32, Vec::with_capacity(job.operations().len()));
            for operation in job.operations() {
                firsts[axis].extend((!instance.precedences().is_empty()).then_some(steps.len()));
                let release = if steps.is_empty() { job.release() } else { Time::ZERO };
                let pin = operation.start();
                let is_blocked = pin.is_some()
                    && in_ticks.hole_against_pin(operation, operation.machine()).is_some();
                let release = operation.release().max(pin.map_or(release, |pin| pin.max(release)));
                steps.push(Step {
                    is_usual: release <= Time::ZERO
                        && pin.is_none()
                        && QuickEnds::takes(operation.work()),
                    calendar: in_ticks.machine_of(operation).calendar(),
                    work: operation.work(),
                    release,
                    last_start: if is_blocked { -Time::MAX } else { pin.unwrap_or(Time::NEVER) },
                    machine: if operation.duration() > Time::ZERO {
                        operation.machine().index() as u32
                    } else {
                        nowhere
                    },
                    needs: 0,
                });
                if operation.wait() > Time::ZERO {
                    let work = Work::new(operation.wait(), Interruption::default());
                    steps.push(Step {
                        calendar: &ALWAYS_OPEN,
                        work,
                        release: Time::ZERO,
                        last_start: Time::NEVER,
                        machine: nowhere,
                        is_usual: false,
                        needs: 0,
                    });
                }
            }
            steps
        });
        let axis_of = |id: OperationId| jobs.iter().position(|&job| job == Some(id.job()));
        for pair in instance.precedences() {
            if let (Some(first), Some(second)) = (axis_of(pair.before()), axis_of(pair.after()))
                && first != second
            {
                let done = firsts[first]
                    .get(pair.before().index() + 1)
                    .copied()
                    .unwrap_or(steps[first].len());
                let needs = &mut steps[second][firsts[second][pair.after().index()]].needs;
                *needs = (*needs).max(done as u32);
            }
        }
        Ok(Self {
            instance,
            jobs,
            steps,
            upkeep: Vec::new(),
            alone: OnceLock::new(),
            quick: OnceLock::new(),
        })
    }

    /// The shop that the jobs belong to.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The job along `axis`; `None` for the vertical axis of a shop with one job.
    pub fn job(&self, axis: Axis) -> Option<&'a Job> {
        self.jobs[axis as usize].map(|job| &self.instance.jobs()[job])
    }

    pub(crate) fn ticks(&self) -> Ticks<'a> {
        self.instance.ticks()
    }

    /// In ticks.
    pub(crate) fn operations(&self, axis: Axis) -> &'a [Operation] {
        self.jobs[axis as usize].map_or(&[], |job| self.ticks().instance().jobs()[job].operations())
    }

    /// What each unit interval along `axis` stands for. Without waits, these are the operations.
    pub fn intervals(&self, axis: Axis) -> impl Iterator<Item = Interval> + Clone + use<'a> {
        intervals(self.operations(axis))
    }

    /// The number of [intervals](Self::intervals) along each axis: the coordinates of the final point.
    pub fn size(&self) -> [usize; 2] {
        self.steps.each_ref().map(Vec::len)
    }

    /// What blocks the cell of the intervals `x` and `y`, counted from 0.
    ///
    /// A precedence shows in the cells in which the waiting operation would run too early.
    #[inline]
    pub fn obstacle(&self, x: usize, y: usize) -> Option<Obstacle> {
        obstacle(x, self.steps[0].get(x)?, y, self.steps[1].get(y)?)
    }

    /// The modified processing time p̃ of an interval that is ready at `date`: the time to its
    /// end, with all waiting. `None` if there is no such operation, or its calendar gives no end.
    pub fn modified_processing_time(
        &self,
        axis: Axis,
        operation: usize,
        date: Time,
    ) -> Option<Time> {
        let date = self.ticks().of(date);
        let end = self.steps[axis as usize].get(operation)?.end(date).ok()?;
        end.is_finite().then(|| self.ticks().time(end - date))
    }

    /// When each job would end if the other were not there; [`Time::NEVER`] if it would not.
    ///
    /// # Errors
    ///
    /// If a calendar cannot answer within its limits.
    pub fn ends_alone(&self) -> Result<[Time; 2], NetworkError> {
        Ok(self.dates_alone()?.each_ref().map(|dates| self.ticks().time(dates[dates.len() - 1])))
    }

    /// For each job and each count of its operations, when those are done if it runs alone.
    pub(crate) fn dates_alone(&self) -> Result<&[Vec<Time>; 2], NoFit> {
        let dates = |steps: &[Step<'_>]| {
            let mut dates = Vec::with_capacity(steps.len() + 1);
            dates.push(Time::ZERO);
            for (done, step) in steps.iter().enumerate() {
                dates.push(step.end(dates[done])?);
            }
            Ok(dates)
        };
        let both = || Ok([dates(&self.steps[0])?, dates(&self.steps[1])?]);
        self.alone.get_or_init(both).as_ref().map_err(|&error| error)
    }

    /// An index of each machine's calendar, if so many `rays` on each of so many lines are worth it.
    #[inline]
    pub(crate) fn quick_ends(&self, rays: usize, lines: usize) -> &[QuickEnds] {
        let machines = self.ticks().instance().machines();
        let index = || {
            let alone = self.dates_alone().into_iter().flatten().filter_map(|dates| dates.last());
            let (until, most) =
                (alone.copied().sum(), HOLES_PER_STEP * self.size().iter().sum::<usize>());
            machines.iter().map(|machine| QuickEnds::new(machine.calendar(), until, most)).collect()
        };
        if 2 * rays >= machines.len() && rays * lines >= LOOK_UPS_WORTH_AN_INDEX {
            self.quick.get_or_init(index)
        } else {
            self.quick.get().map_or(&[], Vec::as_slice)
        }
    }

    /// Whether some operation has a tail.
    pub fn has_tails(&self) -> bool {
        [Axis::X, Axis::Y]
            .into_iter()
            .flat_map(|axis| self.operations(axis))
            .any(|operation| operation.tail() > Time::ZERO)
    }
}

#[inline]
pub(crate) fn obstacle(
    x: usize,
    first: &Step<'_>,
    y: usize,
    second: &Step<'_>,
) -> Option<Obstacle> {
    if second.needs as usize > x {
        Some(Obstacle::Precedence(Axis::X))
    } else if first.needs as usize > y {
        Some(Obstacle::Precedence(Axis::Y))
    } else {
        (first.machine == second.machine).then_some(Obstacle::Machine)
    }
}
