//! Instances from seeds. The same seed gives the same instance in every release.

mod combination;
mod draws;
mod error;
mod family;
mod holes;
mod interruptions;
mod layout;
mod study;
mod taillard;

pub use error::GenerateError;
pub use family::{Family, Routes};
pub use holes::Holes;
pub use interruptions::Interruptions;
pub use study::{Member, Study};
pub use taillard::taillard;
