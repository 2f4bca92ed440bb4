//! Finding rustc, and knowing its version without starting it.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::cache::{Cache, key};
use super::flags::COMMON_FLAGS;
use crate::{Error, replace_file};

/// The oldest Rust that is known to compile the runtime and generated code: the one that v2rs itself needs.
const OLDEST: &str = env!("CARGO_PKG_RUST_VERSION");
/// Expressions nest as deep in Rust as they did in Verilog.
const STACK_BYTES: usize = 256 << 20;
/// How much of rustc's messages is shown. A line of generated code can be very long.
const SHOWN_LINES: usize = 40;
const SHOWN_COLUMNS: usize = 300;
/// What rustc and the linkers say of a full disk, on Unix and on Windows.
const DISK_FULL: [&str; 2] = ["No space left on device", "not enough space on the disk"];

pub(super) struct Rustc {
    path: PathBuf,
    /// All that `rustc -vV` prints.
    pub version: String,
}

impl Rustc {
    /// The compiler, as remembered for as long as none of the files that choose it has changed.
    pub fn find(cache: &Cache) -> Result<Rustc, Error> {
        let (command, record) = locate(cache)?;
        let recall = || {
            let text = fs::read_to_string(&record).ok()?;
            let mut lines = text.splitn(3, '\n');
            let (seal, path, version) = (lines.next()?, lines.next()?.into(), lines.next()?.into());
            Some(Rustc { path, version }).filter(|rustc| rustc.seal() == seal)
        };
        recall().map_or_else(|| Rustc::ask(&command, &record, cache), Ok)
    }

    /// The compiler, as it describes itself now.
    pub fn find_afresh(cache: &Cache) -> Result<Rustc, Error> {
        let (command, record) = locate(cache)?;
        Rustc::ask(&command, &record, cache)
    }

    fn ask(command: &Path, record: &Path, cache: &Cache) -> Result<Rustc, Error> {
        // In the user's folder, a `rust-toolchain.toml` of the design's author would choose what runs.
        let folder = cache.shelf("compilers");
        fs::create_dir_all(&folder).map_err(|cause| cache.error(cause))?;
        let answer = |argument: &str| {
            let failed =
                |why: &dyn std::fmt::Display| Error::NoCompiler(format!("{} does not run: {why}", command.display()));
            let output =
                Command::new(command).arg(argument).current_dir(&folder).output().map_err(|why| failed(&why))?;
            let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
            if output.status.success() { Ok(text(&output.stdout)) } else { Err(failed(&text(&output.stderr))) }
        };
        let mut rustc = Rustc { path: command.to_owned(), version: answer("-vV")? };
        check_version(&rustc.version)?;
        // rustup's stand-in takes time to start, and stays the same file through an upgrade.
        if command.with_file_name(executable("rustup")).is_file() {
            let real = Path::new(&answer("--print=sysroot")?).join("bin").join(executable("rustc"));
            rustc.path = if real.is_file() { real } else { rustc.path };
        }
        let _ = replace_file(record, format!("{}\n{}\n{}", rustc.seal(), rustc.path.display(), rustc.version));
        Ok(rustc)
    }

    /// Changes when the compiler is replaced, or when the record of it is damaged.
    fn seal(&self) -> String {
        key((stamp(&self.path), &self.version))
    }

    /// Compiles in `folder`.
    pub fn run(&self, folder: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<(), Error> {
        let mut command = Command::new(&self.path);
        command.args(COMMON_FLAGS).args(arguments);
        command.env("RUST_MIN_STACK", STACK_BYTES.to_string()).current_dir(folder).stdin(Stdio::null());
        let output = command.output();
        let output = output.map_err(|why| Error::NoCompiler(format!("{} does not run: {why}", self.path.display())))?;
        if output.status.success() {
            return Ok(());
        }
        let messages = String::from_utf8_lossy(&output.stderr);
        // Neither the design's fault nor v2rs's, so it must not count against a submission.
        if DISK_FULL.iter().any(|words| messages.contains(words)) {
            let cause = io::Error::new(io::ErrorKind::StorageFull, "the disk is full");
            return Err(Error::Cache { path: folder.to_owned(), cause });
        }
        let lines: Vec<String> =
            messages.lines().take(SHOWN_LINES).map(|line| line.chars().take(SHOWN_COLUMNS).collect()).collect();
        let shown = format!("{}\n({})", lines.join("\n").trim_end(), output.status);
        Err(if messages.starts_with("error: linker `") { Error::NoLinker(shown) } else { Error::Compile(shown) })
    }
}

/// The command that stands for rustc, and the file that remembers what it is.
fn locate(cache: &Cache) -> Result<(PathBuf, PathBuf), Error> {
    let home =
        |variable, usual| env::var_os(variable).map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(usual)));
    let name = PathBuf::from(env::var_os("RUSTC").filter(|name| !name.is_empty()).unwrap_or("rustc".into()));
    let command = if name.components().count() > 1 {
        Some(name.clone()).filter(|path| path.is_file())
    } else {
        let folders = env::var_os("PATH").unwrap_or_default();
        let file = if name.extension().is_some() { name.clone() } else { executable(&name.to_string_lossy()).into() };
        env::split_paths(&folders).map(|folder| folder.join(&file)).find(|path| path.is_file())
    };
    let command = command.and_then(|command| std::path::absolute(command).ok());
    let command = command.ok_or_else(|| Error::NoCompiler(format!("cannot find {}", name.display())))?;
    let rustup = home("RUSTUP_HOME", ".rustup").map(|home| stamp(&home.join("settings.toml")));
    let record = key((stamp(&command), rustup, env::var_os("RUSTUP_TOOLCHAIN")));
    Ok((command, cache.shelf("compilers").join(record)))
}

pub(super) fn executable(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

/// What changes when a file is replaced.
fn stamp(path: &Path) -> String {
    key((path, fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()))))
}

/// A compiler that describes itself in another way gets its chance.
fn check_version(version: &str) -> Result<(), Error> {
    let first_line = version.lines().next().unwrap_or_default();
    let minor = |number: &str| number.strip_prefix("1.")?.split('.').next()?.parse::<u32>().ok();
    match first_line.strip_prefix("rustc ").and_then(minor).zip(minor(OLDEST)) {
        Some((found, needed)) if found < needed => {
            Err(Error::OldCompiler { found: first_line.to_owned(), needed: OLDEST })
        }
        _ => Ok(()),
    }
}
