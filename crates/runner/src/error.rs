//! What can go wrong outside the design.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The reasons are among the diagnostics.
    #[error("the design has errors")]
    Refused,
    #[error("{0}\n  help: v2rs compiles each design with rustc; install Rust from https://rustup.rs, or set RUSTC")]
    NoCompiler(String),
    #[error("{found} is too old: v2rs needs Rust {needed} or later\n  help: run `rustup update`")]
    OldCompiler { found: String, needed: &'static str },
    #[error(
        "rustc cannot link programs on this machine\n  help: it needs a C toolchain: Visual Studio's C++ build tools \
         on Windows, `xcode-select --install` on macOS, gcc on Linux\n{0}"
    )]
    NoLinker(String),
    #[error("rustc could not compile the generated model; unless the memory is full, this is a fault in v2rs\n{0}")]
    Compile(String),
    #[error("cannot use the cache in {}: {cause}\n  help: V2RS_CACHE names another folder for it", path.display())]
    Cache { path: PathBuf, cause: io::Error },
    #[error("V2RS_CACHE_MB must be a whole number of megabytes, such as 500, not `{0}`")]
    CacheBound(String),
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: Box<dyn std::error::Error + Send + Sync> },
    #[error("cannot start the simulation {}: {cause}", path.display())]
    Start { path: PathBuf, cause: io::Error },
    #[error("the simulation ended abnormally ({0})")]
    Crashed(String),
}

impl Error {
    /// The file at `path` could not be written.
    pub fn write(path: &Path, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::Write { path: path.to_owned(), cause: cause.into() }
    }
}
