//! The files and flags that `akers serve` is started with.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use akers_batch::app::{Input, Reading};
use akers_io::{Source, Wording};
use akers_model::Instance;
use serde_json::json;

use crate::desk::Desk;
use crate::error::Refusal;
use crate::record::{Blob, File, Inputs, Part, Record};
use crate::{draft, loading};

/// What the command line gives.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Start {
    /// Each with its flag, or with `export`.
    pub files: Vec<(&'static str, PathBuf)>,
    /// The other flags with their values.
    pub flags: Vec<(&'static str, String)>,
    /// A plan to start from.
    pub from: Option<PathBuf>,
}

fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    // This has the words for a file that is missing, or is far too large.
    Source::open(path)?;
    Ok(std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

/// Takes in those files and flags that differ from the last time they were given. The board may have gone on from the others.
pub(crate) fn take_in(
    desk: &mut Desk,
    Start { files, mut flags, from }: Start,
) -> Result<(), Refusal> {
    let named = files
        .iter()
        .map(|(_, path)| path)
        .chain(&from)
        .filter_map(|path| std::path::absolute(path).ok());
    let named = Vec::from_iter(named);
    desk.store.inputs.extend(named.clone());
    let mut given = Vec::new();
    for (flag, path) in &files {
        let (name, bytes) = (path.file_name().unwrap_or_default().to_string_lossy(), read(path)?);
        let is_taken = given.iter().any(|(own, _): &(File, _)| own.name == name);
        let name = if is_taken { path.to_string_lossy() } else { name };
        given.push((
            File {
                name: name.into(),
                part: Part::called(flag).unwrap_or(Part::Unused),
                blob: Blob::of(&bytes),
            },
            bytes,
        ));
    }
    let plan = from
        .map(|path| Reading::default().beside(Input::file(path))?.schedule_text())
        .transpose()?;
    let mut said = BTreeMap::<_, Vec<_>>::new();
    let named_files = files.iter().zip(&given).map(|((flag, _), (file, _))| (*flag, json!(file)));
    let values = flags.iter().map(|(flag, value)| (*flag, json!(value)));
    for (flag, value) in
        named_files.chain(values).chain(plan.iter().map(|text| ("from", json!(text))))
    {
        said.entry(flag).or_default().push(value);
    }
    let hashes = said
        .into_iter()
        .map(|(flag, values)| (flag.to_owned(), Blob::of(json!(values).to_string().as_bytes())));
    let new = BTreeMap::from_iter(
        hashes.filter(|(flag, hash)| desk.record.given.get(flag) != Some(hash)),
    );
    let named = desk.record.named.iter().cloned().chain(named);
    let named = BTreeSet::from_iter(named.filter(|path| path.to_str().is_some() && path.exists()));
    let mut record = Record { named: Vec::from_iter(named), ..desk.record.clone() };
    if new.is_empty() {
        // The same file may now lie at another path.
        return if record.named == desk.record.named { Ok(()) } else { desk.keep_record(record) };
    }
    let mut flags_of_files = files.iter().map(|own| own.0);
    given.retain(|_| flags_of_files.next().is_some_and(|flag| new.contains_key(flag)));
    flags.retain(|(flag, _)| new.contains_key(*flag));
    let plan = plan.filter(|_| new.contains_key("from"));

    let mut inputs = draft::inputs_in_hand(desk);
    inputs
        .files
        .retain(|old| given.iter().all(|(new, _)| new.part != old.part && new.name != old.name));
    for (file, bytes) in given {
        desk.store.put(&bytes)?;
        inputs.files.push(file);
    }
    flags.iter().for_each(|(flag, value)| inputs.choices.set(flag, value));
    let has_new_time = new.contains_key("now");
    record.given.extend(new);
    if inputs.export().is_none() {
        desk.record = record;
        return draft::set(desk, Some(inputs));
    }
    if flags.iter().any(|&(flag, _)| flag == "column") {
        let (reading, export) = desk.store.reading(&inputs, true)?;
        _ = reading.open(export)?;
    }
    if !has_new_time {
        leave_time_to_export(desk, &mut inputs);
    }
    let earlier = plan.map(|text| desk.store.put(text.as_bytes())).transpose()?;
    loading::load(desk, record, inputs, (false, earlier))
}

/// An export may say what time it is. That counts, unless it would set the board's time back.
fn leave_time_to_export(desk: &mut Desk, inputs: &mut Inputs) {
    let mut bare = inputs.clone();
    let Some(held) = bare.choices.settings.remove("now") else { return };
    let is_later = |own: &Instance| Wording(own).instant(&held).is_ok_and(|held| own.now() > held);
    if desk.base(&bare).is_ok_and(|shop| is_later(shop.instance())) {
        *inputs = bare;
    }
}
