//! What the rules hand to one another.

use std::collections::BTreeMap;

use crate::{OperationId, Placement, Time, Violation};

pub(super) struct Findings {
    /// What the sheet has reported and what the rules find, by operation.
    pub(super) violations: Vec<Violation>,
    /// In the instance's times.
    pub(super) setups: BTreeMap<OperationId, Placement>,
}

/// The span of an operation.
pub(super) type Use = ((Time, Time), OperationId);
