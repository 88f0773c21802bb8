//! The maintenance of one machine, as the graph of the sets of tasks that can be done first.
//!
//! A node is such a set, a layer has those of one size, and an arc does one more task. Where the
//! windows allow only one order, the graph is a path. All times are ticks.

use std::ops::Range;

use akers_availability::NoFit;
use akers_model::{Placement, Time};

use crate::plane::Step;

/// Windows that allow more sets of one size than this are left to a general search.
const WIDEST_LAYER: usize = 256;

pub(crate) type NodeId = u32;
/// Some nodes of one layer, each with the date from which the machine is then free.
pub(crate) type Frontier = Vec<(NodeId, Time)>;

#[derive(Clone, Debug)]
pub(crate) struct Task<'a> {
    /// Its position in the instance.
    pub(crate) position: usize,
    pub(crate) step: Step<'a>,
    pub(crate) deadline: Time,
}

impl Task<'_> {
    /// The last date from which it ends by its deadline and by `limit`; −∞ if there is none.
    fn last_ready(&self, limit: Time, is_whole: bool) -> Time {
        let limit = limit.min(self.deadline);
        let last = self.step.last_ready(limit, is_whole && limit.is_whole());
        if last >= self.step.release { last } else { -Time::NEVER }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) layer: u32,
    /// When its tasks are done if no operation is in their way.
    pub(crate) earliest: Time,
    /// The last date from which the others can still meet their deadlines.
    pub(crate) latest: Time,
    /// The first release of a task that may come next.
    pub(crate) next_release: Time,
    arcs: Range<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Upkeep<'a> {
    /// By rising latest start.
    tasks: Vec<Task<'a>>,
    pub(crate) nodes: Vec<Node>,
    /// A task, and the node that it leads to.
    arcs: Vec<(u32, NodeId)>,
    /// The nodes of each layer, and a date by which all of them and all before can be reached.
    layers: Vec<(Range<NodeId>, Time)>,
}

/// The tasks that are done: all before the first that is not, and some later ones in rising order.
#[derive(Clone, Default, PartialEq)]
struct Done {
    first_pending: u32,
    ahead: Vec<u32>,
}

impl Done {
    fn has(&self, task: u32) -> bool {
        task < self.first_pending || self.ahead.contains(&task)
    }

    fn with(&self, task: u32) -> Self {
        let mut done = self.clone();
        if task == done.first_pending {
            done.first_pending += 1;
            let run =
                done.ahead.iter().zip(task + 1..).take_while(|(own, next)| *own == next).count();
            done.ahead.drain(..run);
            done.first_pending += run as u32;
        } else {
            done.ahead.insert(done.ahead.partition_point(|&other| other < task), task);
        }
        done
    }
}

impl<'a> Upkeep<'a> {
    /// `None` if the windows allow too many orders.
    pub(crate) fn new(tasks: Vec<Task<'a>>, is_whole: bool) -> Result<Option<Self>, NoFit> {
        let last_start = |task: Task<'a>| (task.last_ready(Time::NEVER, is_whole), task);
        let mut tasks: Vec<_> = tasks.into_iter().map(last_start).collect();
        tasks.sort_by_key(|&(last_start, _)| last_start);
        let (last_starts, tasks): (Vec<_>, Vec<_>) = tasks.into_iter().unzip();
        let (nodes, arcs) = (Vec::with_capacity(tasks.len() + 1), Vec::with_capacity(tasks.len()));
        let mut upkeep = Self { layers: Vec::with_capacity(tasks.len() + 1), tasks, nodes, arcs };
        if !upkeep.grow(&last_starts)? {
            return Ok(None);
        }
        for node in (0..upkeep.nodes.len()).rev() {
            let by_arc = |(task, to): (&Task<'_>, NodeId)| {
                task.last_ready(upkeep.nodes[to as usize].latest, is_whole)
            };
            let is_last = upkeep.nodes[node].layer as usize == upkeep.tasks.len();
            let latest = upkeep.arcs_from(node as NodeId).map(by_arc).fold(-Time::NEVER, Time::max);
            upkeep.nodes[node].latest = if is_last { Time::NEVER } else { latest };
        }
        Ok(Some(upkeep))
    }

    /// Adds layer after layer, with each set that leaves the most urgent other task its window.
    fn grow(&mut self, last_starts: &[Time]) -> Result<bool, NoFit> {
        let mut unreleased: Vec<_> = (0..self.tasks.len() as u32).collect();
        unreleased.sort_by_key(|&task| -self.tasks[task as usize].step.release);
        let last_start = |done: &Done| {
            last_starts.get(done.first_pending as usize).copied().unwrap_or(Time::NEVER)
        };
        let (mut layer, mut next, mut open) =
            (vec![(Done::default(), Time::ZERO)], Vec::new(), Vec::new());
        while (1..=WIDEST_LAYER).contains(&layer.len()) {
            let horizon =
                layer.iter().map(|(done, _)| last_start(done)).fold(-Time::NEVER, Time::max);
            while let Some(task) =
                unreleased.pop_if(|task| self.tasks[*task as usize].step.release <= horizon)
            {
                open.push(task);
            }
            open.retain(|&task| !layer.iter().all(|(done, _)| done.has(task)));
            let (first, stop) =
                (self.nodes.len() as NodeId, (self.nodes.len() + layer.len()) as NodeId);
            let mut reached = self.layers.last().map_or(Time::ZERO, |&(_, date)| date);
            for (done, free) in layer.drain(..) {
                let (first_arc, mut next_release) = (self.arcs.len() as u32, Time::NEVER);
                for &index in open.iter().filter(|&&task| !done.has(task)) {
                    let task = &self.tasks[index as usize];
                    let (end, after) = (task.step.end(free)?, done.with(index));
                    if end > task.deadline.min(last_start(&after)) {
                        continue;
                    } else if next.len() > WIDEST_LAYER {
                        return Ok(false);
                    }
                    self.arcs.push((index, stop + keep_earliest(&mut next, after, end) as NodeId));
                    next_release = next_release.min(task.step.release);
                }
                let (layer, arcs) = (self.layers.len() as u32, first_arc..self.arcs.len() as u32);
                self.nodes.push(Node {
                    layer,
                    earliest: free,
                    latest: Time::NEVER,
                    next_release,
                    arcs,
                });
                reached = reached.max(free);
            }
            self.layers.push((first..stop, reached));
            std::mem::swap(&mut layer, &mut next);
        }
        Ok(layer.is_empty())
    }

    /// Whether the tasks can all meet their windows, if nothing else needs the machine.
    pub(crate) fn is_possible(&self) -> bool {
        self.nodes[0].latest >= Time::ZERO
    }

    #[inline]
    pub(crate) fn arcs_from(&self, node: NodeId) -> impl Iterator<Item = (&Task<'a>, NodeId)> {
        let Range { start, end } = self.nodes[node as usize].arcs;
        self.arcs[start as usize..end as usize]
            .iter()
            .map(|&(task, to)| (&self.tasks[task as usize], to))
    }

    /// The nodes of a layer, as early as they can be.
    #[inline]
    pub(crate) fn layer(&self, layer: u32) -> impl ExactSizeIterator<Item = (NodeId, Time)> {
        self.layers[layer as usize].0.clone().map(|node| (node, self.nodes[node as usize].earliest))
    }

    /// The last layer that can be wholly reached by `date`.
    #[inline]
    pub(crate) fn layer_by(&self, date: Time) -> u32 {
        self.layers.partition_point(|&(_, reached)| reached <= date).saturating_sub(1) as u32
    }

    /// When `task` ends if the machine is free from `free`, unless that is too late for it or for the rest.
    #[inline]
    pub(crate) fn after(
        &self,
        (task, to): (&Task<'_>, NodeId),
        free: Time,
    ) -> Result<Option<Time>, NoFit> {
        let end = task.step.end(free)?;
        Ok((end <= task.deadline.min(self.nodes[to as usize].latest)).then_some(end))
    }

    /// Takes `frontier` one layer on.
    pub(crate) fn advance(
        &self,
        frontier: &mut Frontier,
        scratch: &mut Frontier,
    ) -> Result<(), NoFit> {
        scratch.clear();
        for &(node, free) in frontier.iter() {
            for arc in self.arcs_from(node) {
                self.after(arc, free)?.inspect(|&end| _ = keep_earliest(scratch, arc.1, end));
            }
        }
        std::mem::swap(frontier, scratch);
        Ok(())
    }

    /// Places each task, by its position, around the operations' spans, which come in rising order.
    /// `None` if they leave no room.
    pub(crate) fn place(&self, busy: &[(Time, Time)], placements: &mut [Placement]) -> Option<()> {
        // For each node: when it is reached, and by which task from which node.
        let mut ways = vec![(Time::NEVER, None); self.nodes.len()];
        ways[0].0 = Time::ZERO;
        for node in 0..self.nodes.len() {
            let free = ways[node].0;
            for (task, to) in self.arcs_from(node as NodeId).filter(|_| free.is_finite()) {
                let placed =
                    between(&task.step, free, busy).filter(|placed| placed.end() <= task.deadline);
                if let Some(placed) = placed.filter(|placed| placed.end() < ways[to as usize].0) {
                    ways[to as usize] = (placed.end(), Some((node, task.position, placed)));
                }
            }
        }
        let mut node = ways.len() - 1;
        for _ in &self.tasks {
            let (from, position, placed) = ways[node].1.take()?;
            (node, placements[position]) = (from, placed);
        }
        Some(())
    }
}

/// Gives `key` this date unless it has an earlier one, and returns its place.
#[inline]
pub(crate) fn keep_earliest<K: PartialEq>(dated: &mut Vec<(K, Time)>, key: K, date: Time) -> usize {
    let place = dated.iter().position(|(other, _)| *other == key).unwrap_or(dated.len());
    match dated.get_mut(place) {
        Some((_, known)) => *known = date.min(*known),
        None => dated.push((key, date)),
    }
    place
}

/// The earliest placement from `free` on that overlaps none of `busy`.
fn between(step: &Step<'_>, mut free: Time, busy: &[(Time, Time)]) -> Option<Placement> {
    loop {
        let placed = step.place(free).ok()?;
        match busy.get(busy.partition_point(|&(_, end)| end <= placed.start())) {
            Some(&(start, end)) if start < placed.end() => free = end,
            _ => return Some(placed),
        }
    }
}
