//! Instances from seeds. The same seed gives the same instance in every release.

mod combination;
mod design;
mod draws;
mod error;
mod family;
mod holes;
mod interruptions;
mod layout;
mod taillard;

pub use design::{Design, Member};
pub use error::GenerateError;
pub use family::{Family, Routes};
pub use holes::Holes;
pub use interruptions::Interruptions;
pub use taillard::taillard;
