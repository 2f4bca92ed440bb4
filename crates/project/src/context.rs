//! What every step of loading shares.

use std::path::Path;

use v2rs_diagnostics::{Code, Diagnostic, Diagnostics, FileId, SourceMap};

use crate::{Request, paths};

pub struct Context<'a> {
    pub request: &'a Request,
    pub sources: &'a mut SourceMap,
    pub diagnostics: &'a mut Diagnostics,
}

impl Context<'_> {
    /// Reads a project, constraint or settings file, in any encoding.
    pub fn read(&mut self, path: &Path) -> Option<FileId> {
        if let Some((id, _)) = self.sources.files().find(|(_, file)| file.path() == path) {
            return Some(id);
        }
        match paths::read_text(path) {
            Ok(text) => Some(self.sources.add(path, text)),
            Err(error) => {
                self.fail(Diagnostic::unplaced(Code::File, format!("cannot read {}: {error}", path.display())))
            }
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }
}

/// `a`, `b` and `c`, or the first few of a long list.
pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 10;
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > SHOWN {
        let rest = names.split_off(SHOWN - 1);
        names.push(format!("{} more", rest.len()));
    }
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// The items with the greatest key, in their order.
pub fn best_by<T, K: Ord>(items: impl IntoIterator<Item = T>, mut key: impl FnMut(&T) -> K) -> Vec<T> {
    let keyed: Vec<(K, T)> = items.into_iter().map(|item| (key(&item), item)).collect();
    let (keys, items): (Vec<K>, Vec<T>) = keyed.into_iter().unzip();
    let best = keys.iter().max();
    items.into_iter().zip(&keys).filter(|&(_, key)| Some(key) == best).map(|(item, _)| item).collect()
}
