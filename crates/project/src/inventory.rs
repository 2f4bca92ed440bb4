//! The files in and beside the user's sources, and the search for one whose written path is dead.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use v2rs_diagnostics::{Code, Diagnostic};
use walkdir::{DirEntry, WalkDir};

use crate::paths::{self, extension};

/// Bounds the search of a folder that is no project, such as a home folder.
pub const MAX_FILES: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Entry {
    pub path: PathBuf,
    pub origin: Origin,
}

/// In order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// Named by the user or by a project file.
    Named,
    /// Somewhere in a folder that the user named.
    Folder,
    /// In the folder of a file that the user named.
    Beside,
    /// A copy or product that a vendor's tool wrote.
    Generated,
}

#[derive(Debug, Default)]
pub struct Inventory {
    named: Vec<Entry>,
    folders: Vec<(PathBuf, Origin)>,
    found: OnceCell<Vec<Listing>>,
    confine_to: Vec<PathBuf>,
    max_files: usize,
}

/// What the walk of one folder found.
#[derive(Debug)]
struct Listing {
    entries: Vec<Entry>,
    is_cut_short: bool,
}

impl Inventory {
    pub fn new(confine_to: &[PathBuf], max_files: usize) -> Self {
        let confine_to = confine_to.iter().map(|path| paths::identity(path)).collect();
        Self { confine_to, max_files, ..Self::default() }
    }

    pub fn add_file(&mut self, path: PathBuf) {
        self.named.push(Entry { path, origin: Origin::Named });
    }

    pub fn add_folder(&mut self, path: &Path, origin: Origin) {
        let covers = |(known, how): &(PathBuf, Origin)| {
            if *how == Origin::Folder { path.starts_with(known) } else { known == path && *how == origin }
        };
        if !self.folders.iter().any(covers) {
            self.folders.push((path.into(), origin));
            self.found.take();
        }
    }

    pub fn allows(&self, path: &Path) -> bool {
        self.confine_to.is_empty() || {
            let path = paths::identity(path);
            self.confine_to.iter().any(|folder| path.starts_with(folder))
        }
    }

    /// One for each folder. They are made on the first call, so that plain files cost no search.
    fn listings(&self) -> &[Listing] {
        self.found.get_or_init(|| self.folders.iter().map(|(folder, origin)| self.list(folder, *origin)).collect())
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.named.iter().chain(self.listings().iter().flat_map(|listing| &listing.entries))
    }

    /// The files below a folder that the user named, less the tools' products.
    pub fn files_in(&self, folder: &Path) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
        let mut walks = self.folders.iter().zip(self.listings());
        if walks.any(|((walked, _), listing)| listing.is_cut_short && folder.starts_with(walked)) {
            let message = format!("{} holds more than the limit of {} files", folder.display(), self.max_files);
            return Err(Box::new(
                Diagnostic::unplaced(Code::Limit, message).with_help("name the project's own folder"),
            ));
        }
        // Paths from the working folder are kept without their `./`.
        let is_below = |path: &Path| match folder == Path::new(".") {
            true => path.is_relative() && !path.starts_with(".."),
            false => path.starts_with(folder),
        };
        let inside = self.entries().filter(|entry| entry.origin == Origin::Folder && is_below(&entry.path));
        Ok(inside.map(|entry| entry.path.clone()).collect())
    }

    pub fn with_extension<'a>(&'a self, wanted: &'a [&str]) -> impl Iterator<Item = &'a Entry> {
        self.entries().filter(|entry| wanted.contains(&extension(&entry.path).as_str()))
    }

    fn list(&self, folder: &Path, origin: Origin) -> Listing {
        let depth = if origin == Origin::Beside { 1 } else { usize::MAX };
        let walk = WalkDir::new(folder).max_depth(depth).follow_links(true).sort_by_file_name().into_iter();
        let is_reachable = |entry: &DirEntry| !entry.path_is_symlink() || self.allows(entry.path());
        let kept = walk.filter_entry(|entry| entry.depth() == 0 || (!is_clutter(entry) && is_reachable(entry)));
        let mut files = kept.flatten().filter(|entry| entry.file_type().is_file());
        let entry = |file: DirEntry| {
            let generated = file.path().ancestors().skip(1).take(file.depth() - 1).any(is_generated);
            let path = file.path().strip_prefix(".").unwrap_or(file.path()).into();
            Entry { path, origin: if generated { Origin::Generated } else { origin } }
        };
        let entries = files.by_ref().take(self.max_files).map(entry).collect();
        Listing { entries, is_cut_short: files.next().is_some() }
    }

    /// The file at `written` from `base`, if it may be read.
    pub fn at(&self, base: &Path, written: &str) -> Option<PathBuf> {
        (!is_remote(written)).then(|| paths::join(base, written)).filter(|path| path.is_file() && self.allows(path))
    }

    /// The file at `written` from `base`, or else the one of that name whose folders end most like it.
    pub fn find(&self, base: &Path, written: &str) -> Option<PathBuf> {
        if let Some(direct) = self.at(base, written) {
            return Some(direct);
        }
        let name = paths::steps(written).next_back()?.to_lowercase();
        let rank = |entry: &&Entry| {
            let steps = entry.path.iter().rev().map(|step| step.to_string_lossy().to_lowercase());
            let alike = steps.zip(paths::steps(written).rev()).take_while(|(one, other)| *one == other.to_lowercase());
            let nearness = (paths::shared_depth(&entry.path, base), Reverse(entry.path.components().count()));
            Reverse((entry.origin != Origin::Generated, alike.count(), nearness))
        };
        let candidates = self.entries().filter(|entry| paths::name(&entry.path).to_lowercase() == name);
        candidates.min_by_key(rank).map(|entry| entry.path.clone())
    }
}

/// A Windows share. Looking at one that a project names would wait on the network.
pub fn is_remote(written: &str) -> bool {
    written.chars().take(2).filter(|c| matches!(c, '/' | '\\')).count() == 2
}

/// Hidden files, and the tools' caches, runs and databases.
fn is_clutter(entry: &DirEntry) -> bool {
    const FOLDERS: [&str; 9] =
        ["__MACOSX", "incremental_db", "greybox_tmp", "xsim.dir", "isim", "_xmsgs", "_ngo", "node_modules", "rtl_work"];
    let (path, name) = (entry.path(), entry.file_name().to_string_lossy());
    name.starts_with('.')
        || (entry.file_type().is_dir()
            && (FOLDERS.contains(&name.as_ref())
                || ["cache", "runs", "sim", "hw", "sdk"].contains(&extension(path).as_str())
                || path.join("CACHEDIR.TAG").exists()))
}

/// Whether a folder holds a tool's output, such as the products of one IP core.
fn is_generated(folder: &Path) -> bool {
    let name = paths::name(folder);
    ["db", "ipcore_dir", "output_files"].contains(&name.as_str())
        || ["gen", "ip_user_files"].contains(&extension(folder).as_str())
        || folder.join(format!("{name}.xci")).exists()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_folder_past_the_limit_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let files_within = |max_files| {
            let mut inventory = Inventory::new(&[], max_files);
            inventory.add_folder(folder.path(), Origin::Folder);
            inventory.files_in(folder.path())
        };
        // A tool's products count, though they are not sources: the walk meets them first here.
        fs::create_dir(folder.path().join("db")).unwrap();
        for name in ["db/a.v", "db/b.v", "top.v"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        assert_eq!(files_within(3).unwrap(), [folder.path().join("top.v")]);
        let error = files_within(2).unwrap_err();
        assert_eq!(error.code, Code::Limit);
        assert!(error.message.ends_with("holds more than the limit of 2 files"), "{}", error.message);
    }
}
