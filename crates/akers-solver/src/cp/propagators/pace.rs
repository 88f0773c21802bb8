//! Running a costly check only as often as it pays.

/// A check that never finds anything is run at one fixpoint in this many.
const LONGEST_PAUSE: u32 = 1000;

/// For a check that the search can do without: it only finds sooner what others would.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    pause: u32,
    left: u32,
}

impl Pace {
    /// To be asked at each fixpoint, with the number of decisions that stand.
    #[inline]
    pub(super) fn is_due(&mut self, level: u32) -> bool {
        let is_due = self.left == 0 || level == 0;
        self.left = self.left.saturating_sub(1);
        is_due
    }

    /// To be called after each check.
    pub(super) fn record(&mut self, has_paid: bool) {
        self.pause = if has_paid { self.pause / 2 } else { LONGEST_PAUSE.min(self.pause + 1) };
        self.left = self.pause;
    }
}
