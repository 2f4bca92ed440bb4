//! From the sources that a user names to an elaborated design: finds the files, chooses the top,
//! supplies models of vendor IP and reads the constraints.

mod constant;
mod constraints;
mod context;
mod data;
mod formats;
mod includes;
mod inventory;
mod ip;
mod load;
mod modules;
mod paths;
mod plan;
mod quantity;
mod request;
mod stubs;
mod top;
mod tree;
mod unknown;

pub use constraints::{Clock, Constraints, Pin, Pull, Role};
pub use modules::BUILT_IN;
pub use request::{Goal, IpSetting, Project, Request};
use v2rs_diagnostics::{Diagnostics, SourceMap};

/// Loads a design. `None` means that `diagnostics` holds an error.
///
/// Each choice and assumption is reported as a note. Every file read is in `sources`, also after an error.
/// Elaboration recurses as deep as the source nests, so call this on a big stack.
pub fn load(request: &Request, sources: &mut SourceMap, diagnostics: &mut Diagnostics) -> Option<Project> {
    let mut own = Diagnostics::default();
    let project = load::load(&mut context::Context { request, sources, diagnostics: &mut own });
    diagnostics.extend(own.into_vec());
    project
}
