//! What the format of a cell says about its meaning.

use akers_model::Unit;

use crate::dates;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// A number with a unit of time after it, as in `0 "min"`.
    Unit(Unit),
    /// A count for each unit of time, as in `0 "pcs/h"`.
    Rate(Unit),
    /// A number without its decimals.
    Whole,
    /// A time without its seconds.
    HoursAndMinutes,
    /// A date without its time of day.
    Day,
}

impl Look {
    /// That of one of Excel's format codes.
    pub(super) fn of_code(code: &str) -> Option<Self> {
        let (mut marks, mut words, mut chars) = (String::new(), String::new(), code.chars());
        while let Some(c) = chars.next() {
            match c {
                ';' => break,
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                '_' | '*' => _ = chars.next(),
                '[' => {
                    let inner: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    marks.extend(inner.to_lowercase().chars().filter(|_| inner.len() <= 2));
                }
                _ => marks.push(c.to_ascii_lowercase()),
            }
        }
        Self::of_parts(&marks.replace("general", "#"), &words)
    }

    /// `marks` are those of Excel for digits and the parts of dates, and `words` the text around them.
    pub(super) fn of_parts(marks: &str, words: &str) -> Option<Self> {
        match (marks.contains(['y', 'd']), marks.contains('h'), marks.contains('s')) {
            (true, false, false) => Some(Self::Day),
            (false, true, false) => Some(Self::HoursAndMinutes),
            (false, false, false) => {
                let unit = |text: &str| dates::unit(text.to_lowercase().trim_matches([' ', '.']));
                let rate = words.split_once('/').and_then(|(_, per)| unit(per)).map(Self::Rate);
                unit(words)
                    .map(Self::Unit)
                    .or(rate)
                    .or((marks == "0" && words.is_empty()).then_some(Self::Whole))
            }
            _ => None,
        }
    }
}
