//! `akers generate`.

use std::path::Path;
use std::process::ExitCode;

use akers_batch::Writer;
use akers_io::{Document, Family, taillard};
use anyhow::Result;

use super::convert::{guarding, read, write, write_into};
use crate::cli::{Generate, Random, Recipe, wrong_call};
use crate::values::Kinds;

pub(crate) fn run(arguments: &Generate) -> Result<ExitCode> {
    let unguarded = Writer::guarding(None::<&Path>);
    match &arguments.recipe {
        None => random(&arguments.random, &unguarded),
        Some(Recipe::Random(arguments)) => random(arguments, &unguarded),
        Some(Recipe::Taillard(arguments)) => {
            let document = taillard(
                arguments.jobs,
                arguments.machines,
                arguments.time_seed,
                arguments.machine_seed,
            )
            .unwrap_or_else(|error| wrong_call(error));
            write(&[document], &arguments.destination, &unguarded)
        }
        Some(Recipe::Holes(arguments)) => {
            let add = |document| {
                with_kinds(document, arguments.interruption, arguments.seed)
                    .with_random_holes(arguments.seed)
            };
            let documents = read(&arguments.input, &arguments.reading)?
                .into_iter()
                .map(add)
                .collect::<Result<Vec<_>, _>>()?;
            write(
                &documents,
                &arguments.destination,
                &guarding(&arguments.input, &arguments.reading),
            )
        }
    }
}

fn random(arguments: &Random, writer: &Writer) -> Result<ExitCode> {
    let family = Family::new(arguments.jobs, arguments.operations, arguments.machines)
        .routes(arguments.routes)
        .alternatives(arguments.alternatives);
    let member = |offset: u32| {
        let seed = arguments.seed.wrapping_add(offset.into());
        let document = with_kinds(
            family.generate(seed).unwrap_or_else(|error| wrong_call(error)),
            Some(arguments.interruption),
            seed,
        );
        if arguments.no_holes { Ok(document) } else { document.with_random_holes(seed) }
    };
    let Some(folder) = arguments.destination.output.as_ref().filter(|_| arguments.count > 1) else {
        return write(&[member(0)?], &arguments.destination, writer);
    };
    for offset in 0..arguments.count {
        let document = member(offset)?;
        write_into(folder, document.name(), &document, &arguments.destination, writer)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn with_kinds(document: Document, kinds: Option<Kinds>, seed: u64) -> Document {
    match kinds {
        Some(Kinds::Mixed) => document.with_mixed_interruptions(seed),
        Some(Kinds::All(interruption)) => document.with_interruption(interruption),
        None => document,
    }
}
