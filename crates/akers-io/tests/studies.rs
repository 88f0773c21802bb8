//! Stated holes, and instances for every combination of some numbers.

use std::collections::HashSet;

use akers_io::{Design, Family, Holes, Interruptions, Member, Source};
use akers_model::{Hole, Instance, Interruption, Time};

fn members(study: &Design) -> Vec<Member> {
    study.members().unwrap().map(Result::unwrap).collect()
}

fn holes_of(instance: &Instance) -> Vec<Vec<Hole>> {
    let calendars = instance.machines().iter().map(|machine| machine.calendar());
    calendars.map(|one| one.holes_after(Time::ZERO).map(Result::unwrap).collect()).collect()
}

/// The time that the jobs take, as the manual defines it.
fn work_of(instance: &Instance) -> f64 {
    let mut loads = vec![0.0; instance.machines().len()];
    let mut lengths = vec![0.0; instance.jobs().len()];
    for (id, operation) in instance.operations() {
        let least = operation.alternatives().map(|one| one.duration()).min().unwrap().as_f64();
        lengths[id.job()] += least;
        loads[operation.machine().index()] += if operation.has_choice() { 0.0 } else { least };
    }
    let mean = lengths.iter().sum::<f64>() / loads.len() as f64;
    lengths.into_iter().chain(loads).fold(mean, f64::max)
}

#[test]
fn every_machine_gets_the_stated_holes() {
    let mut rng = fastrand::Rng::with_seed(28);
    for _ in 0..600 {
        let machines = rng.usize(1..6);
        let family = Family::new(rng.usize(1..5), rng.choice([1, 2, 7, 100]).unwrap(), machines)
            .alternatives(rng.usize(1..=machines));
        let count = rng.choice([1, 2, 3, 7, 50, 333]).unwrap();
        let downtime = rng.choice([0.001, 0.1, 1.0 / 3.0, 0.5, 0.97, 0.999]).unwrap();
        let crossable = rng.choice([0.0, 0.01, 1.0 / 3.0, 0.5, 0.999, 1.0]).unwrap();
        let holes = Holes::default().count(count).downtime(downtime).crossable(crossable);
        let seed = rng.u64(..);
        let case = format!("{family:?} {holes:?} {seed}");
        let plain = family.generate(seed).unwrap();
        let text = plain.clone().with_holes(holes, seed).expect(&case).to_ron();
        let instance = Source::from_text("shop.ron", text).instance().expect(&case);
        assert_eq!(instance.jobs(), plain.instance().unwrap().jobs(), "{case}");

        let (work, mut crossed) = (work_of(&instance), 0.0);
        for holes in holes_of(&instance) {
            assert_eq!(holes.len(), count, "{case}");
            assert!(holes.iter().all(|hole| hole.duration() > Time::ZERO), "{case}");
            assert!(holes.windows(2).all(|pair| pair[0].end() < pair[1].start()), "{case}");
            assert!(holes[0].start() > Time::ZERO, "{case}");
            assert!(holes[count - 1].end().as_f64() < work, "{case}");
            let closed = holes.iter().map(|hole| hole.duration().as_f64()).sum::<f64>() / work;
            // Half a step is lost to rounding, and up to one where the work is not whole.
            assert!((closed - downtime).abs() <= f64::min(0.015, 0.065 * downtime), "{case}");
            let own = holes.iter().filter(|hole| hole.is_crossable()).count() as f64;
            assert!((own - crossable * count as f64).abs() < 1.0, "{case}");
            crossed += own;
        }
        assert!((crossed - crossable * (count * machines) as f64).abs() < 0.501, "{case}");
    }
}

#[test]
fn the_crossable_share_moves_no_hole() {
    let study = Design::default().holes([9]).crossable([0.0, 0.5]);
    let places = |member: &Member| -> Vec<_> {
        let holes = holes_of(&member.document.instance().unwrap()).concat();
        holes.iter().map(|hole| (hole.start(), hole.end())).collect()
    };
    let members = members(&study);
    assert_eq!(places(&members[0]), places(&members[1]));
}

#[test]
fn holes_follow_the_first_release_in_the_unit_of_the_clock() {
    let text = r#"(clock: (origin: "2026-03-23", unit: Days),
        jobs: [(release: "2026-04-02", operations: [("Saw", "3h"), ("Drill", "3h")])])"#;
    let loaded = Source::from_text("shop.ron", text).load().remove(0).unwrap();
    let document = loaded.document().clone().with_holes(Holes::default().count(4), 1).unwrap();
    let instance = document.instance().unwrap();
    let holes = holes_of(&instance).concat();
    assert_eq!(holes.len(), 8);
    assert!(holes.iter().all(|hole| instance.units_of(hole.start()) > 10.0));
    assert!(holes.iter().all(|hole| instance.units_of(hole.end()) < 10.25));
}

#[test]
fn a_study_that_states_nothing_is_the_family_with_random_holes() {
    let shop = Family::new(2, 10, 3).generate(7).unwrap().with_mixed_interruptions(7);
    let expected = shop.with_random_holes(7).unwrap().to_ron();
    assert_eq!(members(&Design::default().seed(6).count(2))[1].document.to_ron(), expected);
}

#[test]
fn folders_name_the_lists_in_a_fixed_order() {
    let study = Design::default().alpha([0.1 * 3.0, -0.0]).holes([5]).jobs([3, 2]).count(2);
    let members = members(&study);
    let folders: Vec<_> = members.iter().step_by(2).map(|member| &*member.folder).collect();
    assert_eq!(
        folders,
        ["jobs=3,alpha=0.3", "jobs=3,alpha=0", "jobs=2,alpha=0.3", "jobs=2,alpha=0"]
    );
    assert_eq!(members.iter().map(|one| one.document.name()).collect::<HashSet<_>>().len(), 8);
}

#[test]
fn what_cannot_be_made_is_refused_before_the_first_member() {
    let study = Design::default;
    let resumable = Interruptions::All(Interruption::Resumable);
    for (study, cause) in [
        (study().jobs([]), "jobs needs at least one value"),
        (study().holes([5, 1, 5]), "holes=5 is listed twice"),
        (study().alpha([0.3, 0.1 * 3.0]), "alpha=0.3 is listed twice"),
        (study().jobs([1, 0]), "jobs=0: an instance needs at least one job"),
        (study().machines([3, 2]).alternatives([3]), "machines=2: an operation has from one"),
        (study().downtime([0.5, 1.0]), "downtime must be a share from 0 to less than 1, and is 1"),
        (study().crossable([f64::NAN]), "crossable must be a share from 0 to 1, and is NaN"),
        (study().alpha([1.5]), "alpha must be a share from 0 to 1, and is 1.5"),
        (study().alpha([0.5]).interruptions(resumable), "goes with no other interruption"),
        (study().holes([0, 5]).downtime([0.0]), "holes=5: holes cannot close a downtime of 0"),
        (study().no_holes(true).holes([1]), "a shop without holes takes no"),
        (study().holes([1, 9000]).downtime([1e-6]), "holes=9000: the holes do not fit"),
        (study().holes([1, 2_000_000]), "holes=2000000: an instance needs"),
        (study().holes([usize::MAX]).count(1000), "at most 100000000 operations"),
        (
            study().holes(0..200).jobs(1..200),
            "at most 10000 combinations, and this one would have 39800",
        ),
        (study().holes([1, 2]).count(u32::MAX), "at most 1000000 instances"),
        (study().operations([1, 1_000_000]).count(100), "at most 100000000 operations"),
    ] {
        let error = study.members().err().expect(cause).to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn seeds_give_the_same_studies_for_ever() {
    let small = || Design::default().operations([3]).machines([2]).seed(1);
    let studies = [
        small().holes([3]).downtime([0.25, 0.02]).crossable([0.5]).alpha([0.25]),
        small().holes([2]).alternatives([2]),
        small().downtime([0.6]),
    ];
    let texts = studies.iter().flat_map(members).map(|member| member.document.to_ron());
    insta::assert_snapshot!(texts.collect::<String>());
}
