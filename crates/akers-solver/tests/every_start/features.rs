//! What a shop and its best schedule have in them.

use akers_model::{
    Instance, Interruption, Objective, Operation, Placement, Schedule, TieBreak, Time,
};

use crate::shops::interruptions;

/// The name of every feature, and whether it occurs here.
pub(crate) fn features(instance: &Instance, schedule: &Schedule) -> Vec<(String, bool)> {
    let any = |holds: &dyn Fn(&Operation, &Placement) -> bool| {
        (instance.operations())
            .any(|(id, operation)| holds(operation, schedule.placement(id).unwrap()))
    };
    let jobs = || instance.jobs().iter().zip(schedule.job_ends());
    let named = [
        ("a pause", any(&|_, placed| placed.is_interrupted())),
        ("work that takes no time", any(&|_, placed| placed.start() == placed.end())),
        ("a wait", any(&|operation, _| operation.wait() > Time::ZERO)),
        ("a tail", any(&|operation, _| operation.tail() > Time::ZERO)),
        ("a pin", any(&|operation, _| operation.start().is_some())),
        ("an operation's release", any(&|operation, _| operation.release() > Time::ZERO)),
        ("a job's release", jobs().any(|(job, _)| job.release() > Time::ZERO)),
        ("a deadline that is just met", jobs().any(|(job, end)| job.deadline() == Some(end))),
        ("a precedence", !instance.precedences().is_empty()),
        ("maintenance", !schedule.maintenance().is_empty()),
        ("a second alternative", takes_second_alternative(instance, schedule)),
        ("a set-up", instance.operations().any(|(id, _)| schedule.setup(id).is_some())),
        ("a quicker way round a set-up", takes_way_round(instance, schedule)),
        ("a crew that changes machines at once", hands_over_crew(instance, schedule)),
        ("then TotalSetup", instance.then().contains(&TieBreak::TotalSetup)),
    ];
    let mut all = Vec::from(named.map(|(name, occurs)| (name.to_owned(), occurs)));
    for &objective in Objective::ALL {
        all.push((objective.to_string(), instance.objective() == objective));
        all.push((format!("then {objective}"), instance.then().contains(&objective.into())));
    }
    for kind in interruptions() {
        all.push((format!("{kind:?} work at a hole"), meets_hole(instance, schedule, kind)));
    }
    all
}

fn takes_second_alternative(instance: &Instance, schedule: &Schedule) -> bool {
    (instance.operations())
        .any(|(id, operation)| schedule.alternative(id, operation).machine() != operation.machine())
}

/// Whether such work pauses over a hole, or starts as one ends.
fn meets_hole(instance: &Instance, schedule: &Schedule, kind: Interruption) -> bool {
    let mut such = instance.operations().filter(|(_, operation)| operation.interruption() == kind);
    such.any(|(id, operation)| {
        let calendar =
            instance.calendar_of(operation, schedule.alternative(id, operation).machine());
        let (placed, mut holes) =
            (schedule.placement(id).unwrap(), calendar.holes_after(Time::ZERO));
        placed.is_interrupted() || holes.any(|hole| hole.unwrap().end() == placed.start())
    })
}

/// Whether a machine goes through three families in less than the change from the first to the last.
fn takes_way_round(instance: &Instance, schedule: &Schedule) -> bool {
    instance.machines().iter().enumerate().any(|(index, machine)| {
        let Some(table) = machine.setups().map(|id| &instance.setups()[id.index()]) else {
            return false;
        };
        let mut uses: Vec<_> = (instance.operations())
            .filter(|&(id, operation)| {
                let on = schedule.alternative(id, operation);
                on.machine().index() == index && on.duration() > Time::ZERO
            })
            .map(|(id, operation)| {
                let family = instance.jobs()[id.job()].family_of(operation);
                (schedule.placement(id).unwrap().start(), family)
            })
            .collect();
        uses.sort_unstable();
        let families: Vec<_> =
            machine.set_for().into_iter().chain(uses.iter().map(|&(_, family)| family)).collect();
        (families.array_windows())
            .any(|[a, b, c]| table.duration(a, b) + table.duration(b, c) < table.duration(a, c))
    })
}

/// Whether work starts just as another job's ends elsewhere, and the crew is too small for both.
fn hands_over_crew(instance: &Instance, schedule: &Schedule) -> bool {
    let users = instance.operations().filter_map(|(id, operation)| {
        let (machine, need) =
            (schedule.alternative(id, operation).machine(), operation.needs().first()?);
        Some((id.job(), machine, need.units(), schedule.placement(id)?))
    });
    users.clone().any(|(job, machine, units, placed)| {
        users.clone().any(|(next_job, next_machine, next_units, next)| {
            job != next_job
                && machine != next_machine
                && placed.end() == next.start()
                && units + next_units > instance.resources()[0].capacity()
        })
    })
}
