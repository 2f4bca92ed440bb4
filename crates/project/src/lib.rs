//! From the sources that a user names to an elaborated design: finds the files, chooses the top,
//! supplies models of vendor IP and reads the constraints.

mod constraints;
mod request;

pub use constraints::{Clock, Constraints, Pin, Pull, Role};
pub use request::{Goal, IpSetting, Project, Request};
use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, SourceMap};

/// Loads a design. `None` means that `diagnostics` holds an error.
///
/// Each choice and assumption is reported as a note. Every file read is in `sources`, also after an error.
pub fn load(_request: &Request, _sources: &mut SourceMap, diagnostics: &mut Diagnostics) -> Option<Project> {
    diagnostics.push(Diagnostic::unplaced(Code::Project, "the loader is not built"));
    None
}
