//! The sweep among movable maintenance: a labelling algorithm on the paper's network.
//!
//! The earliest path into a point need not be the best, since a later one may have a task behind it.
//! So each point keeps every [`Label`] that no other dominates. A path branches at an obstacle, and
//! where an operation may go before or after a task. `docs/algorithm.md` says why that is exact.

use akers_availability::NoFit;
use akers_model::Time;
use petgraph::graph::NodeIndex;

use crate::backlog::{Backlog, Way};
use crate::label::{Dominance, Label};
use crate::limits::Guard;
use crate::pruning::Rules;
use crate::tree::Tree;
use crate::upkeep::Upkeep;
use crate::{Axis, Finish, Limits, Network, NetworkError, Plane, Pruning, Vertex, VertexKind};

/// With more labels at one point, comparing each two takes longer than a general search would.
const MOST_LABELS: usize = 1000;
/// A label is compared with so many that lie higher on its line. Any that are left out only prune less.
const MOST_RIVALS: usize = 32;

/// The labels of one vertical line, by rising height.
#[derive(Default)]
struct Line {
    labels: Vec<Label>,
    backlogs: Vec<Backlog>,
}

struct Sweep<'a> {
    plane: &'a Plane<'a>,
    rules: Rules,
    is_narrowed: bool,
    dominance: Dominance<'a>,
    tree: Tree,
    /// Those of the labels on the line in hand.
    backlogs: Vec<Backlog>,
    /// The labels at the point in hand, and those that have gone up from it.
    here: Vec<Label>,
    above: Vec<Label>,
    next: Line,
    /// For each job, the ways to run its next interval.
    ways: [Vec<Way>; 2],
    finishes: Vec<Finish>,
    most_labels: usize,
}

pub(crate) fn build<'a>(
    plane: &'a Plane<'a>,
    pruning: Pruning,
    limits: Limits<'_>,
) -> Result<Network<'a>, NetworkError> {
    let mut sweep = Sweep {
        plane,
        rules: Rules::new(plane, pruning),
        is_narrowed: false,
        dominance: Dominance::new(plane),
        tree: Tree::new(plane),
        backlogs: Vec::new(),
        here: Vec::new(),
        above: Vec::new(),
        next: Line::default(),
        ways: Default::default(),
        finishes: Vec::new(),
        most_labels: 0,
    };
    let origin =
        Label { from: NodeIndex::new(0), done: [0; 2], dates: [Time::ZERO; 2], backlogs: [0; 2] };
    let (mut labels, mut guard) =
        (Vec::from_iter(plane.can_be_maintained().then_some(origin)), Guard::new(limits));
    while !labels.is_empty() {
        sweep.cross_line(&labels, &mut guard)?;
        std::mem::swap(&mut labels, &mut sweep.next.labels);
        std::mem::swap(&mut sweep.backlogs, &mut sweep.next.backlogs);
        sweep.next.labels.clear();
        sweep.next.backlogs.clear();
        sweep.thin(&mut labels)?;
        sweep.tree.collect(&mut labels, |label| &mut label.from, &mut guard)?;
    }
    let mut network = Network::close(plane, sweep.tree.into_graph(), Vec::new(), sweep.finishes);
    (network.narrowed, network.most_labels) = (sweep.is_narrowed, sweep.most_labels);
    Ok(network)
}

impl Sweep<'_> {
    /// Takes the labels of a line on to the next, from the bottom up.
    fn cross_line(
        &mut self,
        mut labels: &[Label],
        guard: &mut Guard<'_>,
    ) -> Result<(), NetworkError> {
        while let Some(y) = self.above.first().or(labels.first()).map(|label| label.done[1]) {
            std::mem::swap(&mut self.here, &mut self.above);
            self.above.clear();
            let (arrived, higher) =
                labels.split_at(labels.iter().take_while(|label| label.done[1] == y).count());
            self.here.extend(arrived);
            labels = higher;
            self.keep_undominated()?;
            guard.check(self.here.len(), 0)?;
            (0..self.here.len()).try_for_each(|index| self.extend(self.here[index]))?;
        }
        Ok(())
    }

    fn keep_undominated(&mut self) -> Result<(), NetworkError> {
        let (labels, mut kept) = (&mut self.here, 1);
        labels.sort_by_key(|label| (label.dates, label.backlogs[1] - label.backlogs[0]));
        'labels: for index in 1..labels.len() {
            for other in labels[..kept].iter().rev() {
                if self.dominance.dominates(other, &labels[index], &self.backlogs)? {
                    continue 'labels;
                }
            }
            (labels[kept], kept) = (labels[index], kept + 1);
            if kept > MOST_LABELS {
                return Err(NetworkError::TooManyLabels(MOST_LABELS));
            }
        }
        labels.truncate(kept);
        self.most_labels = self.most_labels.max(kept);
        self.is_narrowed |= self.rules.narrow_labels(labels, self.plane)?;
        Ok(())
    }

    /// Drops the labels that a higher one on their line dominates.
    fn thin(&mut self, labels: &mut Vec<Label>) -> Result<(), NoFit> {
        let (rivals, mut kept) = (&mut self.here, labels.len());
        rivals.clear();
        'labels: for index in (0..labels.len()).rev() {
            let label = labels[index];
            for rival in rivals.iter().rev().take(MOST_RIVALS) {
                if self.dominance.dominates(rival, &label, &self.backlogs)? {
                    continue 'labels;
                }
            }
            // One with no backlog is a better rival than any that is later.
            while rivals.pop_if(|rival| !label.has_backlog() && rival.now() > label.now()).is_some()
            {
            }
            rivals.push(label);
            kept -= 1;
            labels[kept] = label;
        }
        labels.drain(..kept);
        self.is_narrowed |= self.rules.narrow_labels(labels, self.plane)?;
        Ok(())
    }

    /// Lets each job end its next interval first, in each way in which it can.
    fn extend(&mut self, label: Label) -> Result<(), NoFit> {
        let [x, y] = label.done.map(|count| count as usize);
        if [x, y] == self.plane.size() {
            self.finishes.push(Finish { from: label.from, ends: label.dates });
            return Ok(());
        }
        let (Some(first), Some(second)) =
            (self.find_ways(&label, Axis::X)?, self.find_ways(&label, Axis::Y)?)
        else {
            return Ok(());
        };
        let obstacle = self.plane.obstacle(x, y);
        for axis in [Axis::X, Axis::Y] {
            for index in 0..self.ways[axis as usize].len() {
                let way = self.ways[axis as usize][index];
                let may_be_first = match obstacle {
                    Some(obstacle) => obstacle.lets_pass(axis),
                    None if axis == Axis::X => way.end <= second,
                    None => way.end < first,
                };
                if may_be_first {
                    self.pass(&label, axis, way, obstacle.is_some())?;
                }
            }
        }
        Ok(())
    }

    /// Returns the last end of any; [`Time::NEVER`] for a job that is done, and `None` if the label is dead.
    #[inline]
    fn find_ways(&mut self, label: &Label, axis: Axis) -> Result<Option<Time>, NoFit> {
        let (index, ready) = (label.done[axis as usize] as usize, label.dates[axis as usize]);
        let ways = &mut self.ways[axis as usize];
        ways.clear();
        let Some(step) = self.plane.steps[axis as usize].get(index) else {
            return Ok(Some(Time::NEVER));
        };
        let limit = self.rules.latest(axis, index);
        match self.plane.upkeep_of(step.machine) {
            Some(upkeep) => {
                let state = (upkeep, label.backlog(&self.backlogs, step.machine));
                self.dominance.walker.ways(state, step, (ready, limit), ways)?;
            }
            None => ways.extend(
                Some(Way { node: 0, ready, end: step.end(ready)? }).filter(|way| way.end <= limit),
            ),
        }
        Ok(ways.iter().map(|way| way.end).max())
    }

    /// Adds the label that has run the next interval on `axis`. At an obstacle the other job waits for it.
    fn pass(
        &mut self,
        label: &Label,
        axis: Axis,
        way: Way,
        is_obstacle: bool,
    ) -> Result<(), NoFit> {
        let (own, other, mut child) = (axis as usize, 1 - axis as usize, *label);
        let mut turn = |child: &mut Label, kind, date| {
            child.from = self.tree.add(child.from, Vertex { kind, done: child.done, date });
        };
        if way.ready > label.dates[own] {
            turn(&mut child, VertexKind::held(axis), way.ready);
        }
        (child.done[own], child.dates[own]) = (label.done[own] + 1, way.end);
        if is_obstacle && way.end > label.dates[other] {
            child.dates[other] = way.end;
            turn(
                &mut child,
                if axis == Axis::X { VertexKind::SouthEast } else { VertexKind::NorthWest },
                way.end,
            );
        } else if way.end < label.dates[other]
            && (child.done[own] as usize) < self.plane.steps[own].len()
        {
            child.dates[own] = label.dates[other];
            turn(&mut child, VertexKind::held(axis), label.dates[other]);
        }

        let machine = self.plane.steps[own][label.done[own] as usize].machine;
        let holds_up_a_task = |upkeep: &&Upkeep<'_>| {
            let node = &upkeep.nodes[way.node as usize];
            node.next_release < way.end || upkeep.layer(node.layer).len() > 1
        };
        let new = self.plane.upkeep_of(machine).filter(holds_up_a_task).map(|_| Backlog {
            machine,
            node: way.node,
            free: way.end,
        });
        let first =
            if axis == Axis::X { self.next.backlogs.len() } else { self.backlogs.len() } as u32;
        child.backlogs = [first; 2];
        for index in label.backlogs[0]..=label.backlogs[1] {
            let old = (index < label.backlogs[1]).then(|| self.backlogs[index as usize]);
            let Some(backlog) =
                old.map_or(new, |old| Some(old).filter(|old| old.machine != machine))
            else {
                continue;
            };
            if !self.dominance.is_harmless(backlog, child.done, &child, None)? {
                if axis == Axis::X { &mut self.next.backlogs } else { &mut self.backlogs }
                    .push(backlog);
                child.backlogs[1] += 1;
            }
        }
        if axis == Axis::X { &mut self.next.labels } else { &mut self.above }.push(child);
        Ok(())
    }
}
