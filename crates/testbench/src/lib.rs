//! Testbench files, from their text to a verdict.
//!
//! A [`Suite`] lists the files of a folder, and each is read into a [`Testbench`]. A [`Plan`] fits one to a loaded
//! design and plays it. [`Snapshots`] compares what that left with what was accepted, and [`report`] writes up the
//! [`Case`]s.

mod file;
mod plan;
mod play;
pub mod report;
mod snapshots;
mod suite;

pub use file::{Testbench, starter};
pub use plan::{Plan, Signals};
pub use play::{Played, timed_commands};
pub use report::{Case, Status};
pub use snapshots::{Checked, Required, Snapshots};
pub use suite::{Shard, Suite, SuiteError};

/// Advice that offers the known word nearest to a wrong one, if any is near.
fn did_you_mean<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let scored = known.into_iter().map(|word| (strsim::damerau_levenshtein(word, wrong), word));
    let (distance, word) = scored.min()?;
    (distance <= wrong.len().div_ceil(3)).then(|| format!("did you mean `{word}`?"))
}
