//! `akers convert`, and the writing of instance files.

use std::path::Path;
use std::process::ExitCode;

use akers_batch::{Writer, file_names};
use akers_io::Document;
use anyhow::{Result, bail};

use super::{deliver, is_standard_stream, open, warn};
use crate::cli::{Convert, Destination, Reading, Syntax};

pub(crate) fn run(arguments: &Convert) -> Result<ExitCode> {
    let output = arguments.target.clone().or(arguments.destination.output.clone());
    let usual =
        if syntax_of(&arguments.input) == Some(Syntax::Ron) { Syntax::Json } else { Syntax::Ron };
    let to = arguments.destination.to.or(output.as_deref().and_then(syntax_of)).unwrap_or(usual);
    let documents = read(&arguments.input, &arguments.reading)?;
    write(&documents, &Destination { output, to: Some(to) }, &Writer::guarding([&arguments.input]))
}

/// The documents of a file, once all are known to be valid.
pub(super) fn read(path: &Path, reading: &Reading) -> Result<Vec<Document>> {
    let source = open(path, reading.encoding)?.with_options(reading.options());
    let all = source.load().into_iter().collect::<Result<Vec<_>, _>>()?;
    all.iter().for_each(|loaded| warn(loaded.warnings()));
    Ok(all.iter().map(|loaded| loaded.document().clone()).collect())
}

/// Writes one document to a file or standard output, or any number into a folder.
pub(super) fn write(
    documents: &[Document],
    destination: &Destination,
    writer: &Writer,
) -> Result<ExitCode> {
    let output = destination.output.as_deref();
    match (documents, output.filter(|path| !is_standard_stream(path))) {
        ([document], path) if !path.is_some_and(is_folder) => {
            deliver(&text(document, destination).0, output, writer)?
        }
        (_, Some(folder)) if is_folder(folder) || syntax_of(folder).is_none() => {
            for (document, name) in
                documents.iter().zip(file_names(documents.iter().map(Document::name)))
            {
                write_into(folder, &name, document, destination, writer)?;
            }
        }
        _ => bail!("there are {} instances; name a folder for them with --output", documents.len()),
    }
    writer.sync()?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn write_into(
    folder: &Path,
    name: &str,
    document: &Document,
    destination: &Destination,
    writer: &Writer,
) -> Result<()> {
    let (text, extension) = text(document, destination);
    Ok(writer.write(&folder.join(format!("{name}.{extension}")), &text)?)
}

fn text(document: &Document, destination: &Destination) -> (String, &'static str) {
    match destination.to.or(destination.output.as_deref().and_then(syntax_of)) {
        Some(Syntax::Json) => (document.to_json(), "json"),
        _ => (document.to_ron(), "ron"),
    }
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn syntax_of(path: &Path) -> Option<Syntax> {
    clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
}
