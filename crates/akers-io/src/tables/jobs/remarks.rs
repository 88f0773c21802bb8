//! What the account says of cells that were read in one of several ways.

use std::collections::HashMap;

use crate::Role;
use crate::cells::sheet::Cell;
use crate::tables::Repeats;
use crate::tables::account::Account;
use crate::warning::more_like_it;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::tables) enum Remark {
    List,
    Choice,
    Repeat,
    Parallel,
    Spaces,
    Slash,
    Comma,
    Quantity,
    Differs(Role),
}

/// `seen` has the first cell of each kind, and how many there are.
pub(super) fn tell(
    seen: HashMap<Remark, (Cell<'_>, usize)>,
    repeats: Option<Repeats>,
    account: &mut Account,
) {
    let mut seen: Vec<_> = seen.into_iter().collect();
    seen.sort_by_key(|(remark, _)| *remark);
    for (remark, (Cell { place, value, .. }, count)) in seen {
        let more = more_like_it(count);
        match remark {
            Remark::List => account.say(format!("\"{value}\" in {place} is a choice of machines{more}")),
            Remark::Choice => account.say(format!("row {} shares its sequence number with another, so either machine will do{more}", place.row + 1)),
            Remark::Repeat if repeats == Some(Repeats::Add) => account.say(format!("row {} repeats an operation, and is added to it{more}", place.row + 1)),
            Remark::Repeat => account.say(format!("row {} repeats an operation, and is ignored{more}", place.row + 1)),
            Remark::Parallel => account.warnings.push(place.warning(format_args!(
                "\"{value}\" shares its sequence number with another operation, and is planned after that{more}; if either will do, give --column \"ignore=HEADER\" for this column"
            ))),
            Remark::Spaces => account.warnings.push(place.warning(format_args!(
                "\"{value}\" is taken for one machine, though each of its words is another{more}; for a choice, put commas between them"
            ))),
            Remark::Slash => account.warnings.push(place.warning(format_args!(
                "\"{value}\" is taken for a choice of machines, but could be the number of one{more}; for a choice, put commas between them, and for one machine, put it in quotes or list it with --shop"
            ))),
            Remark::Comma => account.warnings.push(place.warning(format_args!(
                "\"{value}\" is taken for a time on each machine, but could be one number{more}; for several times, put a space after the comma, and for one, write it without a comma"
            ))),
            Remark::Quantity => account.warnings.push(place.warning(
                "the quantity does not multiply the duration; if that is the time for one piece, give --column \"per-piece=HEADER\"",
            )),
            Remark::Differs(role) => account.warnings.push(place.warning(format_args!("the job's rows differ in their {role}, and that of its last operation counts{more}"))),
        }
    }
}
