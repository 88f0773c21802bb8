//! Who does the work, as a schedule file says it.

use akers_model::{Claim, Instance, Member, Phase, Staff};
use serde_json::Value;

use super::carried::text;
use super::claims::Reader;
use super::names::{Match, Names};
use crate::cells::relays;
use crate::suggest;

/// The names of a shop's members.
pub(super) struct Members {
    names: Names,
    all: Vec<(String, Member)>,
}

impl Members {
    fn of(instance: &Instance) -> Self {
        let all = Vec::from_iter(
            instance.members().map(|one| (instance.member_name(one).into_owned(), one)),
        );
        Self { names: Names::new(all.iter().map(|(name, _)| &**name)), all }
    }

    fn find(&self, name: &str) -> Option<Member> {
        self.names.by_name(name).and_then(Match::one).map(|index| self.all[index].1)
    }

    /// The names of each unit. `None` if it is no such list.
    fn said(&self, value: &Value) -> Option<Vec<Vec<String>>> {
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

impl Reader<'_> {
    /// With those that `uses`, `prepare_uses` and the set-up's `uses` name. Other solvers may mean anything by
    /// these, so they count only in a shop with people. An unknown name is noted and left out.
    pub(super) fn with_staff(
        &mut self,
        claim: Claim,
        label: &dyn Fn() -> String,
        said: [&Value; 3],
    ) -> Result<Claim, String> {
        if !self.instance.has_people() {
            return Ok(claim);
        }
        let (members, mut staff) =
            (self.members.get_or_init(|| Members::of(self.instance)), Staff::default());
        let lists = [
            (&mut staff.uses, "uses"),
            (&mut staff.prepare_uses, "prepare_uses"),
            (&mut staff.setup_uses, "the set-up's uses"),
        ];
        for ((list, field), said) in lists.into_iter().zip(said) {
            let units = members.said(said).ok_or_else(|| {
                format!("{field} must be a list of names, with a list for each relay, as in [\"Ana\", [\"Ben\", \"Cy\"]]")
            })?;
            let mut find = |name: &String| {
                let member = members.find(name);
                if member.is_none() && !self.is_earlier {
                    self.misstaffed.insert(claim.operation());
                    if self.unknown_members.insert(name.clone()) {
                        let known = members.all.iter().map(|(name, _)| &**name).take(1000);
                        let unknown = suggest::unknown("resource", name, known);
                        self.violations.push(format!("{} uses an {unknown}", label()));
                    }
                }
                member
            };
            *list =
                units.iter().map(|relay| relay.iter().filter_map(&mut find).collect()).collect();
            list.retain(|relay: &Vec<_>| !relay.is_empty());
        }
        Ok(claim.with_staff(staff))
    }
}
