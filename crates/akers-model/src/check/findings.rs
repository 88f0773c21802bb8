//! What the rules hand to one another.

use std::collections::BTreeMap;

use crate::{Member, OperationId, Placement, Time, Violation};

pub(super) struct Findings {
    /// What the sheet has reported and what the rules find, by operation.
    pub(super) violations: Vec<Violation>,
    /// In the instance's times.
    pub(super) setups: BTreeMap<OperationId, Placement>,
    /// Who does each set-up that has needs, and its span as the sheet counts it.
    pub(super) setters: BTreeMap<OperationId, Setters>,
}

/// The span of an operation.
pub(super) type Use = ((Time, Time), OperationId);

type Setters = (Vec<Vec<Member>>, (Time, Time));
