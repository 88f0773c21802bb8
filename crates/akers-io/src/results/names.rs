//! Finding what a name stands for, after a spreadsheet has had its way with it.

use std::collections::HashMap;

use super::table::inert;

/// The number that a spreadsheet makes of a name such as `002` or `1.50`.
fn as_number(name: &str) -> Option<u64> {
    let name = name.trim().replace(',', ".");
    let number: f64 = name.parse().ok().filter(|_| name.contains(|c: char| c.is_ascii_digit()))?;
    Some((number + 0.0).to_bits())
}

/// Whether `written` is `name`, or what a spreadsheet has made of it.
pub(super) fn stands_for(written: &str, name: &str) -> bool {
    written.trim() == name.trim()
        || written == inert(name)
        || as_number(written).is_some_and(|number| as_number(name) == Some(number))
}

/// What a written name is taken for.
#[derive(Clone, Copy)]
pub(super) enum Match {
    One(usize),
    /// Several names are the same number.
    Several,
}

impl Match {
    pub(super) fn one(self) -> Option<usize> {
        if let Self::One(index) = self { Some(index) } else { None }
    }
}

pub(super) struct Names {
    exact: HashMap<String, usize>,
    numbers: HashMap<u64, Match>,
    count: usize,
}

impl Names {
    pub(super) fn new<'a>(names: impl ExactSizeIterator<Item = &'a str> + Clone) -> Self {
        let (count, names) = (names.len(), names.enumerate());
        let as_cells = names.clone().map(|(index, name)| (inert(name).into_owned(), index));
        let mut numbers = HashMap::new();
        for (index, number) in
            names.clone().filter_map(|(index, name)| Some((index, as_number(name)?)))
        {
            numbers
                .entry(number)
                .and_modify(|known| *known = Match::Several)
                .or_insert(Match::One(index));
        }
        Self {
            exact: as_cells.chain(names.map(|(index, name)| (name.to_owned(), index))).collect(),
            numbers,
            count,
        }
    }

    /// By name, or else as the number that a name has become.
    pub(super) fn by_name(&self, written: &str) -> Option<Match> {
        let exact =
            self.exact.get(written).or(self.exact.get(written.trim())).copied().map(Match::One);
        exact.or_else(|| self.numbers.get(&as_number(written)?).copied())
    }

    pub(super) fn forget_positions(&mut self) {
        self.count = 0;
    }

    /// The same, or else as a position from 1.
    pub(super) fn find(&self, written: &str) -> Option<Match> {
        let position = || {
            written.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.count)
        };
        self.by_name(written).or_else(|| position().map(Match::One))
    }
}
