//! When is a machine available, and when does an operation end on it?
//!
//! A [`Calendar`] holds a machine's [`Hole`]s, listed or repeating for ever. [`Work`] is a
//! duration with the way it takes an [`Interruption`]. The calendar tells the
//! [earliest end](Calendar::earliest_end) of work that is ready at some [`Time`], and the
//! [latest start](Calendar::latest_start) that meets a deadline. This crate knows nothing of jobs
//! or files.
//!
//! ```
//! use akers_availability::{Calendar, Hole, Interruption, Recurrence, Time, Work};
//!
//! // Closed from 17:00 to 08:00, every day, for ever.
//! let nights = Recurrence::new(Hole::new(-7, 8)?, 24)?;
//! let calendar = Calendar::builder().repeat(nights).build();
//!
//! let work = Work::new(12, Interruption::Resumable);
//! assert_eq!(calendar.earliest_end(Time::ZERO, work)?, Time::from(35));
//! assert_eq!(calendar.latest_start(Time::from(41), work)?, Time::from(14));
//!
//! let too_long = Work::new(12, Interruption::NonPreemptive);
//! assert!(calendar.earliest_end(Time::ZERO, too_long).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The `clock` feature adds `Clock` and `Shifts`: shifts, rotas and holidays in a time zone, on
//! the types of the `jiff` crate. The `serde` feature adds `Serialize` and `Deserialize` for times,
//! calendars and their parts. What is read is validated, as by its constructor.

mod calendar;
#[cfg(feature = "clock")]
mod clock;
mod combined;
mod cycle;
mod formula;
mod fraction;
mod grid;
mod hole;
mod list;
mod parts;
mod placement;
mod quick;
mod recurrence;
mod repeating;
#[cfg(feature = "serde")]
mod serial;
mod series;
#[cfg(feature = "clock")]
mod shift;
#[cfg(feature = "clock")]
mod shifts;
mod shortcut;
mod staged;
mod steady;
#[cfg(feature = "clock")]
mod stretches;
mod time;
mod walk;
#[cfg(feature = "clock")]
mod wall;
mod work;

pub use calendar::{Calendar, NoFit};
#[cfg(feature = "clock")]
pub use clock::{Clock, Unit};
pub use formula::modified_processing_time;
pub use grid::Grid;
pub use hole::{Hole, HoleError};
pub use parts::CalendarBuilder;
pub use placement::{ParsePlacementError, Placement};
pub use quick::QuickEnds;
pub use recurrence::Recurrence;
#[cfg(feature = "clock")]
pub use shift::{Days, Shift, ShiftError};
#[cfg(feature = "clock")]
pub use shifts::Shifts;
pub use shortcut::Shortcut;
#[doc(hidden)]
pub use staged::Staged;
pub use time::{ParseTimeError, Time, TimeError};
pub use work::{Alpha, AlphaError, Interruption, Work};
