//! A narrow pass through the network for a bound, then a full one below it.

use std::collections::BTreeMap;

use akers_model::{Job, OperationId, Schedule, Time};
use akers_network::{Finish, Limits, Network, NetworkError, Plane, Pruning};

use super::criterion::{AXES, Criterion, deadlines, meets};
use super::stop::stop_after;
use crate::Method;
use crate::control::Control;
use crate::problem::time;

/// How many rays the first pass follows at once.
const FIRST_PASS_WIDTH: usize = 8;
/// No limit stops it within so many steps for each interval, or in all. It needs more only where
/// obstacles are so dense that a ray climbs along a whole column of them.
const FREE_STEPS_PER_INTERVAL: usize = 64;
const FEWEST_FREE_STEPS: usize = 1 << 21;
/// The full pass has about one ray for each operation by which the best known path lags behind the
/// jobs alone. A second narrow pass lessens that lag, and follows one ray for each so many.
const LAG_PER_RAY: f64 = 30.0;
const WIDEST_SECOND_PASS: f64 = 100.0;
/// A limit from a criterion is found to this many binary digits. The rest only prunes a little less.
const HALVINGS: usize = 24;

/// The network of `method`, within the caller's limits. Only the improved one is pruned.
pub(super) fn network<'a>(
    plane: &'a Plane<'a>,
    method: Method,
    pruning: Pruning,
    control: Control<'_>,
) -> Result<Network<'a>, NetworkError> {
    let stop = stop_after(control, 0);
    let mut limits = Limits::default().max_vertices(control.options.max_vertices).stop_when(&stop);
    if !control.options.is_geometric_only {
        limits = limits.joining_by(|first, second| _ = rayon::join(first, second));
    }
    let network = match method {
        Method::Improved => Network::pruned(plane, pruning, limits),
        Method::Complete => Network::complete_within(plane, limits),
        Method::Temporized => Network::temporized(plane, limits),
        Method::Classical => Network::classical(plane, limits),
    };
    control.count(network.as_ref().ok());
    network
}

/// Whether a network was given up, which leaves true what is known.
pub(super) fn is_limit(error: NetworkError) -> bool {
    matches!(
        error,
        NetworkError::Stopped | NetworkError::TooLarge(_) | NetworkError::TooManyLabels(_)
    )
}

/// The best path known, with its value. Its schedule is worked out only for those who ask.
pub(crate) struct Path<'a> {
    pub(super) value: Time,
    pub(super) network: Network<'a>,
    pub(super) finish: Finish,
}

impl Path<'_> {
    pub(super) fn schedule(&self) -> Option<Schedule> {
        self.network.schedule(self.finish)
    }
}

pub(crate) struct Optimum<'a> {
    pub(super) best: Option<Path<'a>>,
    /// [`Time::NEVER`] if there is no schedule.
    pub(crate) lower_bound: Time,
}

pub(crate) fn optimise<'a>(
    plane: &'a Plane<'a>,
    criterion: Criterion<'a>,
    method: Method,
    control: Control<'a>,
) -> Result<Optimum<'a>, NetworkError> {
    let counts_tails = matches!(criterion, Criterion::Objective) && plane.has_tails();
    let mut passes = Passes {
        plane,
        criterion,
        control,
        counts_tails,
        deadlines: deadlines(plane),
        best: None,
        floor: -Time::NEVER,
    };
    match passes.run(method) {
        // A floor that is too high stays, for the final check to find.
        Ok(()) => passes.floor = passes.floor.max(passes.value()),
        Err(error) if is_limit(error) => {
            if passes.best.is_none() && method != Method::Improved {
                passes.first()?;
            }
            passes.raise_floor()?;
        }
        Err(error) => return Err(error),
    }
    Ok(Optimum { best: passes.best, lower_bound: passes.floor })
}

struct Passes<'a> {
    plane: &'a Plane<'a>,
    criterion: Criterion<'a>,
    control: Control<'a>,
    counts_tails: bool,
    deadlines: [Time; 2],
    best: Option<Path<'a>>,
    /// No schedule is better than this.
    floor: Time,
}

impl<'a> Passes<'a> {
    /// Ends well only once the best schedule, or that there is none, is proved.
    fn run(&mut self, method: Method) -> Result<(), NetworkError> {
        let pruning = Pruning::default().ends_by(self.deadlines);
        if method != Method::Improved {
            // Tails play no part in the complete network.
            if self.pass(method, pruning)? && self.counts_tails {
                self.control = self.control.uncounted();
                self.raise_floor()?;
                self.bisect(pruning)?;
            }
            return Ok(());
        }
        let narrowed = self.first()?;
        if !narrowed && !self.counts_tails {
            return Ok(());
        }
        let alone = self.raise_floor()?;
        self.report();
        if self.is_one_machine_never_idle()
            || (self.best.is_none() && !self.pass(method, pruning)?)
        {
            return Ok(());
        }
        if self.counts_tails {
            return self.bisect(pruning);
        }
        let width = (self.lag(alone) / LAG_PER_RAY).min(WIDEST_SECOND_PASS) as usize;
        if width > 2 * FIRST_PASS_WIDTH && self.floor < self.value() {
            self.pass(method, self.to_improve(alone).width(width))?;
            self.report();
        }
        if self.floor < self.value() {
            self.pass(method, self.to_improve(alone))?;
        }
        Ok(())
    }

    fn report(&self) {
        self.best.iter().for_each(|best| self.control.offer(best.value, || best.schedule()));
        self.control.report(self.best.as_ref().map(|best| best.value), self.floor, 0);
    }

    /// About how many operations the jobs could have done in the time that the best path loses.
    fn lag(&self, alone: [Time; 2]) -> f64 {
        let Some(best) = &self.best else { return 0.0 };
        let lost = |axis: usize| 1.0 - alone[axis].as_f64() / best.finish.ends()[axis].as_f64();
        let size = self.plane.size();
        (lost(0) * size[0] as f64).min(lost(1) * size[1] as f64)
    }

    /// Whether the best makespan is just the work of one machine. A network would take long to prove that.
    fn is_one_machine_never_idle(&self) -> bool {
        let instance = self.plane.instance();
        if !self.criterion.is_makespan(self.plane) || instance.ticks().grid().is_none() {
            return false;
        }
        let jobs = AXES.into_iter().filter_map(|axis| self.plane.job(axis));
        let mut work = BTreeMap::new();
        for operation in jobs.flat_map(Job::operations) {
            *work.entry(operation.machine()).or_default() += operation.duration();
        }
        work.into_values().any(|work: Time| work == self.value())
    }

    /// A narrow pass, or a single path where a limit stops that. Says whether it cut off a path.
    fn first(&mut self) -> Result<bool, NetworkError> {
        let pruning = Pruning::default().ends_by(self.deadlines).width(FIRST_PASS_WIDTH);
        let free = FREE_STEPS_PER_INTERVAL * self.plane.size().iter().sum::<usize>();
        let stop = stop_after(self.control, free.max(FEWEST_FREE_STEPS));
        let limits = Limits::default().max_vertices(usize::MAX).stop_when(&stop);
        let network = match Network::pruned(self.plane, pruning, limits) {
            Err(NetworkError::Stopped) => Network::greedy(self.plane, self.deadlines),
            other => other,
        }?;
        self.control.count(Some(&network));
        let is_narrowed = network.is_narrowed();
        self.keep_best(network);
        Ok(is_narrowed)
    }

    /// Says whether it found a better schedule.
    fn pass(&mut self, method: Method, pruning: Pruning) -> Result<bool, NetworkError> {
        Ok(self.keep_best(network(self.plane, method, pruning, self.control)?))
    }

    /// With tails, the earliest path into a corner need not be the best. But "max(C + q) ≤ v" is
    /// a deadline on each operation, and under deadlines it is. So this searches for the least v,
    /// by turns halving the range and asking for any improvement at all.
    fn bisect(&mut self, pruning: Pruning) -> Result<(), NetworkError> {
        while self.floor < self.value() {
            if !self.pass(Method::Improved, pruning.makespan_at_most(self.just_below()))? {
                break;
            }
            let halfway = self.floor.midpoint(self.value());
            let halfway = if self.plane.instance().ticks().grid().is_some() {
                time(halfway.as_f64().floor())
            } else {
                halfway
            };
            if halfway < self.value()
                && !self.pass(Method::Improved, pruning.makespan_at_most(halfway))?
            {
                self.floor = halfway;
            }
        }
        Ok(())
    }

    fn value(&self) -> Time {
        self.best.as_ref().map_or(Time::NEVER, |best| best.value)
    }

    fn judge(&self, ends: [Time; 2]) -> Time {
        self.criterion.judge(self.plane, ends)
    }

    /// The last time before the best value.
    fn just_below(&self) -> Time {
        Time::from_rank(self.value().rank() - 1)
    }

    fn keep_best(&mut self, network: Network<'a>) -> bool {
        let finishes =
            network.finishes().iter().filter(|finish| meets(finish.ends(), self.deadlines));
        // Among equals, the jobs end soonest in total, and then the first does.
        let rank = |finish: &&Finish| {
            (self.judge(finish.ends()), finish.ends().into_iter().sum::<Time>(), finish.ends())
        };
        let Some(&finish) = finishes.min_by_key(rank) else { return false };
        let mut value = self.judge(finish.ends());
        // That is how a criterion of the caller's forbids these ends.
        if value == Time::NEVER {
            return false;
        }
        if let Some(schedule) = self.counts_tails.then(|| network.schedule(finish)).flatten() {
            let tail = |id: OperationId| {
                self.plane
                    .job(AXES[id.job()])
                    .map_or(Time::ZERO, |job| job.operations()[id.index()].tail())
            };
            value = schedule
                .placements()
                .map(|(id, placement)| placement.end() + tail(id))
                .fold(value, Time::max);
        }
        let better = self.best.is_none() || value < self.value();
        if better {
            self.best = Some(Path { value, network, finish });
        }
        better
    }

    /// Raises the floor to the value of the jobs alone, and returns their ends.
    fn raise_floor(&mut self) -> Result<[Time; 2], NetworkError> {
        let alone = self.plane.ends_alone()?;
        let possible = alone.iter().all(|end| end.is_finite()) && meets(alone, self.deadlines);
        self.floor = self.floor.max(if possible { self.judge(alone) } else { Time::NEVER });
        Ok(alone)
    }

    /// The rules under which only paths that may beat the best schedule live.
    fn to_improve(&self, alone: [Time; 2]) -> Pruning {
        let value = self.value();
        let limit = |axis: usize| {
            if self.criterion.is_makespan(self.plane) {
                return self.just_below();
            }
            first_time_when(alone[axis], |end| {
                self.judge(if axis == 0 { [end, alone[1]] } else { [alone[0], end] }) >= value
            })
        };
        Pruning::default().ends_by([0, 1].map(|axis| limit(axis).min(self.deadlines[axis])))
    }
}

/// A time at which a condition that stays true holds, little after the first from `from` on.
pub(super) fn first_time_when(from: Time, holds: impl Fn(Time) -> bool) -> Time {
    let (mut low, mut high) = (from, from.max(Time::from(1)));
    while !holds(high) {
        if high > Time::MAX {
            return Time::NEVER;
        }
        (low, high) = (high, high * 2.0);
    }
    for _ in 0..HALVINGS {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}
