//! Movable maintenance: activities with a window, no arc and no term.

use akers_model::Objective;

use super::{ActivityId, Id, Lists, MachineId, ModeId, Problem, crews};

impl Problem<'_> {
    /// The position in the instance of the task that an activity stands for.
    #[inline]
    pub(crate) fn task(&self, activity: ActivityId) -> Option<usize> {
        self.tasks.contains(activity).then(|| self.activities[activity].index as usize)
    }

    /// Whether it is a task that only holds people for work that is settled, also while they are away.
    pub(crate) fn holds_for_settled_work(&self, activity: ActivityId) -> bool {
        let needs = self
            .task(activity)
            .map(|task| self.instance.maintenance()[task].operation().group_needs());
        needs
            .is_some_and(|needs| needs.iter().any(|need| self.instance.is_settled(need.supplier())))
    }

    /// The tasks that take `machine`.
    pub(crate) fn tasks_on(&self, machine: MachineId) -> impl Iterator<Item = ActivityId> + Clone {
        let (modes, activity) =
            (&self.machines[machine].modes, |&mode: &ModeId| self.modes[mode].activity);
        let first = modes.partition_point(|mode| activity(mode) < self.tasks.first());
        let once = modes[first..]
            .iter()
            .filter(move |&mode| self.activities[activity(mode)].modes.first() == *mode);
        once.map(activity).take_while(|&id| self.tasks.contains(id))
    }

    /// The tasks as [`Problem::order`] has them: if one is known, in an order that meets their windows.
    pub(crate) fn task_order(&self) -> &[ActivityId] {
        &self.order[self.tasks.first().index() - 1..][..self.tasks.len()]
    }

    pub(crate) fn sort_tasks_by<K: Ord>(&mut self, key: impl Fn(ActivityId) -> K) {
        self.order[self.tasks.first().index() - 1..][..self.tasks.len()].sort_by_key(|&id| key(id));
    }

    /// The problem of placing these tasks, numbered from 1, with no job in their way and no objective.
    pub(crate) fn of_tasks(&self, tasks: &[ActivityId]) -> Self {
        let mut problem = Self::empty(self.instance, Objective::TotalCompletion.into(), &[]);
        for &task in tasks {
            let activity = &self.activities[task];
            let id = problem
                .add(activity.clone(), activity.modes.iter().map(|mode| self.modes[mode].clone()));
            problem.order.push(id);
        }
        (problem.tasks, problem.terminals) = (problem.ids(), problem.order.clone());
        problem.needs = self.needs.clone();
        crews::trim(&mut problem);
        problem.dates = self.dates;
        problem.predecessors = Lists::new(problem.activities.next_id(), Vec::new());
        problem.successors = problem.predecessors.clone();
        problem
    }
}
