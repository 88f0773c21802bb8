//! From when on the units of each class are free, as work is placed one after another.

use std::collections::BTreeMap;

use crate::{Instance, Time};

/// For each class, how many units become free at each time.
pub(crate) struct Units(Vec<BTreeMap<Time, u32>>);

impl Units {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self(instance.classes().iter().map(|one| [(Time::ZERO, one.capacity)].into()).collect())
    }

    /// The first time from which all these are free for good.
    pub(crate) fn ready(&self, needs: &[(usize, u32)]) -> Time {
        let ready = |&(class, units): &(usize, u32)| {
            let (mut wanted, mut free) = (i64::from(units), self.0[class].iter());
            let enough = free.find(|&(_, &units)| {
                wanted -= i64::from(units);
                wanted <= 0
            });
            enough.map_or(Time::NEVER, |(&time, _)| time)
        };
        needs.iter().map(ready).fold(Time::ZERO, Time::max)
    }

    /// Takes those that have become free last, which leaves the others to what comes next.
    pub(crate) fn take(&mut self, needs: &[(usize, u32)], (start, end): (Time, Time)) {
        for &(class, needed) in needs {
            let (free, mut wanted) = (&mut self.0[class], needed);
            for (_, units) in free.range_mut(..=start).rev() {
                let taken = wanted.min(*units);
                (wanted, *units) = (wanted - taken, *units - taken);
            }
            free.retain(|_, units| *units > 0);
            *free.entry(end).or_default() += needed - wanted;
        }
    }
}
