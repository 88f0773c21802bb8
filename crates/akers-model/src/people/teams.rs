//! The teams that can meet a list of needs. People who are alike make only one.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Joint, Member, Phase, Requirement};
use crate::{Calendar, Instance, MachineId, Operation, Time};

/// Beyond so many teams, or so many steps of the search for them, only a few of each kind are listed.
const MOST_TEAMS: usize = 256;
const MOST_STEPS: usize = 20_000;
/// Among so few classes every relay is tried. Among more, one is grown from each, up to this length.
const FEW_CLASSES: usize = 4;
const LONGEST_RELAY: usize = 6;
/// Relays are judged by their open time from now until so many holes of any member.
const HOLES_SAMPLED: usize = 30;

/// One way to meet a list of needs.
#[doc(hidden)]
#[derive(Debug)]
pub struct Team {
    /// The first member of each class stands for any.
    pub uses: Vec<Vec<Member>>,
    /// How many units of each class it takes, by rising class.
    pub needs: Vec<(usize, u32)>,
}

/// The teams for one list of needs on one machine.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Teams<'a> {
    pub teams: &'a [Team],
    /// For each, when it can work there.
    pub calendars: &'a [Calendar],
    /// If there may be others: a calendar that is open whenever any could work there.
    pub widest: Option<&'a Calendar>,
}

#[derive(Debug)]
struct Entry {
    teams: Vec<Team>,
    /// The number of the calendar of each, and last that of the widest if they are not all.
    numbers: Vec<usize>,
    on: HashMap<MachineId, Vec<Calendar>>,
}

/// By the needs, and whether relays may meet them.
#[derive(Debug, Default)]
pub(crate) struct AllTeams(HashMap<(Vec<Requirement>, bool), Entry>);

impl AllTeams {
    pub(crate) fn of(instance: &Instance) -> Self {
        let (mut all, mut joint) = (Self::default(), Joint::new(instance));
        let mut add = |key: (Vec<Requirement>, bool), machine| {
            let entry = all
                .0
                .entry(key)
                .or_insert_with_key(|(needs, relays)| entry(instance, needs, *relays, &mut joint));
            let on = |&people: &usize| {
                let number = joint.on(machine, people);
                joint.get(number).clone()
            };
            entry.on.entry(machine).or_insert_with(|| entry.numbers.iter().map(on).collect());
        };
        for (_, operation) in instance.all_work().filter(|(_, one)| instance.is_staffed(one)) {
            for (index, on) in operation.alternatives().enumerate() {
                for phase in [Phase::Prepare, Phase::Work] {
                    add((operation.needs_in(index, phase), operation.has_handover()), on.machine());
                }
            }
        }
        for machine in instance.machine_ids().filter(|&on| !instance.setup_needs(on).is_empty()) {
            add((instance.setup_needs(machine).into(), false), machine);
        }
        all
    }
}

fn entry(instance: &Instance, needs: &[Requirement], relays: bool, joint: &mut Joint<'_>) -> Entry {
    let mut search = Search::new(instance, needs, relays, joint);
    let is_all = search.run(0, MOST_TEAMS);
    if !is_all {
        // Those that come first are much alike, so each class gets to be the first once.
        search.found.clear();
        search.seen.clear();
        let most = search.choices.iter().map(Vec::len).max().unwrap_or_default();
        for turn in (0..most).step_by(most.div_ceil(MOST_TEAMS).max(1)) {
            search.run(turn, search.found.len());
        }
    }
    let Search { found, choices, joint, .. } = search;
    let (teams, mut numbers): (_, Vec<_>) = found.into_iter().unzip();
    if !is_all || choices.iter().flatten().any(|choice| choice.classes.len() > 1) {
        let each = needs
            .iter()
            .map(|need| joint.relay(instance.classes_of(need.supplier)))
            .collect::<Vec<_>>();
        // A hole that one team cannot cross need not stop another.
        let all: Vec<_> = each.iter().map(|&number| joint.get(number)).collect();
        let open = Calendar::open_where(&all, |is_open| (0..all.len()).all(is_open));
        numbers.push(joint.add(open));
    }
    Entry { teams, numbers, on: HashMap::new() }
}

/// Who may be one unit of a need: a class, or a relay of several.
#[derive(Clone)]
struct Choice {
    classes: Vec<usize>,
    calendar: usize,
}

/// A depth-first search that gives each unit of each need a choice.
struct Search<'a, 'b> {
    instance: &'a Instance,
    joint: &'a mut Joint<'b>,
    choices: Vec<Vec<Choice>>,
    /// The need of each unit, those with the fewest choices first.
    slots: Vec<usize>,
    taken: Vec<usize>,
    left: Vec<u32>,
    turn: usize,
    steps: usize,
    found: Vec<(Team, usize)>,
    seen: HashSet<(Vec<(usize, u32)>, usize)>,
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(
        instance: &'a Instance,
        needs: &[Requirement],
        relays: bool,
        joint: &'a mut Joint<'b>,
    ) -> Self {
        let of_need = |need: &Requirement| {
            let classes = instance.classes_of(need.supplier);
            let is_settled = instance.is_settled(need.supplier);
            let mut all: Vec<_> = classes.iter().map(|&class| vec![class]).collect();
            all.extend(if relays { relays_of(&classes, instance, joint) } else { Vec::new() });
            let choice = |classes: Vec<usize>| Choice {
                calendar: if is_settled {
                    Joint::OPEN
                } else {
                    joint.relay(classes.iter().copied())
                },
                classes,
            };
            all.into_iter().map(choice).collect()
        };
        let choices: Vec<Vec<_>> = needs.iter().map(of_need).collect();
        let mut slots: Vec<_> = needs
            .iter()
            .enumerate()
            .flat_map(|(index, need)| (0..need.units).map(move |_| index))
            .collect();
        slots.sort_by_key(|&need| choices[need].len());
        let left = instance.classes().iter().map(|class| class.capacity).collect();
        let (taken, turn, steps, found, seen) = Default::default();
        Self { instance, joint, choices, slots, taken, left, turn, steps, found, seen }
    }

    /// Goes through the choices from the `turn`-th on. Says whether it has ended with no more than `most` teams.
    fn run(&mut self, turn: usize, most: usize) -> bool {
        (self.turn, self.steps) = (turn, 0);
        self.extend(Joint::OPEN, most)
    }

    fn choice(&self, need: usize, place: usize) -> &Choice {
        &self.choices[need][(place + self.turn) % self.choices[need].len()]
    }

    fn extend(&mut self, calendar: usize, most: usize) -> bool {
        let depth = self.taken.len();
        let Some(&need) = self.slots.get(depth) else {
            self.record(calendar);
            return self.found.len() <= most;
        };
        let first = depth
            .checked_sub(1)
            .filter(|&last| self.slots[last] == need)
            .map_or(0, |last| self.taken[last]);
        (first..self.choices[need].len()).all(|place| {
            let Choice { classes, calendar: own } = self.choice(need, place).clone();
            self.steps += 1;
            if classes.iter().any(|&class| self.left[class] == 0) {
                return true;
            }
            let calendar = self.joint.together(vec![calendar, own]);
            classes.iter().for_each(|&class| self.left[class] -= 1);
            self.taken.push(place);
            let goes_on = self.steps < MOST_STEPS
                && (!self.joint.ever_opens(calendar) || self.extend(calendar, most));
            self.taken.pop();
            classes.iter().for_each(|&class| self.left[class] += 1);
            goes_on
        })
    }

    fn record(&mut self, calendar: usize) {
        let (roster, mut by_need) = (self.instance.roster(), BTreeMap::<_, Vec<_>>::new());
        for (&need, &place) in self.slots.iter().zip(&self.taken) {
            let relay = self
                .choice(need, place)
                .classes
                .iter()
                .map(|&class| roster.classes[class].members[0]);
            by_need.entry(need).or_default().push(relay.collect());
        }
        let uses: Vec<_> = by_need.into_values().flatten().collect();
        let needs = roster.tally(&uses);
        let has_relay = uses.iter().any(|relay: &Vec<_>| relay.len() > 1);
        if self.seen.insert((needs.clone(), if has_relay { calendar + 1 } else { 0 })) {
            self.found.push((Team { uses, needs }, calendar));
        }
    }
}

/// Relays in which each class is there at some time when those before it are not.
fn relays_of(classes: &[usize], instance: &Instance, joint: &mut Joint<'_>) -> Vec<Vec<usize>> {
    let holes = |class: usize| {
        instance.classes()[class].calendar.holes_after(instance.now).map_while(Result::ok)
    };
    let edges = classes
        .iter()
        .flat_map(|&class| holes(class).take(HOLES_SAMPLED))
        .flat_map(|hole| [hole.start(), hole.end()]);
    let until = edges.filter(|edge| edge.is_finite()).fold(instance.now, Time::max) + Time::from(1);
    let mut closed = |relay: &[usize]| -> Time {
        let number = joint.relay(relay.iter().copied());
        crate::analysis::closed_time(joint.get(number), (instance.now, until))
    };
    let mut all = Vec::new();
    if classes.len() <= FEW_CLASSES {
        for set in (0_u32..1 << classes.len()).filter(|set| set.count_ones() > 1) {
            let relay: Vec<_> = (0..classes.len())
                .filter(|bit| set >> bit & 1 == 1)
                .map(|bit| classes[bit])
                .collect();
            let own = closed(&relay);
            let counts = |left_out: usize| {
                closed(&[&relay[..left_out], &relay[left_out + 1..]].concat()) > own
            };
            all.extend((0..relay.len()).all(counts).then(|| relay.clone()));
        }
        return all;
    }
    for (place, &first) in classes.iter().enumerate().take(MOST_TEAMS) {
        let mut relay = vec![first];
        while relay.len() < LONGEST_RELAY {
            // Only the next few are asked, so that each relay has other partners.
            let others = classes
                .iter()
                .cycle()
                .skip(place + 1)
                .take((classes.len() - 1).min(4 * FEW_CLASSES));
            let longer = others.map(|&next| (closed(&[&relay[..], &[next]].concat()), next));
            let Some((least, next)) = longer.min_by_key(|&(closed, _)| closed) else { break };
            if least >= closed(&relay) {
                break;
            }
            relay.push(next);
            relay.sort_unstable();
            all.push(relay.clone());
        }
    }
    all.sort_unstable();
    all.dedup();
    all
}

impl Instance {
    /// Those for one phase of one alternative of a [staffed](Self::is_staffed) operation or task of this instance, or for a
    /// set-up with needs before any. A phase that needs nobody has one empty team.
    #[doc(hidden)]
    pub fn teams(&self, operation: &Operation, index: usize, phase: Phase) -> Teams<'_> {
        let machine = operation.nth(index).machine();
        let key = match phase {
            Phase::Setup => (self.setup_needs(machine).into(), false),
            _ => (operation.needs_in(index, phase), operation.has_handover()),
        };
        self.teams_for(&key, machine)
    }

    pub(crate) fn teams_for(
        &self,
        key: &(Vec<Requirement>, bool),
        machine: MachineId,
    ) -> Teams<'_> {
        let entry = &self.merged.teams.get_or_init(|| AllTeams::of(self).into()).0[key];
        let (calendars, widest) = entry.on[&machine].split_at(entry.teams.len());
        Teams { teams: &entry.teams, calendars, widest: widest.first() }
    }
}
