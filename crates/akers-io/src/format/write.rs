//! Instance files as text, with one operation or hole on a line.

use std::io::{self, Write};

use ron::ser::PrettyConfig;
use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter};

use super::instance::InstanceFile;
use crate::syntax::{inert_json, ron_options};

/// The instance, a list, a job or machine, and its list: what lies deeper stays on its line.
const LEVELS: usize = 4;

pub(crate) fn ron(file: &InstanceFile) -> String {
    let file = InstanceFile { schema: None, ..file.clone() };
    let config = PrettyConfig::new().depth_limit(LEVELS).new_line("\n");
    // Writing these types to a string cannot fail.
    format!("Instance{}\n", ron_options().to_string_pretty(&file, config).unwrap_or_default())
}

pub(crate) fn json(file: &InstanceFile) -> String {
    let mut text = Vec::new();
    let formatter = Shallow { pretty: PrettyFormatter::new(), depth: 0 };
    _ = file.serialize(&mut serde_json::Serializer::with_formatter(&mut text, formatter));
    inert_json(text)
}

/// Indents the outer levels only.
struct Shallow {
    pretty: PrettyFormatter<'static>,
    depth: usize,
}

macro_rules! outer_or_inline {
    ($($method:ident($($first:ident)?) $enters:literal $leaves:literal $inline:expr;)*) => {$(
        fn $method<W: ?Sized + Write>(&mut self, writer: &mut W $(, $first: bool)?) -> io::Result<()> {
            self.depth += $enters;
            let written = if self.depth <= LEVELS { self.pretty.$method(writer $(, $first)?) } else { writer.write_all($inline.as_bytes()) };
            self.depth -= $leaves;
            written
        }
    )*};
}

impl Formatter for Shallow {
    outer_or_inline! {
        begin_array() 1 0 "[";
        end_array() 0 1 "]";
        begin_array_value(first) 0 0 if first { "" } else { ", " };
        end_array_value() 0 0 "";
        begin_object() 1 0 "{";
        end_object() 0 1 "}";
        begin_object_key(first) 0 0 if first { "" } else { ", " };
        begin_object_value() 0 0 ": ";
        end_object_value() 0 0 "";
    }
}
