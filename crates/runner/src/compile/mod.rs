//! From generated Rust to an executable: rustc, called directly, against a runtime built once for each compiler.

mod cache;
mod rustc;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

pub use self::cache::{Cache, Usage};
use self::cache::{Entry, key};
use self::rustc::{Rustc, executable};
use crate::Error;

/// Each file of the runtime crate's `src` folder, by its path there.
pub const RUNTIME_SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

const RUNTIME_LIBRARY: &str = "libv2rs_runtime.rlib";
const MAIN: &str =
    "#![recursion_limit = \"4096\"]\nmod model;\nfn main() { v2rs_runtime::child::main(model::model) }\n";

/// How hard rustc works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The run is so short that optimising would take longer than it saves.
    Quick,
    Optimised,
}

impl Effort {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Effort::Quick => &["-Copt-level=0", "-Cdebug-assertions=off", "-Ccodegen-units=2"],
            Effort::Optimised => &["-Copt-level=3", "-Ctarget-cpu=native", "-Ccodegen-units=1"],
        }
    }
}

/// The executable of a generated module.
pub(crate) fn compile(module: &str, effort: Effort, cache: &Cache) -> Result<PathBuf, Error> {
    let sources = Sources { module, runtime_key: key(RUNTIME_SOURCES), module_key: key((module, MAIN)), cache };
    let rustc = Rustc::find(cache)?;
    if let Some(program) = sources.entry(&rustc, Effort::Optimised).find() {
        return Ok(program);
    }
    sources.compile(&rustc, effort).or_else(|error| {
        // A wrapper script can hide an upgrade, until the new compiler refuses the old runtime.
        let current = Rustc::find_afresh(cache)?;
        if current.version == rustc.version { Err(error) } else { sources.compile(&current, effort) }
    })
}

struct Sources<'a> {
    module: &'a str,
    module_key: String,
    runtime_key: String,
    cache: &'a Cache,
}

impl Sources<'_> {
    fn entry(&self, rustc: &Rustc, effort: Effort) -> Entry<'_> {
        let key = key((&self.module_key, &self.runtime_key, &rustc.version, effort.flags(), processor()));
        self.cache.entry("models", &key, &executable("model"))
    }

    fn compile(&self, rustc: &Rustc, effort: Effort) -> Result<PathBuf, Error> {
        self.entry(rustc, effort).find_or_make(|folder| {
            let mut runtime = OsString::from("--extern=v2rs_runtime=");
            runtime.push(self.runtime(rustc)?);
            let fixed = ["src/main.rs", "--crate-name=model", "-Cstrip=symbols"];
            let arguments = fixed.iter().chain(effort.flags()).map(OsString::from).chain([runtime]);
            std::thread::scope(|scope| {
                scope.spawn(|| self.cache.trim());
                self.build(rustc, folder, &[("main.rs", MAIN), ("model.rs", self.module)], arguments)
            })
        })
    }

    fn runtime(&self, rustc: &Rustc) -> Result<PathBuf, Error> {
        let flags =
            ["src/lib.rs", "--crate-name=v2rs_runtime", "--crate-type=rlib", "-Copt-level=2", "-Cembed-bitcode=no"];
        let entry = self.cache.entry("runtime", &key((&self.runtime_key, &rustc.version, flags)), RUNTIME_LIBRARY);
        entry.find_or_make(|folder| self.build(rustc, folder, RUNTIME_SOURCES, flags.map(OsString::from)))
    }

    fn build(
        &self,
        rustc: &Rustc,
        folder: &Path,
        files: &[(&str, &str)],
        arguments: impl IntoIterator<Item = OsString>,
    ) -> Result<(), Error> {
        for (name, text) in files {
            let path = folder.join("src").join(name);
            let written = fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
            written.map_err(|cause| self.cache.error(cause))?;
        }
        rustc.run(folder, arguments)?;
        fs::remove_dir_all(folder.join("src")).map_err(|cause| self.cache.error(cause))
    }
}

/// What `target-cpu=native` depends on. Machines can share a cache, through a network or a CI service.
fn processor() -> Vec<bool> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    macro_rules! detected {
        ($($feature:tt)*) => { vec![$(std::arch::is_x86_feature_detected!($feature)),*] };
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return detected!(
        "sse4.2" "sse4a" "popcnt" "lzcnt" "movbe" "bmi1" "bmi2" "tbm" "adx" "fma" "gfni" "avx" "avx2" "avx512f" "avx512vl"
        "avx512bw" "avx512dq" "avx512vbmi" "avx512vbmi2" "avx512vnni" "avx512bitalg" "avx512vpopcntdq" "avx512fp16"
    );
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    Vec::new()
}
