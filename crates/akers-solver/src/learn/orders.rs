//! The shop as constraints: a ready time for each operation, and an order for each pair on a machine.

use std::cell::Cell;

use akers_availability::Shortcut;
use akers_model::Time;

use super::trail::{Cause, Conflict, Literal, Trail};
use crate::shop::Shop;

/// Dates lie within this of zero, so that sums of two still fit.
pub(super) const FAR: i32 = 1 << 29;

/// Another operation on the same machine, and the literal that puts this one before it.
#[derive(Clone, Copy)]
struct Rival {
    op: u32,
    ahead: Literal,
}

/// The first variables are the operations' ready times; one for each pair follows.
pub(super) struct Orders<'a> {
    shop: &'a Shop<'a>,
    /// When a pair's variable is 1, its first operation goes first.
    pub(super) pairs: Vec<[usize; 2]>,
    rivals: Vec<Vec<Rival>>,
    /// For each operation, the last look-up forward and backward; `None` without holes.
    shortcuts: Vec<Option<[Cell<Shortcut>; 2]>>,
    durations: Vec<i32>,
}

pub(super) fn whole(time: Time) -> i32 {
    (time.as_f64() as i32).clamp(-FAR, FAR)
}

impl<'a> Orders<'a> {
    pub(super) fn new(shop: &'a Shop<'a>) -> Self {
        let pairs: Vec<_> = shop.pairs().map(<[usize; 2]>::from).collect();
        let mut rivals = vec![Vec::new(); shop.none()];
        for (pair, &[a, b]) in pairs.iter().enumerate() {
            let ahead = Literal::at_least(shop.none() + pair, 1);
            rivals[a].push(Rival { op: b as u32, ahead });
            rivals[b].push(Rival { op: a as u32, ahead: !ahead });
        }
        let shortcuts = shop
            .tasks
            .iter()
            .map(|task| (!task.calendar.is_always_open()).then(Default::default))
            .collect();
        Self {
            shop,
            pairs,
            rivals,
            shortcuts,
            durations: shop.tasks.iter().map(|task| whole(task.work.duration())).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn end(&self, op: usize, ready: i32) -> i32 {
        let Some([shortcut, _]) = &self.shortcuts[op] else { return ready + self.durations[op] };
        whole(shortcut.get().get(ready.into()).unwrap_or_else(|| {
            let (end, new) = self.shop.end_with_shortcut(op, ready.into());
            shortcut.set(new);
            end
        }))
    }

    #[inline(always)]
    pub(super) fn latest_start(&self, op: usize, limit: i32) -> i32 {
        let Some([_, shortcut]) = &self.shortcuts[op] else { return limit - self.durations[op] };
        whole(shortcut.get().get(limit.into()).unwrap_or_else(|| {
            let (start, new) = self.shop.latest_start_with_shortcut(op, limit.into());
            shortcut.set(new);
            start
        }))
    }

    /// Draws the consequences of a new bound or order.
    #[inline]
    pub(super) fn propagate(
        &self,
        literal: Literal,
        trail: &mut Trail,
        ends: &[i32],
    ) -> Result<(), Conflict> {
        let (index, is_lower) = (literal.index(), literal.variable & 1 == 0);
        match index.checked_sub(self.shop.none()) {
            Some(pair) => {
                let [first, second] = [usize::from(!is_lower), usize::from(is_lower)]
                    .map(|side| self.pairs[pair][side]);
                trail.set(
                    Literal::at_least(second, ends[first]),
                    Cause::Arc { other: first as u32, when: Some(literal) },
                )?;
                self.hasten(first, second, Some(literal), trail)
            }
            None if is_lower => self.delay_others(index, ends[index], trail),
            None => self.hasten_others(index, trail, ends),
        }
    }

    #[inline(always)]
    fn hasten(
        &self,
        first: usize,
        second: usize,
        when: Option<Literal>,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let latest = self.latest_start(first, trail.high(second));
        trail.set(Literal::at_most(first, latest), Cause::Arc { other: second as u32, when })
    }

    fn delay_others(&self, op: usize, end: i32, trail: &mut Trail) -> Result<(), Conflict> {
        let arc = |when| Cause::Arc { other: op as u32, when };
        self.shop
            .successors(op)
            .try_for_each(|next| trail.set(Literal::at_least(next, end), arc(None)))?;
        for &Rival { op: second, ahead } in &self.rivals[op] {
            let (is_ahead, is_behind) = (trail.holds(ahead), trail.holds(!ahead));
            let (low, latest) = (trail.low(second as usize), trail.high(second as usize));
            if is_ahead & (end > low) {
                trail.set(Literal::at_least(second as usize, end), arc(Some(ahead)))?;
            } else if !is_behind & (end > latest) {
                trail.set(!ahead, Cause::NoRoom { first: op as u32, second, latest })?;
            }
        }
        Ok(())
    }

    fn hasten_others(&self, op: usize, trail: &mut Trail, ends: &[i32]) -> Result<(), Conflict> {
        self.shop
            .predecessors(op)
            .try_for_each(|previous| self.hasten(previous, op, None, trail))?;
        let latest = trail.high(op);
        for &Rival { op: first, ahead } in &self.rivals[op] {
            if trail.holds(!ahead) {
                self.hasten(first as usize, op, Some(!ahead), trail)?;
            } else if !trail.holds(ahead) & (ends[first as usize] > latest) {
                trail.set(ahead, Cause::NoRoom { first, second: op as u32, latest })?;
            }
        }
        Ok(())
    }

    /// The weakest literals from which `cause` gives `literal`. The calendar's inverse finds them,
    /// so one explanation covers every date that leads into the same hole.
    #[inline]
    pub(super) fn explain(&self, literal: Literal, cause: Cause) -> [Option<Literal>; 2] {
        let ends_after = |op: u32, date: i32| {
            Some(Literal::at_least(op as usize, self.latest_start(op as usize, date) + 1))
        };
        match cause {
            Cause::Arc { other, when } if literal.variable & 1 == 0 => {
                [when, ends_after(other, literal.value - 1)]
            }
            Cause::Arc { other, when } => [
                when,
                Some(Literal::at_most(
                    other as usize,
                    self.end(literal.index(), 1 - literal.value) - 1,
                )),
            ],
            Cause::NoRoom { first, second, latest } => {
                [Some(Literal::at_most(second as usize, latest)), ends_after(first, latest)]
            }
            Cause::Given | Cause::Clause(_) => [None; 2],
        }
    }
}
