//! A design, compiled.

use std::path::PathBuf;

use v2rs_diagnostics::{Diagnostics, SourceMap};
use v2rs_ir::{Design, SignalId};
use v2rs_wave::{Time, Timescale};

use crate::compile::{Effort, compile};
use crate::{Cache, Error, Harness};

/// What is decided before compiling. Everything else is given to the running program.
#[derive(Clone, Debug, Default)]
pub struct BuildOptions {
    /// The signals that the trace holds. No arrays.
    pub observed: Vec<SignalId>,
    /// Use the unoptimised reference schedule.
    pub plain: bool,
    /// Start variables at random values rather than zero.
    pub random_seed: Option<u64>,
    /// How much time will be simulated, if that is known. It only chooses how hard rustc works.
    pub length: Option<Time>,
}

/// An executable that simulates one design.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) executable: PathBuf,
    pub(crate) slot_widths: Vec<u32>,
    /// The slot in the trace of each observed signal. Aliases share one.
    pub slots: Vec<usize>,
    /// The length of a tick.
    pub timescale: Timescale,
}

impl Program {
    /// Schedules, transpiles and compiles a design, or finds it in the cache.
    pub fn build(
        design: &Design,
        sources: &SourceMap,
        harness: &Harness,
        options: &BuildOptions,
        cache: &Cache,
        diagnostics: &mut Diagnostics,
    ) -> Result<Program, Error> {
        let _ = (design, sources, harness, options, diagnostics, Effort::Quick);
        compile("", Effort::Optimised, cache)?;
        Err(Error::Refused)
    }

    /// A time in ticks: rounded down, and at most the last that a simulation can reach.
    pub fn ticks(&self, time: Time) -> u64 {
        ticks(time, self.timescale)
    }
}

pub(crate) fn timescale(design: &Design) -> Timescale {
    Timescale::from_exponent(design.tick).unwrap_or(Timescale::PS)
}

pub(crate) fn ticks(time: Time, timescale: Timescale) -> u64 {
    time.ticks(timescale).unwrap_or(u64::MAX).min(u64::MAX - 1)
}
