//! Putting segments back under ties: the stretch around them closes up, and each then goes back as one.

use akers_model::Time;
use fastrand::Rng;

use super::recreate::{shuffle, take_out, temper};
use super::ruin::Segment;
use crate::construct::{Insertion, JobInsertion, Link, tightest};
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem, time};
use crate::timing::{Blocks, Dates, Limit, Network, Stretch};

/// How steps are made. Each kind of shop has the one that was measured to suit it.
pub(super) struct Style {
    /// The temperature at the start of the budget and at its end, in [units](crate::timing::Tariff::unit).
    pub(super) heat: (f64, f64),
    /// A ruin tries to take from so many jobs to so many.
    pub(super) jobs: (f64, f64),
    /// Whether the whole shop is one stretch. Otherwise pushes go only a little beyond the slack.
    is_whole: bool,
    /// See [`JobInsertion::tries`].
    tries: (usize, usize),
    /// The share of the usual noise.
    noise: f64,
}

/// Blocks are put in at their best at little cost, and then only many of them together lead anywhere new.
const OF_BLOCKS: Style =
    Style { heat: (2.5, 0.6), jobs: (4.0, 9.0), is_whole: true, tries: (0, 0), noise: 0.6 };
const THOROUGH: Style =
    Style { heat: (0.5, 0.1), jobs: (1.0, 4.0), is_whole: true, tries: (70, 70), noise: 0.1 };
const LOCAL: Style =
    Style { heat: (1.5, 0.1), jobs: (1.0, 4.0), is_whole: false, tries: (4, 1), noise: 0.2 };

/// Steps are thorough up to so many activities: under a maximum, and under a sum.
const THOROUGH_UP_TO: (usize, usize) = (1500, 200);
/// How often one activity of the first job must leave its place, and how often the usual noise is multiplied by so much.
const SHUNNED_SHARE: f64 = 0.5;
const WILD: (f64, f64) = (0.03, 10.0);
/// A stretch reaches up to so many mean processing times before what is taken out, and after it.
const STRETCH: (f64, f64) = (4.0, 1.5);
/// How often such a stretch closes up.
const CLOSING_SHARE: f64 = 0.3;
/// A push there may date so many activities, and in the whole shop each so many times.
const PUSH: (usize, usize) = (200, 20);
/// See [`JobInsertion::laps`].
const LAPS: usize = 2;

/// What is kept from step to step.
pub(super) struct Tied {
    pub(super) style: &'static Style,
    stretch: Stretch,
    blocks: Option<Blocks>,
    chain: Vec<Link>,
}

/// Under a maximum, the value of what is in.
pub(super) fn peak(network: &Network<'_>) -> Option<Time> {
    let problem = Some(network.problem).filter(|problem| !problem.objective.is_sum())?;
    let ended = problem.terminals.iter().filter(|&&id| network.node(id).is_in());
    ended
        .filter_map(|&id| Some(problem.activities[id].term?.cost(network.node(id).end)))
        .max()
        .or(Some(Time::ZERO))
}

/// The energy, with the value under a maximum.
fn total(network: &Network<'_>) -> f64 {
    network.energy() + peak(network).map_or(0.0, Time::as_f64)
}

impl Tied {
    pub(super) fn new(problem: &Problem<'_>) -> Option<Self> {
        let blocks = problem.is_tied().then(|| Blocks::new(problem))?;
        let most = if problem.objective.is_sum() { THOROUGH_UP_TO.1 } else { THOROUGH_UP_TO.0 };
        let style = if blocks.is_some() {
            &OF_BLOCKS
        } else if problem.size() <= most {
            &THOROUGH
        } else {
            &LOCAL
        };
        Some(Self { style, stretch: Stretch::default(), blocks, chain: Vec::new() })
    }

    /// The plan of the network at its earliest dates.
    pub(super) fn plan(&self, network: &mut Network<'_>) -> (Plan, Dates) {
        // Each step leaves a whole shop without holes or crews closed up, unless it shortens a set-up.
        let is_compact =
            !network.problem.has_setups() && self.style.is_whole && network.problem.is_rigid();
        if is_compact { network.plan() } else { network.earliest_plan() }
    }

    /// Takes `segments` out and puts them back. Says whether that has added at most `rise`; if not, it must be undone.
    pub(super) fn rebuild(
        &mut self,
        network: &mut Network<'_>,
        segments: &mut Vec<Segment>,
        rise: f64,
        rng: &mut Rng,
    ) -> bool {
        let (problem, allowed) = (network.problem, total(network) + rise);
        let own = *network.node(segments[0].nth(rng.usize(..segments[0].len())));
        let shunned = if rng.f64() < SHUNNED_SHARE && rise.is_finite() {
            (own.mode, own.before)
        } else {
            Default::default()
        };
        if self.blocks.is_some() {
            segments.iter_mut().for_each(|segment| *segment = problem.chain_of(segment.first()));
        }
        shuffle(problem, segments, rng);
        let nodes = segments.iter().flat_map(|segment| segment.iter()).map(|id| network.node(id));
        let held = nodes.fold((Time::NEVER, Time::ZERO), |(first, last), node| {
            (first.min(node.start), last.max(node.end))
        });
        let (debts, is_whole) = (take_out(network, segments, 0), self.style.is_whole);
        let limit = Limit {
            dates: if is_whole { PUSH.1 * problem.size() } else { PUSH.0 },
            energy: f64::INFINITY,
        };
        if !network.settle(limit) {
            return false;
        }
        let from = self.make_room(network, held, rng);
        let mut rule = temper(network, rng);
        rule.noise.0 *= if rng.f64() < WILD.0 { WILD.1 } else { self.style.noise };
        if is_whole {
            (rule.overlap, rule.breadth) = (f64::INFINITY, usize::MAX);
        }
        let mut unpaid = debts.iter().sum::<f64>();
        for (&segment, debt) in segments.iter().zip(debts) {
            unpaid -= debt;
            let (peak, room) = (peak(network), allowed - total(network) - unpaid);
            let insertion = JobInsertion {
                rule: Insertion {
                    from,
                    limit: Limit { energy: network.energy() + room, ..limit },
                    ..rule
                },
                peak,
                ceiling: room,
                tries: self.style.tries,
                laps: if problem.is_rigid() { 0 } else { LAPS },
                shunned,
                pivot: 0,
                follows_through: false,
            };
            if room < 0.0 || !self.put_back(network, segment, insertion) {
                return false;
            }
        }
        total(network) <= allowed
    }

    /// Chooses the stretch around the span that is `held` no longer, and may close it up. Gives its beginning.
    fn make_room(&mut self, network: &mut Network<'_>, held: (Time, Time), rng: &mut Rng) -> Time {
        let (problem, is_whole) = (network.problem, self.style.is_whole);
        if let Some(blocks) = &mut self.blocks {
            blocks.close_up(network);
            return Time::ZERO;
        }
        let mut reach = |most: f64| time(network.tariff.length * most * rng.f64().powi(2));
        let span = (!is_whole)
            .then(|| ((held.0 - reach(STRETCH.0)).max(Time::ZERO), held.1 + reach(STRETCH.1)));
        network.gather(&mut self.stretch, span);
        if is_whole || rng.f64() < CLOSING_SHARE {
            // A longest wait may have held up work that starts sooner.
            network.redate(
                &mut self.stretch,
                if is_whole && !problem.lags.is_empty() { Time::ZERO } else { held.0 },
            );
        }
        span.map_or(Time::ZERO, |(from, _)| problem.dates.member(problem.dates.floor(from)))
    }

    fn put_back(
        &mut self,
        network: &mut Network<'_>,
        segment: Segment,
        mut insertion: JobInsertion,
    ) -> bool {
        let problem = network.problem;
        if let Some(blocks) = &mut self.blocks {
            return network.node(segment.first()).is_in()
                || insertion.insert_block(network, blocks, segment);
        }
        let watches =
            segment.iter().flat_map(|id| problem.lags.leaving(id)).map(|lag| lag.to.activity);
        let ids = segment.iter().chain(watches.filter(|&id| problem.watched(id).is_some()));
        let from = |id| if problem.pin(id).is_some() { Time::ZERO } else { insertion.rule.from };
        let link =
            |id: ActivityId| Link { id, modes: problem.activities[id].modes, from: from(id) };
        self.chain.clear();
        self.chain.extend(ids.filter(|&id| !network.node(id).is_in()).map(link));
        network.retail(&mut self.stretch, insertion.peak);
        if self.stretch.len() < problem.size() {
            self.stretch.add(self.chain.iter().map(|link| link.id));
        }
        insertion.pivot = tightest(problem, &self.chain);
        insertion.insert(network, &self.chain)
    }
}
