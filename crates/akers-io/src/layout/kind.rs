//! The layouts that are read.

/// A text layout. All start with the numbers of jobs and of machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each job, of pairs `machine duration`.
    Standard,
    /// A row of durations for each job, then a row of machines for each job.
    Taillard,
    /// Taillard's flow shops: a row of durations for each machine, which every job visits in order.
    /// Where only that fits, each row is a job's.
    FlowShop,
    /// A row for each job: the number of its operations, and for each a count k and k pairs
    /// `machine duration`. Or, under a header of three rows, a row of durations for each operation.
    Flexible,
}
