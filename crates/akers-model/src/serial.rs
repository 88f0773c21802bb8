//! The feature `serde` for schedules, and the checks on plain values that are read.

use std::fmt::Write;

use serde::de::Error;
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Carried, MachineId, OperationId, Placement, Schedule, Staff, Time};

const MACHINE: &str = "machine ";
const SET_UP: &str = "set up ";

/// Each operation is one text, such as `"2..4 + 5..6, machine 1, set up 0..2"`, and so takes one line
/// in a snapshot. It names its machine by position, and only where it has a choice. With a clock,
/// times are seconds. [`Schedule::display`] gives names and dates instead.
impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { jobs, machines, maintenance, setups, ends, carried, staff } = self;
        let row = |id: OperationId, placement: &Placement| {
            let mut row = placement.to_string();
            machines.get(&id).inspect(|machine| _ = write!(row, ", {MACHINE}{}", machine.0));
            setups.get(&id).inspect(|setup| _ = write!(row, ", {SET_UP}{setup}"));
            row
        };
        let rows = |(job, chain): (usize, &Vec<Placement>)| -> Vec<_> {
            chain
                .iter()
                .enumerate()
                .map(|(index, placed)| row(OperationId::new(job, index), placed))
                .collect()
        };
        // Binary formats go by position, and cannot leave a field out.
        let [has_tasks, has_ends, carries, has_staff] =
            [!maintenance.is_empty(), !ends.is_empty(), carried.is_some(), !staff.is_empty()]
                .map(|has| has || !serializer.is_human_readable());
        let count =
            1 + [has_tasks, has_ends, carries, has_staff].into_iter().filter(|&has| has).count();
        let mut fields = serializer.serialize_struct("Schedule", count)?;
        fields.serialize_field("jobs", &jobs.iter().enumerate().map(rows).collect::<Vec<_>>())?;
        if has_tasks {
            fields.serialize_field("maintenance", maintenance)?;
        }
        if has_ends {
            fields.serialize_field("ends", ends)?;
        }
        if carries {
            fields.serialize_field("carried", self.carried())?;
        }
        if has_staff {
            fields.serialize_field("staff", &Vec::from_iter(staff))?;
        }
        fields.end()
    }
}

#[derive(Deserialize)]
#[serde(rename = "Schedule", deny_unknown_fields)]
struct Form {
    jobs: Vec<Vec<String>>,
    #[serde(default)]
    maintenance: Vec<Placement>,
    #[serde(default)]
    ends: Vec<Time>,
    #[serde(default)]
    carried: Carried,
    #[serde(default)]
    staff: Vec<(OperationId, Staff)>,
}

/// Only its form is validated. Whether it suits a shop is for [`check`](crate::check) to say.
impl<'de> Deserialize<'de> for Schedule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Form { jobs, maintenance, ends, carried, staff } = Form::deserialize(deserializer)?;
        let mut schedule = Self::new(vec![Vec::new(); jobs.len()]).with_maintenance(maintenance);
        for (job, rows) in jobs.iter().enumerate() {
            for (index, row) in rows.iter().enumerate() {
                schedule.add_row(OperationId::new(job, index), row).map_err(|cause| {
                    Error::custom(format_args!(
                        "operation {} of job {}: {cause}",
                        index + 1,
                        job + 1
                    ))
                })?;
            }
        }
        let follows = |(last, end): (Time, &Time)| last <= *end && end.is_finite();
        if !ends.is_empty()
            && (ends.len() != jobs.len() || !schedule.last_ends().zip(&ends).all(follows))
        {
            return Err(Error::custom(
                "ends needs a time for each job, and none before that job's last operation ends",
            ));
        }
        Ok(Self { ends, ..schedule }.with_carried(carried).with_staff(staff))
    }
}

impl Schedule {
    fn add_row(&mut self, id: OperationId, row: &str) -> Result<(), Box<dyn std::error::Error>> {
        let mut parts = row.split(',').map(str::trim);
        self.jobs[id.job()].push(parts.next().unwrap_or_default().parse()?);
        for part in parts {
            let is_repeated = match (part.strip_prefix(MACHINE), part.strip_prefix(SET_UP)) {
                (Some(position), _) => {
                    self.machines.insert(id, MachineId(position.parse()?)).is_some()
                }
                (_, Some(setup)) => self.setups.insert(id, setup.parse()?).is_some(),
                _ => true,
            };
            if is_repeated {
                return Err(
                    format!("expected one machine and one set-up at most, found {part:?}").into()
                );
            }
        }
        Ok(())
    }
}

pub(crate) fn duration<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Time, D::Error> {
    let time = Time::deserialize(deserializer)?;
    if time < Time::ZERO || !time.is_finite() {
        return Err(Error::custom(format_args!(
            "a duration is finite and not negative, and this is {time}"
        )));
    }
    Ok(time)
}

pub(crate) fn units<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    std::num::NonZeroU32::deserialize(deserializer).map(u32::from)
}

/// A map as a list of pairs, since JSON has only texts for keys.
pub(crate) mod pairs {
    use std::collections::BTreeMap;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<S: Serializer>(
        map: &BTreeMap<impl Serialize, impl Serialize>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(map)
    }

    pub(crate) fn deserialize<
        'de,
        D: Deserializer<'de>,
        K: Deserialize<'de> + Ord,
        V: Deserialize<'de>,
    >(
        deserializer: D,
    ) -> Result<BTreeMap<K, V>, D::Error> {
        Vec::deserialize(deserializer).map(BTreeMap::from_iter)
    }
}
