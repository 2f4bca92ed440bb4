//! System tasks and functions: `$display`, `$random`, `$readmemh` and the rest.

mod function;
mod math;
mod value;

use std::path::PathBuf;

pub use function::Function;
pub use value::{Arg, Site, Value};

/// How a run sees the world outside the design.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// With or without the leading `+`.
    pub plusargs: Vec<String>,
    /// Where a file to read is looked for after the working folder; also by its bare name, when
    /// its path is dead or a Windows one.
    pub search_dirs: Vec<PathBuf>,
    /// Where files with a relative name are written, if not in the working folder.
    pub output_dir: Option<PathBuf>,
    /// The folders that file tasks must stay inside.
    pub confine_to: Option<Vec<PathBuf>>,
    /// Where `$urandom` and `$random` start. Zero gives the standard's sequence.
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

/// Something that the design asks of whoever runs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The design's standard output.
    Text(Vec<u8>),
    /// What the design writes to the descriptor of standard error.
    ErrorText(Vec<u8>),
    /// The simulator's own message, for standard error.
    Message {
        severity: Severity,
        file: &'static str,
        line: u32,
        text: String,
    },
    DumpFile(String),
    DumpVars(usize),
    DumpOn,
    DumpOff,
    DumpAll,
    DumpFlush,
    DumpLimit(u64),
}

/// The state of all system tasks in one run. It never prints.
pub struct System {
    /// In order. The owner takes them away.
    pub events: Vec<Event>,
}

impl System {
    /// The design's finest precision and the length of a tick are powers of ten of a second.
    pub fn new(_settings: Settings, _precision: i8, _tick: i8) -> System {
        System { events: Vec::new() }
    }

    /// `now` is in ticks.
    pub fn call(&mut self, function: Function, _site: &Site, _now: u64, args: &[Arg]) -> Value {
        function.evaluate(args).unwrap_or(Value::integer(0))
    }

    pub fn failed(&self) -> bool {
        false
    }

    pub fn flush(&mut self) {}
}
