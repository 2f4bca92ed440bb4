//! What every part of the emitter shares.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use v2rs_diagnostics::{SourceMap, Span};
use v2rs_ir::{Design, Edge, ScopeId, SignalId};
use v2rs_schedule::Schedule;

use crate::code::Writer;
use crate::comments::Comments;
use crate::hierarchy::Hierarchy;
use crate::names::{Namer, byte_string, comment_text};

/// The names that belong to a signal which something waits for.
pub(crate) struct Watch {
    /// Its field in `Seen`.
    pub field: String,
    /// The method that notes its edges.
    pub method: String,
}

pub(crate) struct Context<'a> {
    pub schedule: &'a Schedule,
    pub design: &'a Design,
    pub hierarchy: Hierarchy<'a>,
    pub comments: Comments<'a>,
    pub watches: BTreeMap<SignalId, Watch>,
    /// The field of each trigger in `Fired`.
    pub triggers: Vec<String>,
    sources: &'a SourceMap,
    top_namer: RefCell<Namer>,
    sites: RefCell<HashMap<String, usize>>,
    /// The number of each table. Equal tables share one.
    tables: RefCell<HashMap<Vec<u8>, usize>>,
}

impl<'a> Context<'a> {
    pub fn new(schedule: &'a Schedule, sources: &'a SourceMap, comments: &[Span]) -> Self {
        let design = &schedule.design;
        let mut hierarchy = Hierarchy::new(schedule);
        let mut top_namer = std::mem::take(&mut hierarchy.namers[Design::top()]);
        let (mut watches, mut triggers) = (BTreeMap::new(), Vec::new());
        let (mut seen, mut fired) = (Namer::default(), Namer::reserving("any"));
        for trigger in &schedule.triggers {
            let watch = watches.entry(trigger.signal).or_insert_with(|| {
                let field = seen.name(&design.signals[trigger.signal].name);
                Watch { method: top_namer.name(&format!("watch_{field}")), field }
            });
            let edge = match trigger.edge {
                Edge::Rising => "rise",
                Edge::Falling => "fall",
                Edge::Change => "change",
            };
            triggers.push(fired.name(&format!("{}_{edge}", watch.field)));
        }
        let comments = Comments::new(sources, if schedule.readable { comments } else { &[] });
        let (top_namer, sites, tables) = (top_namer.into(), RefCell::default(), RefCell::default());
        Context { schedule, design, hierarchy, comments, watches, triggers, sources, top_namer, sites, tables }
    }

    /// A fresh name for a method of the top module.
    pub fn top_method(&self, name: &str) -> String {
        self.top_namer.borrow_mut().name(name)
    }

    /// A signal as the top module's methods reach it.
    pub fn field(&self, signal: SignalId) -> String {
        self.hierarchy.field(Design::top(), signal)
    }

    /// The code that must follow a write by a port, a clock or the queue.
    pub fn note_outside_write(&self, signal: SignalId) -> String {
        let dirty = format!("self.dirty |= {:#x};", self.schedule.outside[&signal]);
        match self.schedule.stale.as_ref().and_then(|stale| Some((stale.signal, stale.outside.get(&signal)?))) {
            Some((stale, groups)) => format!("{dirty}\n{} |= {groups:#x};", self.field(stale)),
            None => dirty,
        }
    }

    pub fn line(&self, span: Span) -> impl std::fmt::Display + use<> {
        self.sources.locate(span).line
    }

    /// A doc comment that names a place in the source.
    pub fn source_line(&self, span: Span, out: &mut Writer) {
        // Without it, moving a line leaves the text the same, and the compiled model is used again.
        if self.schedule.readable {
            let location = self.sources.locate(span);
            let file = std::path::Path::new(&location.path).file_name().unwrap_or_default().to_string_lossy();
            out.line(format!("/// `{}:{}`", comment_text(&file).replace('`', "'"), location.line));
        }
    }

    /// A reference to the static that describes a place to the runtime.
    pub fn site(&self, scope: ScopeId, span: Span) -> String {
        let location = self.sources.locate(span);
        let file = std::path::Path::new(&location.path).to_string_lossy();
        let (name, unit) = (self.design.scope_path(scope), self.design.scopes[scope].time_unit);
        let value = format!("Site {{ file: {file:?}, line: {}, scope: {name:?}, unit: {unit} }}", location.line);
        format!("&SITE_{}", intern(&self.sites, value))
    }

    /// The static that holds a table, and the bytes in each entry.
    pub fn table(&self, signal: SignalId) -> Option<(String, usize)> {
        let values = self.schedule.tables.get(&signal)?;
        let size = self.design.signals[signal].ty.width().div_ceil(8) as usize;
        let bytes = values.iter().flat_map(|value| value.words().iter().flat_map(|word| word.to_le_bytes()).take(size));
        Some((format!("TABLE_{}", intern(&self.tables, bytes.collect())), size))
    }

    pub fn emit_statics(&self, out: &mut Writer) {
        out.blank();
        for (number, site) in numbered(&self.sites) {
            out.line(format!("static SITE_{number}: Site = {site};"));
        }
        for (number, bytes) in numbered(&self.tables) {
            out.line(format!("static TABLE_{number}: &[u8] = {};", byte_string(&bytes)));
        }
    }
}

fn intern<T: Eq + std::hash::Hash>(numbers: &RefCell<HashMap<T, usize>>, value: T) -> usize {
    let mut numbers = numbers.borrow_mut();
    let next = numbers.len();
    *numbers.entry(value).or_insert(next)
}

fn numbered<T>(numbers: &RefCell<HashMap<T, usize>>) -> BTreeMap<usize, T> {
    numbers.take().into_iter().map(|(value, number)| (number, value)).collect()
}
