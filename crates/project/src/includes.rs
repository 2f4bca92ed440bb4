//! Finds the files that sources include, before they are preprocessed, so that a dead path still leads to its file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::paths;
use crate::plan::Plan;

#[derive(Debug, Default)]
pub struct Includes {
    /// The folders to search, in order.
    pub folders: Vec<PathBuf>,
    /// The names of the included files, in lower case and without their folders.
    names: HashSet<String>,
}

impl Includes {
    /// What some sources include, and what that includes in turn.
    pub fn of(sources: impl IntoIterator<Item = PathBuf>, plan: &Plan) -> Includes {
        let mut includes = Includes::default();
        let (mut pending, mut seen) = (Vec::from_iter(sources), HashSet::new());
        while let Some(source) = pending.pop() {
            for written in written_in(&source).into_iter().filter(|written| seen.insert(written.clone())) {
                includes.names.extend(paths::steps(&written).next_back().map(str::to_lowercase));
                if let Some(file) = plan.inventory.find(&plan.roots[0], &written) {
                    includes.folders.push(paths::base_of(&file, &written));
                    pending.push(file);
                }
            }
        }
        includes
    }

    /// Whether a file of this name is included.
    pub fn has(&self, path: &Path) -> bool {
        self.names.contains(&paths::name(path).to_lowercase())
    }
}

/// The paths that a source includes by a literal name, under any condition.
fn written_in(path: &Path) -> Vec<String> {
    // A pipe can be read only once.
    let text = if path.is_file() { paths::read_text(path).unwrap_or_default() } else { String::new() };
    let name = |(at, word): (usize, &str)| {
        let is_comment = text[..at].rsplit('\n').next()?.contains("//");
        let rest = text[at + word.len()..].trim_start().strip_prefix('"').filter(|_| !is_comment)?;
        rest.split(['"', '\n']).next().map(String::from)
    };
    text.match_indices("`include").filter_map(name).collect()
}
