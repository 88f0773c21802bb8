//! The searches behind a promised date. Each is the usual one, on the same activities with other limits and terms.

use akers_model::{Earlier, Objective, Schedule, Time};

use super::search::Search;
use super::{feasibility, prepare};
use crate::construct::{WarmStart, around_kept, first_plan, into_gaps, pushed_in};
use crate::control::Control;
use crate::cp::Prover;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem, Table, time};
use crate::timing::Tariff;
use crate::{Options, Reason, SolveError};

/// By default each search does the work of dating so many activities, and so many more for each that there is.
const DEFAULT_WORK: (u64, u64) = (4_000_000, 600);
/// With up to so many pairs a shop is searched freely, and mostly proved. A larger one stays close to its plan.
const FEW_PAIRS: usize = 1000;
/// There a change must bring the job forward by this share of the mean processing time, or else gain this share of what
/// it costs if a job is later by that time.
const CHANGE: (f64, f64) = (0.02, 0.25);

/// In ticks, and of the remaining shop.
pub(crate) struct Plans {
    /// The end of each job in the earlier plan, once that is mended. `None` for those that it lacks.
    pub(crate) before: Vec<Option<Time>>,
    pub(crate) safe: Option<Schedule>,
    pub(crate) rush: Schedule,
}

/// What a job is to the question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The earlier plan has it.
    Planned,
    /// It is new, and the plan has to make room for it whatever is promised.
    Forced,
    /// It is the job that is asked about, or a new part of that.
    Asked,
    /// It is new, and comes last.
    Waiting,
}

/// The plans for `job`, with a role for each job.
pub(crate) fn plans(
    earlier: &Earlier<'_>,
    job: usize,
    roles: &[Role],
    control: Control<'_>,
) -> Result<Result<Plans, Reason>, SolveError> {
    let (shop, is_lenient) =
        (earlier.remaining().ticks().instance(), earlier.instance().has_facts());
    let mut whole = Problem::steady(shop, earlier);
    let steady = whole.steady.take();
    if let Err(reason) = prepare(&mut whole, control.part(0.1))?.map(drop).or_else(|reason| {
        if is_lenient { whole.softened().run_alone().map(drop) } else { Err(reason) }
    }) {
        return Ok(Err(reason));
    }
    let turn = |id: ActivityId| match roles[whole.activities[id].job? as usize] {
        Role::Planned | Role::Forced => None,
        Role::Asked => Some(0),
        Role::Waiting => Some(1),
    };
    let (warm, old) =
        (WarmStart::new(&whole, earlier), whole.softened().without(|id| turn(id).is_some()));
    let fresh = first_plan(&old, control.part(0.0)).modes;
    let mut kept = warm.mended(&old, &fresh);
    if kept.cost.missed > Time::ZERO && roles.contains(&Role::Forced) {
        // Only where limits are hard does other work give way to them.
        let strict = warm.mended(&whole.without(|id| turn(id).is_some()), &fresh);
        kept = std::cmp::min_by_key(kept, strict.in_problem(&old), |plan| plan.cost);
    }
    let dates = kept.dates(&old);
    let end = |(&ids, &role): (_, &Role)| {
        (role == Role::Planned)
            .then(|| warm.end_of(&whole, ids).into_iter().fold(dates.ends[ids.last()], Time::max))
    };
    let before: Vec<_> = whole.jobs.iter().zip(roles).map(end).collect();
    let limits = shop.jobs().iter().zip(&before).enumerate();
    let limits = limits.filter_map(|(position, (job, end))| {
        Some((position, end.filter(|end| end.is_finite())?.max(job.due().unwrap_or_default())))
    });

    let open = if is_lenient {
        whole.no_worse_than(&dates.ends, |id| turn(id).is_some())
    } else {
        whole.clone()
    };
    let is_small = Prover::supports(&open) && open.pair_count() <= FEW_PAIRS;
    let tariff = Tariff::new(&open, &dates.ends);
    let near = |problem, cost: f64| {
        let mut problem: Problem<'_> = problem;
        problem.steady = steady.as_ref().filter(|_| !is_small).map(|own| own.costing(time(cost)));
        problem
    };
    let [harmless, free] = [open.ending_by(limits), open.clone()]
        .map(|own| near(own.for_end_of(job, !is_small), CHANGE.0 * tariff.length));
    // The plan has its gaps as it stands, and others once it has closed up.
    let stated =
        whole.activities.ids().iter().map(|id| {
            warm.start_in(id, kept.modes[id]).into_iter().fold(dates.starts[id], Time::max)
        });
    let mut starts: Vec<Table<_, _>> = vec![stated.collect(), dates.starts.clone()];
    starts.dedup_by(|a, b| a.values().iter().zip(b.values()).all(|(a, b)| a == b));
    let mut known: Vec<_> =
        starts.iter().map(|starts| into_gaps(&harmless, (&kept, starts), turn, 0)).collect();

    for starts in starts.iter().filter(|_| whole.has_ovens()) {
        let (_, dates) = kept.clone().with_floors(&old, starts.clone());
        known.push(around_kept(&harmless, (&kept, dates), turn));
    }
    let is_wanted = |id| turn(id) == Some(0);
    let safe = soonest(&harmless, &known, is_wanted, Effort { control, part: 0 }).ok();
    known.extend(safe.clone());
    // Work that makes way finds gaps of its own, where a push would hand the delay on through the whole plan.
    known.extend(starts.iter().map(|starts| into_gaps(&free, (&kept, starts), turn, 1)));
    let rush = match soonest(&free, &known, is_wanted, Effort { control, part: 1 }) {
        Ok(rush) => rush,
        Err(true) => return Ok(Err(feasibility::blame(&whole, Reason::NoOrder, control))),
        Err(false) => return Ok(Err(Reason::NotFound)),
    };
    let (soonest, shown) = (rush.cost.objective(), |problem: &Problem<'_>, plan: &Plan| {
        plan.schedule(warm.held(problem, plan).as_ref().unwrap_or(problem))
    });
    let is_free = safe.as_ref().is_some_and(|safe| safe.cost.objective() <= soonest);
    let safe = safe.map(|safe| shown(&harmless, &safe)).transpose()?;
    if let Some(rush) = safe.clone().filter(|_| is_free) {
        return Ok(Ok(Plans { before, safe, rush }));
    }
    let unit = if shop.objective() == Objective::TardyJobs {
        tariff.weight * CHANGE.1
    } else {
        tariff.unit()
    };
    let usual = if shop.objective().is_sum() { CHANGE.1 * unit } else { CHANGE.0 * unit };
    let stated = steady.as_ref().map(|steady| steady.cost.as_f64()).filter(|&cost| cost > 0.0);
    let keeping = near(open.ending_by([(job, soonest)]), stated.unwrap_or(usual));
    let first = known.into_iter().map(|plan| plan.in_problem(&keeping));
    let first =
        first.fold(rush.in_problem(&keeping), |a, b| std::cmp::min_by_key(a, b, |plan| plan.cost));
    let (best, _) = Effort { control, part: 2 }.improve(&keeping, first);
    Ok(Ok(Plans { before, safe, rush: shown(&keeping, &best)? }))
}

/// The best plan that is found from the `known`, or else whether it is proved that there is none.
fn soonest(
    problem: &Problem<'_>,
    known: &[Plan],
    is_wanted: impl Fn(ActivityId) -> bool,
    effort: Effort<'_>,
) -> Result<Plan, bool> {
    let by_end = |plan: &Plan| (plan.cost.overrun, plan.cost.objective(), plan.cost);
    let first = known
        .iter()
        .map(|plan| plan.clone().in_problem(problem))
        .min_by_key(by_end)
        .ok_or(false)?;
    let first = pushed_in(problem, &first, is_wanted, effort.control)
        .into_iter()
        .fold(first, |a, b| std::cmp::min_by_key(a, b, by_end));
    let (found, is_refuted) = effort.improve(problem, first.clone());
    Some(std::cmp::min_by_key(first, found, by_end))
        .filter(|plan| plan.cost.overrun == Time::ZERO)
        .ok_or(is_refuted)
}

/// One of three searches, which share the budget.
#[derive(Clone, Copy)]
struct Effort<'a> {
    control: Control<'a>,
    part: u8,
}

impl Effort<'_> {
    /// A plan that is no worse, and whether it is proved that none meets the deadlines.
    fn improve(self, problem: &Problem<'_>, plan: Plan) -> (Plan, bool) {
        let (given, size) = (self.control.options, problem.size() as u64);
        let usual = given.time_limit.is_none().then_some(DEFAULT_WORK.0 / size + DEFAULT_WORK.1);
        let moves = given.iterations.map(|moves| moves.div_ceil(3)).or(usual);
        let options = moves.into_iter().fold(given.clone(), Options::iterations);
        let control = self.control.part(1.0 / f64::from(3 - self.part)).under(&options);
        let Ok(alone) = problem.run_alone() else { return (plan, !problem.has_fault()) };
        let lower_bound = problem.cost(&alone.ends).value;
        let (reached, _) = Search::new(problem, &alone, Incumbent { plan, lower_bound }, control)
            .going_on(true)
            .run();
        (reached.plan, reached.lower_bound == Time::NEVER)
    }
}
