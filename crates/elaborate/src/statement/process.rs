//! Processes, and the first values of variables.

use std::collections::{HashMap, HashSet};

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{Access, Design, Expr, Process, ProcessKind, ScopeId, Stmt, StmtKind, Type, Var};
use v2rs_syntax::ast;

use super::Mode;
use crate::elaborator::{Elaborator, bodies};
use crate::expression::{Reference, is_constant};
use crate::names::{Lifetime, Meaning, Source, Storage, SymbolId};
use crate::report::Result;

/// Whether statements read a variable and only then write it.
fn feeds_itself(body: &[Stmt]) -> bool {
    let mut first_was_read = HashMap::new();
    let mut feeds = false;
    let mut note = |access| match access {
        Access::Read(var) => _ = first_was_read.entry(var).or_insert(true),
        Access::Write(var) | Access::NonBlockingWrite(var) => feeds |= *first_was_read.entry(var).or_insert(false),
        Access::Call(_) => {}
    };
    body.iter().for_each(|stmt| stmt.accesses(&mut note));
    feeds
}

impl<'a> Elaborator<'a> {
    pub fn process(&mut self, kind: ast::ProcessKind, stmt: &'a ast::Stmt, span: Span) -> Result<()> {
        let implicit = match &stmt.kind {
            ast::StmtKind::Timed(ast::Timing::AnyChange, body) if kind == ast::ProcessKind::Always => Some(&**body),
            _ => None,
        };
        self.flow.failed = false;
        let mut body = self.statements([implicit.unwrap_or(stmt)]);
        let timing = self.first_timing(&body);
        let kind = match (kind, timing) {
            (ast::ProcessKind::Initial, _) => ProcessKind::Initial,
            (ast::ProcessKind::Always | ast::ProcessKind::AlwaysFf, Some(_)) => ProcessKind::Always,
            (_, Some(timing)) => {
                return self.error(Code::Type, timing, "`always_comb`, `always_latch` and `final` cannot wait");
            }
            (ast::ProcessKind::Final, None) => ProcessKind::Final,
            (ast::ProcessKind::AlwaysLatch, None) => ProcessKind::Latch,
            (ast::ProcessKind::AlwaysComb, None) => ProcessKind::Combinational,
            (_, None) if implicit.is_some() => ProcessKind::Combinational,
            (_, None) => self.untimed_always(&body, span),
        };
        if implicit.is_some() && timing.is_some() {
            body.insert(0, Stmt::new(self.await_reads(&body), stmt.span));
        }
        self.design.processes.push(Process { scope: self.scope(), kind, body, synthetic: false, span });
        Ok(())
    }

    /// Simulators spin on such a block for ever, unless it ends the run. Synthesis makes logic of it,
    /// which it cannot be if it feeds itself.
    fn untimed_always(&mut self, body: &[Stmt], span: Span) -> ProcessKind {
        let mut finishes = self.flow.failed;
        body.iter().for_each(|stmt| stmt.walk(&mut |inner| finishes |= matches!(inner.kind, StmtKind::Finish)));
        if finishes || feeds_itself(body) {
            return ProcessKind::Always;
        }
        let message = "this `always` never waits, so it runs as `always @*`, as synthesis takes it";
        self.advise(Code::UntimedAlways, span, message, "add `@*`, `@(posedge clk)` or a delay");
        ProcessKind::Combinational
    }

    /// Where statements first wait or fork, if they do.
    pub(super) fn first_timing(&self, body: &[Stmt]) -> Option<Span> {
        let mut found = None;
        let mut visit = |stmt: &Stmt| {
            let waits = match &stmt.kind {
                StmtKind::Delay(_) | StmtKind::Await(_) => true,
                StmtKind::Fork(branches) => !branches.is_empty(),
                StmtKind::Call { routine, .. } => self.routines.timed.contains(routine),
                _ => false,
            };
            found = found.or(waits.then_some(stmt.span));
        };
        body.iter().for_each(|stmt| stmt.walk(&mut visit));
        found
    }

    pub fn add_synthetic(&mut self, scope: ScopeId, kind: ProcessKind, body: Vec<Stmt>, span: Span) {
        self.design.processes.push(Process { scope, kind, body, synthetic: true, span });
    }

    pub fn add_startup_process(&mut self) {
        let body = std::mem::take(&mut self.startup);
        if let Some(span) = body.first().map(|stmt| stmt.span) {
            // It is the user's code: lints must see that these variables are written.
            self.design
                .processes
                .insert(0, Process { scope: Design::top(), kind: ProcessKind::Initial, body, synthetic: false, span });
        }
    }

    /// The value that a symbol's declaration gives it, and the place of the name.
    pub fn declared_value(&self, symbol: SymbolId) -> Option<(&'a ast::Expr, Span)> {
        let Source::Variable(declarations) = &self.symbols[symbol].source else { return None };
        declarations.iter().rev().find_map(|(_, declarator)| Some((declarator.value.as_ref()?, declarator.name.span)))
    }

    /// Gives a static variable the value of its declaration.
    pub fn initialize_static(&mut self, variable: &Reference, value: &'a ast::Expr, span: Span) -> Result<()> {
        let mut writes = Vec::new();
        self.assign_to(variable, value, &Mode::Blocking, span, &mut writes)?;
        match (variable.whole(), writes.as_slice()) {
            (Some(Var::Signal(signal)), [Stmt { kind: StmtKind::Assign(place, value), .. }])
                if place.is_whole() && is_constant(value) =>
            {
                self.design.signals[signal].initial = Some(value.clone());
            }
            _ => {
                self.check_initial_value(&writes, span);
                self.startup.append(&mut writes);
            }
        }
        Ok(())
    }

    /// `logic y = a & b;` looks like `wire y = a & b;`, but does not follow its operands.
    fn check_initial_value(&mut self, writes: &[Stmt], span: Span) {
        let mut changing = None;
        let mut note = |access| {
            if let Access::Read(Var::Signal(signal)) = access {
                let signal = &self.design.signals[signal];
                let is_unset = signal.initial.is_none() && signal.dimensions.is_empty();
                changing = changing.or(Some(signal).filter(|_| is_unset));
            }
        };
        writes.iter().for_each(|write| write.accesses(&mut note));
        if let Some(signal) = changing {
            let message = format!(
                "{} gets this value once, at the start, and does not follow `{}`",
                self.quote(span),
                signal.name
            );
            self.advise(Code::InitialValue, span, message, "for logic, declare it as `wire`, or use `assign`");
        }
    }

    /// Starts the current frame's local variables afresh.
    pub(super) fn initialize_locals(&mut self, out: &mut Vec<Stmt>) {
        for symbol in self.here().symbols.clone() {
            if matches!(self.symbols[symbol].source, Source::Variable(_)) {
                self.flow.failed |= self.initialize_local(symbol, out).is_err();
            }
        }
    }

    fn initialize_local(&mut self, symbol: SymbolId, out: &mut Vec<Stmt>) -> Result<()> {
        let Meaning::Variable(variable) = self.meaning(symbol)? else { return Ok(()) };
        let local = match (&variable.storage, self.declared_value(symbol)) {
            _ if variable.direction.is_some() => return Ok(()),
            (Storage::Whole(Var::Local(local)), _) => *local,
            // A constant call needs the first value as soon as it has the routine.
            (_, Some((value, span))) if self.here().routine.is_some() => {
                return self.initialize_static(&Reference::of_variable(variable), value, span);
            }
            _ => return Ok(()),
        };
        let (span, zero) = (variable.span, Expr::zero(variable.ty.ir()));
        let is_static = self.routines.statics.contains_key(&local);
        let is_fresh = self.here().routine == Some(self.frame) && self.here().lifetime == Lifetime::Automatic;
        let reference = Reference::of_variable(variable);
        match self.declared_value(symbol) {
            Some((value, span)) => {
                if is_static {
                    let message = "this variable is static, so it gets this value once, not at each call";
                    self.advise(
                        Code::LooseSyntax,
                        span,
                        message,
                        "declare the function `automatic`, or the variable `static`",
                    );
                    self.routines.kept.insert(local);
                    self.routines.initializers.insert(span);
                }
                self.assign_to(&reference, value, &Mode::Blocking, span, out)?;
            }
            None if is_static || is_fresh => {}
            None if reference.ty.is_array() => {
                let position = self.design.add_local("word", Type::Bits(32));
                self.fill_array(&reference, position, zero, &Mode::Blocking, span, out)?;
            }
            None => out.push(Stmt::assign(local, zero, span)),
        }
        Ok(())
    }

    /// Every named block and routine got a label, since any process might have disabled it.
    pub fn drop_unused_blocks(&mut self) {
        let mut used = HashSet::new();
        for stmt in bodies(&mut self.design).flatten() {
            stmt.walk(&mut |inner| {
                if let StmtKind::Leave(label) | StmtKind::Disable(label) = inner.kind {
                    used.insert(label);
                }
            });
        }
        let mut flatten = |list: &mut Vec<Stmt>| {
            if list.iter().any(|stmt| matches!(stmt.kind, StmtKind::Block(..))) {
                for stmt in std::mem::take(list) {
                    match stmt.kind {
                        StmtKind::Block(label, mut inner) if !used.contains(&label) => list.append(&mut inner),
                        _ => list.push(stmt),
                    }
                }
            }
        };
        bodies(&mut self.design).for_each(|body| Stmt::rewrite_lists(body, &mut flatten));
    }
}
