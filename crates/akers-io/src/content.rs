//! Telling the text of an instance from other texts.

use crate::locate::{self, Step};
use crate::syntax::Syntax;
use crate::tokens::Tokens;
use crate::{foreign, layout};

/// What a file holds, by its look. An instance with faults is still an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// One or more instances.
    Instances,
    /// A saved schedule or other result.
    Schedule,
    /// Anything else, such as a README.
    Other,
}

impl Content {
    pub(crate) fn of_text(text: &str, named_json: bool) -> Self {
        // This spares a folder of instances the slower look below.
        if named_json
            && !["\"status\"", "\"job\"", "\"properties\""].iter().any(|key| text.contains(key))
        {
            return Self::Instances;
        }
        let has = |path: &[Step]| locate::value_at(text, path).is_some();
        let field = |name| has(&[Step::Field(name)]);
        let in_first = |list, name| has(&[Step::Field(list), Step::Item(0), Step::Field(name)]);
        let is_instance = match Syntax::of(text) {
            // Whatever else it has is a stray field, and must be reported.
            Some(Syntax::Json)
                if (in_first("jobs", "operations") && !in_first("operations", "job"))
                    || (field("instance")
                        && in_first("operations", "duration")
                        && !in_first("operations", "start")) =>
            {
                true
            }
            Some(Syntax::Json)
                if in_first("operations", "job")
                    || has(&[Step::Item(0), Step::Field("start")])
                    || (field("status")
                        && (field("file")
                            || in_first("jobs", "end")
                            || !["jobs", "machines", "Jobs", "Machines"]
                                .into_iter()
                                .any(field))) =>
            {
                return Self::Schedule;
            }
            Some(Syntax::Json)
                if (field("$defs") || field("properties"))
                    && !field("jobs")
                    && !field("machines") =>
            {
                false
            }
            Some(_) => {
                named_json
                    || field("jobs")
                    || field("machines")
                    || Tokens::new(text).next().is_some_and(|(_, first)| first == "Instance")
            }
            None => named_json || layout::looks_like_one(text) || foreign::is_minizinc(text),
        };
        if is_instance { Self::Instances } else { Self::Other }
    }
}
