//! Writing a file so that a failure leaves the old one.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::Error;

/// A file that takes another's place once it is complete. Dropping it removes what was written.
pub struct Replacement {
    target: PathBuf,
    /// `None` for a device or a pipe, which is written in place.
    draft: Option<PathBuf>,
}

impl Replacement {
    /// Creates the folder of `target`, if there is none.
    pub fn new(target: impl AsRef<Path>) -> Result<Replacement, Error> {
        let target = target.as_ref();
        if fs::metadata(target).is_ok_and(|existing| !existing.is_file()) {
            return Ok(Replacement { target: target.to_owned(), draft: None });
        }
        let target = if target.is_symlink() { target.canonicalize().ok() } else { None }.unwrap_or(target.to_owned());
        fs::create_dir_all(target.parent().unwrap_or(Path::new(""))).map_err(|cause| Error::write(&target, cause))?;
        let mut draft = target.with_file_name(format!(".v2rs-{}", unique_name()));
        draft.set_extension(target.extension().unwrap_or_default());
        Ok(Replacement { target, draft: Some(draft) })
    }

    /// Where to write. It has the target's extension.
    pub fn path(&self) -> &Path {
        self.draft.as_ref().unwrap_or(&self.target)
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Puts the file in its place. Close it first: Windows cannot rename an open file.
    pub fn commit(self) -> Result<(), Error> {
        let Some(draft) = &self.draft else { return Ok(()) };
        fs::rename(draft, &self.target).map_err(|cause| Error::write(&self.target, cause))
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        let _ = self.draft.as_ref().map(fs::remove_file);
    }
}

/// Writes a whole file through a [`Replacement`].
pub fn replace_file(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let file = Replacement::new(path)?;
    fs::write(file.path(), contents).map_err(|cause| Error::write(file.target(), cause))?;
    file.commit()
}

/// A name that no other running thread or process has.
pub(crate) fn unique_name() -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    // Containers that share a folder can share a process number too.
    let nanoseconds = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
    format!("{}-{}-{nanoseconds:x}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/out.vcd");
        replace_file(&path, "old").unwrap();
        let unfinished = Replacement::new(&path).unwrap();
        fs::write(unfinished.path(), "half").unwrap();
        drop(unfinished);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }
}
