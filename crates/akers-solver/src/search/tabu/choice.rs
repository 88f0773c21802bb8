//! Choosing the best of a stream, with ties broken at random.

use fastrand::Rng;

/// The item with the least key so far, drawn evenly among equals.
pub(super) struct Least<K, T> {
    held: Option<(K, T)>,
    ties: u32,
}

impl<K, T> Default for Least<K, T> {
    fn default() -> Self {
        Self { held: None, ties: 0 }
    }
}

impl<K: PartialOrd + Copy, T: Copy> Least<K, T> {
    #[inline]
    pub(super) fn is_beaten_or_met_by(&self, key: K) -> bool {
        self.held.is_none_or(|(least, _)| key <= least)
    }

    #[inline]
    pub(super) fn offer(&mut self, key: K, item: T, rng: &mut Rng) {
        if !self.is_beaten_or_met_by(key) {
            return;
        }
        self.ties =
            if self.held.is_some_and(|(least, _)| key == least) { self.ties + 1 } else { 1 };
        if self.ties == 1 || rng.u32(..self.ties) == 0 {
            self.held = Some((key, item));
        }
    }

    pub(super) fn key(&self) -> Option<K> {
        self.held.map(|(least, _)| least)
    }

    pub(super) fn item(&self) -> Option<T> {
        self.held.map(|(_, item)| item)
    }
}
