//! The sheets of the workbook that Akers writes for an instance, and reads back.

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Name,
    Names,
    /// A count or a weight.
    Number,
    Length,
    Instant,
    /// Days of the week, or dates.
    Days,
    TimeOfDay,
    YesOrNo,
    Interruption,
    Needs,
}

pub(super) struct Layout {
    pub(super) name: &'static str,
    /// Each one's field in an instance file, with spaces for underscores, or else what ties it to its owner.
    pub(super) columns: &'static [(&'static str, Kind)],
}

use Kind::{Days, Instant, Interruption, Length, Name, Names, Needs, Number, TimeOfDay, YesOrNo};

pub(super) const OPERATIONS: Layout = Layout {
    name: "Operations",
    columns: &[
        ("job", Name),
        ("sequence", Number),
        ("name", Name),
        ("machine", Name),
        ("duration", Length),
        ("wait", Length),
        ("family", Name),
        ("needs", Needs),
        ("release", Instant),
        ("pinned start", Instant),
        ("interruption", Interruption),
        ("tail", Length),
    ],
};
pub(super) const JOBS: Layout = Layout {
    name: "Jobs",
    columns: &[
        ("job", Name),
        ("release", Instant),
        ("due", Instant),
        ("deadline", Instant),
        ("weight", Number),
        ("family", Name),
        ("interruption", Interruption),
    ],
};
pub(super) const MACHINES: Layout = Layout {
    name: "Machines",
    columns: &[
        ("name", Name),
        ("count", Number),
        ("groups", Names),
        ("calendar", Name),
        ("setups", Name),
        ("set for", Name),
    ],
};
pub(super) const SHIFTS: Layout = Layout {
    name: "Shifts",
    columns: &[
        ("calendar", Name),
        ("open", YesOrNo),
        ("days", Days),
        ("from", TimeOfDay),
        ("to", TimeOfDay),
        ("every", Length),
        ("since", Days),
        ("until", Days),
        ("crossable", YesOrNo),
    ],
};
pub(super) const DOWNTIME: Layout = Layout {
    name: "Downtime",
    columns: &[
        ("machine", Name),
        ("resource", Name),
        ("start", Instant),
        ("end", Instant),
        ("duration", Length),
        ("every", Length),
        ("until", Instant),
        ("crossable", YesOrNo),
    ],
};
pub(super) const MAINTENANCE: Layout = Layout {
    name: "Maintenance",
    columns: &[
        ("machine", Name),
        ("name", Name),
        ("duration", Length),
        ("release", Instant),
        ("deadline", Instant),
        ("every", Length),
        ("until", Instant),
        ("needs", Needs),
        ("interruption", Interruption),
    ],
};
pub(super) const SETUPS: Layout = Layout {
    name: "Set-ups",
    columns: &[
        ("table", Name),
        ("from", Name),
        ("to", Name),
        ("duration", Length),
        ("interruption", Interruption),
    ],
};
pub(super) const RESOURCES: Layout = Layout {
    name: "Resources",
    columns: &[("name", Name), ("capacity", Number), ("calendar", Name)],
};
pub(super) const PRECEDENCES: Layout = Layout {
    name: "Precedences",
    columns: &[
        ("before job", Name),
        ("before operation", Number),
        ("after job", Name),
        ("after operation", Number),
    ],
};
/// These are its rows, under the headers `setting` and `value`.
pub(super) const SETTINGS: Layout = Layout {
    name: "Settings",
    columns: &[
        ("name", Name),
        ("objective", Name),
        ("then", Names),
        ("interruption", Interruption),
        ("origin", Instant),
        ("zone", Name),
        ("unit", Name),
        ("version", Number),
    ],
};
