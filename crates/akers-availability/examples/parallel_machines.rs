//! Another scheduler on this crate alone: list scheduling on parallel machines with calendars.
//!
//! The longest task goes first, each to the machine on which it ends soonest.

use akers_availability::{Calendar, Hole, Interruption, Recurrence, Time, Work};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let day_shift = Calendar::builder().repeat(Recurrence::new(Hole::new(-8, 8)?, 24)?).build();
    let in_service = Calendar::from_iter([Hole::new(10, 20)?.with_crossable(false)]);
    let mut machines =
        [("day shift", day_shift, Time::ZERO), ("in service", in_service, Time::ZERO)];

    let mut tasks = [
        (3, Interruption::NonPreemptive),
        (11, Interruption::Resumable),
        (9, Interruption::NonPreemptive),
        (5, Interruption::Resumable),
    ];
    tasks.sort_by_key(|&(hours, _)| -hours);
    for (hours, interruption) in tasks {
        let work = Work::new(hours, interruption);
        // A machine on which the task never fits makes no offer.
        let offers = machines.iter_mut().filter_map(|(name, calendar, free)| {
            Some((calendar.place(*free, work).ok()?, name, free))
        });
        let (placement, name, free) =
            offers.min_by_key(|(placement, ..)| placement.end()).ok_or("a task fits nowhere")?;
        *free = placement.end();
        println!("{hours:>2} h on {name}: {:?}", placement.pieces().collect::<Vec<_>>());
    }

    let makespan = machines.iter().map(|&(.., free)| free).max();
    assert_eq!(makespan, Some(Time::from(40)));
    Ok(())
}
