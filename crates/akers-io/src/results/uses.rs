//! Who does the work, as a schedule file says it.

use akers_model::{Instance, Member, Phase, Staff};
use serde_json::Value;

use super::entry::text;
use super::names::{Match, Names};
use crate::cells::relays;

/// The names of a shop's members.
pub(super) struct Members {
    names: Names,
    all: Vec<(String, Member)>,
}

impl Members {
    pub(super) fn of(instance: &Instance) -> Self {
        let all = Vec::from_iter(
            instance.members().map(|one| (instance.member_name(one).into_owned(), one)),
        );
        Self { names: Names::new(all.iter().map(|(name, _)| &**name)), all }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|(name, _)| &**name)
    }

    pub(super) fn find(&self, name: &str) -> Option<Member> {
        self.names.by_name(name).and_then(Match::one).map(|index| self.all[index].1)
    }

    /// The names of each unit. `None` if it is no such list.
    pub(super) fn said(&self, value: &Value) -> Option<Vec<Vec<String>>> {
        let name = |name: &Value| name.as_str().map(Into::into).or_else(|| text(name));
        let relay = |unit: &Value| match unit {
            Value::Array(names) => names.iter().map(name).collect(),
            one => Some(vec![name(one)?]),
        };
        match value {
            Value::Null => Some(Vec::new()),
            Value::Array(units) => units.iter().map(relay).collect(),
            Value::String(cell) => {
                let parted = relays::read(cell);
                if parted.iter().flatten().all(|name| self.find(name).is_some()) {
                    Some(parted)
                } else if self.find(cell).is_some() {
                    // One name needs no quotes, whatever it has in it.
                    Some(vec![vec![cell.clone()]])
                } else {
                    relays::printed(cell).and_then(|list| self.said(&list)).or(Some(parted))
                }
            }
            one => Some(vec![relay(one)?]),
        }
    }
}

/// A name for each unit, or a list of them for a relay. `None` if there is none.
pub(super) fn to_json(instance: &Instance, staff: Option<&Staff>, phase: Phase) -> Option<Value> {
    let name = |&member: &Member| Value::from(instance.member_name(member));
    let unit = |relay: &Vec<Member>| match &relay[..] {
        [one] => name(one),
        several => several.iter().map(name).collect(),
    };
    Some(staff?.of(phase))
        .filter(|uses| !uses.is_empty())
        .map(|uses| uses.iter().map(unit).collect())
}
