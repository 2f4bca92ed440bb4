//! The steps from sources to a program, with their messages.

use v2rs_diagnostics::{Diagnostic, Diagnostics, Severity, SourceMap};
use v2rs_ir::Design;
use v2rs_project::{Project, Request};
use v2rs_runner::{BuildOptions, Cache, Error, Harness, Program, Stimulus};

use crate::console::say;
use crate::flags::MessageFlags;

/// The work on one design. A step that reports an error returns [`Error::Refused`].
pub struct Job {
    /// Every file read, also after an error.
    pub sources: SourceMap,
    pub cache: Cache,
    /// Set this to collect the messages, which otherwise go to standard error at once.
    pub log: Option<String>,
    /// Set this to count the warnings that `--strict` makes errors, which otherwise are refusals.
    pub tolerated: Option<usize>,
    flags: MessageFlags,
}

impl Job {
    pub fn new(flags: &MessageFlags) -> Job {
        Job {
            sources: SourceMap::default(),
            cache: Cache::from_environment(),
            log: None,
            tolerated: None,
            flags: flags.clone(),
        }
    }

    pub fn load(&mut self, request: Request) -> Result<Project, Error> {
        let request = Request { cache_dir: Some(self.cache.syntax_dir()), ..request };
        self.step(|job, diagnostics| v2rs_runner::load(&request, &mut job.sources, diagnostics).ok_or(Error::Refused))
    }

    pub fn harness(&mut self, project: &Project, stimulus: &Stimulus) -> Result<Harness, Error> {
        self.step(|_, diagnostics| Harness::infer(project, stimulus, diagnostics).ok_or(Error::Refused))
    }

    pub fn build(&mut self, design: &Design, harness: &Harness, options: &BuildOptions) -> Result<Program, Error> {
        self.step(|job, diagnostics| Program::build(design, &job.sources, harness, options, &job.cache, diagnostics))
    }

    /// Does some work, and reports its messages as the flags say.
    pub fn step<T>(&mut self, work: impl FnOnce(&mut Job, &mut Diagnostics) -> Result<T, Error>) -> Result<T, Error> {
        let mut diagnostics = Diagnostics::default();
        let result = work(self, &mut diagnostics);
        let reports = diagnostics.into_vec().into_iter().map(|diagnostic| self.report(diagnostic));
        reports.fold(Ok(()), Result::and).and(result)
    }

    /// Shows a message, unless it is silenced. An error, or a warning under `--strict`, is a refusal.
    pub fn report(&mut self, mut diagnostic: Diagnostic) -> Result<(), Error> {
        if diagnostic.severity != Severity::Error && self.flags.allow.contains(&diagnostic.code) {
            return Ok(());
        }
        let promoted = self.flags.strict && diagnostic.severity == Severity::Warning;
        if promoted {
            diagnostic.severity = Severity::Error;
        }
        let fatal = diagnostic.severity == Severity::Error;
        if fatal || !self.flags.quiet {
            let text = diagnostic.render(&self.sources);
            match &mut self.log {
                Some(log) => log.push_str(&text),
                None => say(text.trim_end()),
            }
        }
        match &mut self.tolerated {
            Some(count) if promoted => *count += 1,
            _ if fatal => return Err(Error::Refused),
            _ => {}
        }
        Ok(())
    }
}
