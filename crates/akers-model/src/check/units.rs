//! From when on the units of each resource are free, as work is placed one after another.

use std::collections::BTreeMap;

use crate::{Instance, Need, Placement, Time};

/// For each resource, how many units become free at each time.
pub(crate) struct Units(Vec<BTreeMap<Time, u32>>);

impl Units {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self(instance.resources().iter().map(|one| [(Time::ZERO, one.capacity())].into()).collect())
    }

    /// The first time from which all these are free for good.
    pub(crate) fn ready(&self, needs: &[Need]) -> Time {
        let ready = |need: &Need| {
            let mut wanted = i64::from(need.units());
            let mut free = self.0[need.resource().index()].iter();
            let enough = free.find(|&(_, &units)| {
                wanted -= i64::from(units);
                wanted <= 0
            });
            enough.map_or(Time::NEVER, |(&time, _)| time)
        };
        needs.iter().map(ready).fold(Time::ZERO, Time::max)
    }

    /// Takes those that have become free last, which leaves the others to what comes next.
    pub(crate) fn take(&mut self, needs: &[Need], placed: &Placement) {
        for need in needs {
            let (free, mut wanted) = (&mut self.0[need.resource().index()], need.units());
            for (_, units) in free.range_mut(..=placed.start()).rev() {
                let taken = wanted.min(*units);
                (wanted, *units) = (wanted - taken, *units - taken);
            }
            free.retain(|_, units| *units > 0);
            *free.entry(placed.end()).or_default() += need.units() - wanted;
        }
    }
}
