//! Random numbers that no release changes.

use std::collections::HashSet;

pub(super) const MODULUS: u64 = (1 << 31) - 1;

/// The generator of Taillard's "Benchmarks for basic scheduling problems".
pub(super) struct Draws(pub(super) u64);

impl Draws {
    /// Scrambles any seed, so that neighbouring ones give unrelated draws.
    pub(super) fn scrambled(seed: u64, stream: u64) -> Self {
        let mix = |value: u64| (value ^ (value >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(mix(mix(mix(seed).wrapping_add(stream))) % (MODULUS - 1) + 1)
    }

    pub(super) fn between(&mut self, low: usize, high: usize) -> usize {
        self.0 = self.0 * 16_807 % MODULUS;
        low + (self.0 as f64 / MODULUS as f64 * (high - low + 1) as f64) as usize
    }

    pub(super) fn shuffled(&mut self, count: usize) -> Vec<usize> {
        let mut route: Vec<_> = (0..count).collect();
        (0..count).for_each(|place| route.swap(place, self.between(place, count - 1)));
        route
    }

    /// `count` whole numbers from 1 up that add up to `total`, which is no less than `count`.
    pub(super) fn parts(&mut self, total: usize, count: usize) -> Vec<usize> {
        let spare = total - count;
        let mut cuts: Vec<_> =
            (1..count).map(|_| self.between(0, spare)).chain([0, spare]).collect();
        cuts.sort_unstable();
        cuts.windows(2).map(|pair| pair[1] - pair[0] + 1).collect()
    }

    /// `first`, and others on machines from 1 up, until there are `count`.
    pub(super) fn alternatives(
        &mut self,
        first: (usize, usize),
        count: usize,
        machines: usize,
    ) -> Vec<(usize, f64)> {
        let (machine, duration) = first;
        let (mut drawn, mut taken) = (vec![(machine, duration as f64)], HashSet::new());
        // Floyd's sampling, of how many machines further on each lies.
        for most in machines - count + 1..machines {
            let further =
                Some(self.between(1, most)).filter(|drawn| !taken.contains(drawn)).unwrap_or(most);
            taken.insert(further);
            let length = self.between(duration.div_ceil(2), duration * 3 / 2);
            drawn.push(((machine - 1 + further) % machines + 1, length as f64));
        }
        drawn
    }
}
