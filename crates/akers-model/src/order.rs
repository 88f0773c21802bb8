//! The order that jobs and precedences put on operations.

use std::collections::HashMap;

use crate::{Instance, InstanceError, OperationId};

impl Instance {
    /// All operations, each after every one that it must wait for.
    pub fn operation_order(&self) -> Vec<OperationId> {
        // Validation has ruled out a cycle.
        sort(self).unwrap_or_default()
    }
}

pub(crate) fn validate(instance: &Instance) -> Result<(), InstanceError> {
    for (precedence, pair) in instance.precedences.iter().enumerate() {
        if let Some(operation) =
            [pair.before, pair.after].into_iter().find(|&id| instance.operation(id).is_none())
        {
            return Err(InstanceError::UnknownOperation { precedence, operation });
        }
    }
    if instance.precedences.is_empty() {
        return Ok(());
    }
    sort(instance).map(drop).map_err(|cycle| {
        let pairs = cycle.iter().map(|&index| instance.precedences[index]);
        let mut ids: Vec<_> = pairs.flat_map(|pair| [pair.before, pair.after]).collect();
        ids.push(ids[0]);
        ids.dedup();
        if ids.len() == 1 {
            ids.push(ids[0]);
        }
        InstanceError::Cycle {
            precedence: cycle[0],
            labels: ids.into_iter().map(|id| instance.label(id)).collect(),
        }
    })
}

/// Advances each job in turn, first advancing whichever job it waits for. On a cycle, returns the
/// positions of its precedences.
fn sort(instance: &Instance) -> Result<Vec<OperationId>, Vec<usize>> {
    let mut waits: HashMap<OperationId, Vec<usize>> = HashMap::new();
    for (index, pair) in instance.precedences.iter().enumerate() {
        waits.entry(pair.after).or_default().push(index);
    }
    let mut order = Vec::new();
    let mut done = vec![0; instance.jobs.len()];
    let mut busy = vec![false; instance.jobs.len()];
    for (first, job) in instance.jobs.iter().enumerate() {
        // Each job in hand, how far it must get, and the precedence that asked for it.
        let mut stack = vec![(first, job.operations().len(), None)];
        while let Some(&(job, goal, _)) = stack.last() {
            busy[job] = done[job] < goal;
            if !busy[job] {
                stack.pop();
                continue;
            }
            let next = OperationId::new(job, done[job]);
            let Some(index) = waits.get_mut(&next).and_then(Vec::pop) else {
                order.push(next);
                done[job] += 1;
                continue;
            };
            let before = instance.precedences[index].before;
            if before.index() < done[before.job()] {
                continue;
            }
            if busy[before.job()] {
                let waiting = stack.iter().rev().take_while(|(other, ..)| *other != before.job());
                return Err([index]
                    .into_iter()
                    .chain(waiting.filter_map(|&(.., asked)| asked))
                    .collect());
            }
            stack.push((before.job(), before.index() + 1, Some(index)));
        }
    }
    Ok(order)
}
