//! The first values of variables.

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{Access, Design, Expr, LocalId, Process, ProcessKind, Stmt, StmtKind, Type, Var};
use v2rs_syntax::ast;

use super::Mode;
use crate::elaborator::Elaborator;
use crate::expression::{Reference, is_constant};
use crate::names::{Lifetime, Meaning, Source, Storage, SymbolId};
use crate::report::Result;

impl<'a> Elaborator<'a> {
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
                    self.initialize_once(symbol, local, span);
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

    /// Marks the statements at `span`, which set a static variable of a function, to be moved out of it.
    fn initialize_once(&mut self, symbol: SymbolId, local: LocalId, span: Span) {
        self.routines.kept.insert(local);
        self.routines.initializers.insert(span);
        if let Source::Variable(declarations) = &self.symbols[symbol].source
            && declarations.iter().all(|(declaration, _)| declaration.lifetime.is_none())
        {
            let message = "this variable is static, so it gets this value once, not at each call";
            self.advise(Code::LooseSyntax, span, message, "declare the function `automatic`, or the variable `static`");
        }
    }
}
