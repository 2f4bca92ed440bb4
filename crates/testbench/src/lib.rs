//! Testbench files, from their text to a verdict.
//!
//! A [`Suite`] lists the files of a folder, and each is read into a [`Testbench`]. A [`Plan`] fits one to a loaded
//! design and plays it. [`Snapshots`] compares what that left with what was accepted, and [`report`] writes up the
//! [`Case`]s.

mod file;
mod finish;
mod plan;
mod play;
pub mod report;
mod snapshots;
mod suite;

pub use file::{Testbench, starter};
pub use finish::forbid_finish;
pub use plan::{Plan, Signals};
pub use play::Played;
pub use report::{Case, Status};
pub use snapshots::{Checked, Required, Snapshots, verify_snapshot};
pub use suite::{Shard, Suite, SuiteError};
