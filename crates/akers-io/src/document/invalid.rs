//! A fault in the fields of a file, and the way to it.

use crate::locate::Step::{self, Field};

/// A fault, with the way to the value that has it.
#[derive(Debug)]
pub(crate) struct Invalid {
    pub(crate) path: Vec<Step>,
    pub(crate) cause: String,
}

impl From<String> for Invalid {
    fn from(cause: String) -> Self {
        Self { path: Vec::new(), cause }
    }
}

/// Builds a fault's path from the inside out, as it is handed up.
pub(crate) trait Locate<T> {
    fn under(self, steps: &[Step]) -> Result<T, Invalid>;

    fn in_field(self, name: &'static str) -> Result<T, Invalid>
    where
        Self: Sized,
    {
        self.under(&[Field(name)])
    }
}

impl<T, E: Into<Invalid>> Locate<T> for Result<T, E> {
    #[inline]
    fn under(self, steps: &[Step]) -> Result<T, Invalid> {
        self.map_err(|error| {
            let Invalid { path, cause } = error.into();
            Invalid { path: [steps, &path].concat(), cause }
        })
    }
}
