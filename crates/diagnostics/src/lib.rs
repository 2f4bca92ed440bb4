//! Source locations, and the messages that point at them.

mod allowance;
mod catalogue;
mod message;
mod plural;
mod render;
mod source;
mod spelling;

pub use catalogue::{Code, Severity};
pub use message::{Diagnostic, Diagnostics};
pub use plural::count;
pub use source::{FileId, Location, SourceFile, SourceMap, Span};
pub use spelling::{did_you_mean, nearest};
