//! Paths as project files write them, on any system.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// The most that is read of a project, constraint, settings or memory file.
const MAX_BYTES: u64 = 256 << 20;

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The folder that holds a file; `.` for a bare name.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The steps of a path that is written with either kind of slash.
pub fn steps(written: &str) -> impl DoubleEndedIterator<Item = &str> {
    written.split(['/', '\\']).filter(|step| !step.is_empty() && *step != ".")
}

/// `written` as seen from `base`.
pub fn join(base: &Path, written: &str) -> PathBuf {
    let mut joined = PathBuf::new();
    for component in base.join(written.replace('\\', "/")).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if joined.file_name().is_some() && !joined.is_symlink() => drop(joined.pop()),
            _ => joined.push(component),
        }
    }
    if joined.as_os_str().is_empty() { ".".into() } else { joined }
}

/// The same for every spelling of a path.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// How many folders two paths share, from the top.
pub fn shared_depth(one: &Path, other: &Path) -> usize {
    one.components().zip(other.components()).take_while(|(one, other)| one == other).count()
}

/// The way from a folder to a file, with forward slashes.
pub fn relative(from: &Path, to: &Path) -> String {
    let (from, whole) = (identity(from), identity(folder(to)).join(name(to)));
    let shared = shared_depth(&from, &whole);
    if shared == 0 {
        return whole.to_string_lossy().into_owned();
    }
    let up = from.components().skip(shared).map(|_| "..".into());
    let down = whole.components().skip(shared).map(|step| step.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

/// The folder from which `written` leads to a file; failing that, the file's own folder.
pub fn base_of(file: &Path, written: &str) -> PathBuf {
    let base = file.ancestors().skip(1).find(|base| join(base, written) == file);
    join(base.filter(|_| Path::new(written).is_relative()).unwrap_or(folder(file)), "")
}

/// Without repeats, in order.
pub fn distinct(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut seen = std::collections::HashSet::new();
    paths.retain(|path| seen.insert(path.clone()));
    paths
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if std::fs::File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path) -> io::Result<String> {
    read_bytes(path).map(|bytes| v2rs_syntax::decode(&bytes))
}

/// Whether `text` matches a pattern with `*` and `?`.
pub fn matches(pattern: &str, text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Which prefixes of the text the pattern so far can match.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    for wanted in pattern.chars() {
        if wanted == '*' {
            (1..reached.len()).for_each(|at| reached[at] |= reached[at - 1]);
        } else {
            (0..text.len()).rev().for_each(|at| reached[at + 1] = reached[at] && (wanted == '?' || wanted == text[at]));
            reached[0] = false;
        }
    }
    reached[text.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_windows_paths() {
        assert_eq!(join(Path::new("./lab/prj"), "..\\rtl\\top.v"), Path::new("lab/rtl/top.v"));
        assert_eq!(join(Path::new("."), "../../a.v"), Path::new("../../a.v"));
    }

    #[test]
    fn wildcards_leave_brackets_alone() {
        assert!(matches("vga*[?]", "vgaRed[2]"));
        assert!(matches("led[*]", "led[12]"));
        assert!(!matches("led[1]", "led1"));
        assert!(!matches("led", "led[1]"));
    }
}
