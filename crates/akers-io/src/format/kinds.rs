//! The kinds of fields that are stored alike, and differ in what they may say.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::declare::{Holds, Kind, Slot, kinds};
use super::quantity::Quantity;

/// A number in quotes, as a spreadsheet may export it.
pub(super) const QUOTED_NUMBER: &str =
    r"^\s*(\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|-0+\.?0*)\s*$";
pub(super) const INFINITE: &str = r"^\s*\+?[Ii][Nn][Ff]([Ii][Nn][Ii][Tt][Yy])?\s*$";
const LENGTH: &str = r"^\s*([Pp][0-9TtWwDdHhMmSs.]+|([0-9.]+\s*[WwDdHhMmSs][A-Za-z]*[\s,]*)+)\s*$";
/// Any order of a day, a month and a year has a year in it.
const DATE: &str = r"^\s*[0-9A-Za-z].*[0-9]";

macro_rules! quantity {
    ($name:ident, $holds:ident, $description:literal, $($pattern:expr),*) => {
        #[doc = $description]
        pub(crate) struct $name;

        impl Kind for $name {
            type Value = Quantity;
            const HOLDS: Holds = Holds::$holds;

            fn quantity(value: &Quantity) -> Option<&Quantity> {
                Some(value)
            }

            fn optional_slot(value: &mut Option<Quantity>) -> Option<Slot<'_>> {
                Some(Slot::Quantity(value))
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({
                    "description": $description,
                    "anyOf": [{ "type": "number", "minimum": 0, "maximum": 1e14 }, $({ "type": "string", "pattern": $pattern }),*],
                })
            }
        }
    };
}

quantity!(Plain, Number, "A number.", QUOTED_NUMBER);
quantity!(
    Length,
    Length,
    "A number or, with a clock, a length such as \"1h 30m\".",
    QUOTED_NUMBER,
    LENGTH
);
quantity!(
    Instant,
    Instant,
    "A number or, with a clock, a date such as \"2026-03-27 17:00\".",
    QUOTED_NUMBER,
    DATE
);
quantity!(Limit, Instant, "An instant, or \"inf\" for none.", QUOTED_NUMBER, DATE, INFINITE);

macro_rules! text {
    ($($(#[$doc:meta])* $name:ident, $holds:ident, $schema:tt;)*) => {$(
        $(#[$doc])*
        pub(crate) struct $name;

        kinds!($name: String, Holds::$holds, Text;);

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )*};
}

text! {
    /// A name that is more than spaces.
    Name, Name, { "type": "string", "pattern": r"\S" };
    /// A date, perhaps with a time of day.
    Date, Instant, { "type": "string" };
    /// A whole day.
    Day, Days, { "type": "string" };
    /// A reading of the wall clock.
    TimeOfDay, TimeOfDay, { "type": "string" };
}
