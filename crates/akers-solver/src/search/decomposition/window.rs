//! A window of time in a plan, as a problem of its own. All before it and after it keeps its order.

use std::ops::Range;

use crate::plan::Plan;
use crate::problem::{ActivityId, Id, ModeId, Piece, Place, Problem};

pub(crate) struct Window<'a> {
    pub(crate) problem: Problem<'a>,
    /// What the whole plan does in it.
    pub(crate) plan: Plan,
    /// In the order of the whole plan.
    pub(crate) places: Range<usize>,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Window<'a> {
    /// `pieces` are the activities at `places`, and those on each side of them, as [`Problem::part`] wants them.
    pub(super) fn new(
        whole: &Problem<'a>,
        plan: &Plan,
        places: Range<usize>,
        pieces: Vec<Piece<'a>>,
    ) -> Self {
        let mut problem = whole.part(&pieces);
        let (ids, free) = (problem.ids(), &pieces[..places.len()]);
        let inside = plan.order[places.clone()]
            .iter()
            .filter_map(|id| free.binary_search_by_key(id, |piece| piece.id).ok());
        let lasts = pieces.partition_point(|piece| piece.place != Place::Last);
        let order = (free.len()..lasts).chain(inside).chain(lasts..pieces.len());
        problem.order = order.map(|index| ids.nth(index)).collect();
        let modes = ids.iter().zip(&pieces).map(|(id, piece)| {
            problem.activities[id].modes.nth(piece.modes.offset_of(plan.modes[piece.id]))
        });
        let modes = std::iter::once(ModeId::DUMMY).chain(modes).collect();
        Self { plan: Plan::new(&problem, problem.order.clone(), modes), problem, places, pieces }
    }

    /// `whole` with `own` in this window. It must have the same activities there as the plan that
    /// the window was cut from.
    pub(crate) fn put_back(&self, own: &Plan, problem: &Problem<'_>, whole: &Plan) -> Plan {
        let Plan { mut order, mut modes, .. } = whole.clone();
        let free = own.order.iter().filter(|&&id| self.problem.is_free(id));
        for (place, &id) in self.places.clone().zip(free) {
            let piece = self.piece(id);
            let offset = self.problem.activities[id].modes.offset_of(own.modes[id]);
            (order[place], modes[piece.id]) = (piece.id, piece.modes.nth(offset));
        }
        Plan::new(problem, order, modes)
    }

    fn piece(&self, id: ActivityId) -> &Piece<'a> {
        &self.pieces[id.index() - 1]
    }
}

#[cfg(test)]
mod tests {
    use akers_model::{Time, check};
    use fastrand::Rng;

    use super::*;
    use crate::construct::random_plan;
    use crate::search::decomposition::Decomposition;
    use crate::search::{Run, tabu};
    use crate::support::floor::{floor_cases, pinned, serviced};
    use crate::support::{cases, flexible_cases};

    #[test]
    fn a_window_has_the_dates_of_its_plan_and_mostly_foretells_a_gain() {
        let (mut rng, mut gains, mut losses) = (Rng::with_seed(1), 0, 0);
        let all = cases(51, 160, 8, 5).chain(flexible_cases(52, 160, 8, 5));
        let all = all.chain(floor_cases(53, 700, 8, 5).step_by(3));
        let all = all.chain(serviced(cases(54, 80, 8, 5), 3)).chain(pinned(cases(55, 80, 8, 5)));
        for case in all {
            let instance = case.instance();
            let problem = Problem::new(&instance);
            let plan = random_plan(&problem, &mut rng);
            if problem.has_crews() || problem.objective.is_sum() || !plan.cost.is_finite() {
                continue;
            }
            let (decomposition, size) = (Decomposition::new(&problem, plan), problem.size());
            let (whole, first) = (decomposition.plan(), rng.usize(..size / 2));
            let (window, ends) =
                (decomposition.window(first..first + size / 2), whole.dates(&problem).ends);
            let own = window.plan.dates(&window.problem).ends;
            // The first on a machine may seem to need the set-up of an unused one.
            for id in window.problem.ids().iter().take(size / 2).filter(|_| !problem.has_setups()) {
                assert_eq!(own[id], ends[window.piece(id).id], "{case:?}");
            }
            assert_eq!(window.put_back(&window.plan, &problem, whole).order, whole.order);

            let run = Run { moves: 100, floor: -Time::NEVER, stop: &|| false };
            let (better, _) = tabu::search(&window.problem, window.plan.clone(), run, rng.fork());
            let new = window.put_back(&better, &problem, whole);
            if new.cost.feasible_value().is_some() {
                let schedule = instance.ticks().schedule(new.schedule(&problem).unwrap());
                assert_eq!(check(&instance, &schedule), [], "{case:?}");
            }
            let is_exact = !problem.has_setups();
            let was_feasible = whole.cost.feasible_value().is_some();
            assert!(new.cost <= whole.cost || !(is_exact && was_feasible), "{case:?}");
            gains += usize::from(new.cost < whole.cost);
            losses += usize::from(new.cost > whole.cost);
        }
        assert!(gains > 60 && losses * 5 < gains, "{gains} {losses}");
    }
}
