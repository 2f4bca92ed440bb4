//! The definitions of functions and tasks.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{LocalId, Routine, RoutineId, Signal, Stmt, Var};
use v2rs_syntax::ast::{self, Direction};

use super::Mode;
use crate::elaborator::Elaborator;
use crate::expression::{Reference, Writer};
use crate::names::{Meaning, Source, State, SymbolId, Variable};
use crate::report::{Failed, Result};

#[derive(Default)]
pub(crate) struct Routines {
    /// The locals of static functions, each with the signal that it becomes if it has to keep its value.
    pub statics: BTreeMap<LocalId, Signal>,
    /// Those that are known to need it.
    pub kept: HashSet<LocalId>,
    /// The places of the statements that give such variables their declared values.
    pub(super) initializers: HashSet<Span>,
    /// The routines that wait.
    pub(super) timed: HashSet<RoutineId>,
    /// The routines whose calls do more than give a result.
    pub with_effects: HashSet<RoutineId>,
}

/// In the IR an array is passed word by word, and a function's result is the first output.
pub(crate) struct Signature {
    pub(super) routine: RoutineId,
    pub(super) formals: Vec<Formal>,
    pub(super) result: Option<Rc<Variable>>,
}

pub(super) struct Formal {
    pub symbol: SymbolId,
    pub variable: Rc<Variable>,
}

impl Formal {
    pub fn is_input(&self) -> bool {
        self.variable.direction != Some(Direction::Output)
    }

    pub fn is_output(&self) -> bool {
        self.variable.direction != Some(Direction::Input)
    }
}

impl<'a> Elaborator<'a> {
    /// Lowers the routine whose frame is the current one.
    pub fn routine(&mut self, symbol: SymbolId, written: &'a ast::Routine) -> Result<Meaning> {
        let (name, span) = (written.name.name.clone(), written.name.span);
        let (formals, result) = (self.formals()?, self.result_variable()?);
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let (mut body, mut epilogue) = (Vec::new(), Vec::new());
        if let Some(result) = &result {
            outputs.extend(self.pass_out(result, &inputs, &mut epilogue)?);
        }
        for formal in &formals {
            if formal.is_input() {
                inputs.extend(self.pass_in(&formal.variable, &mut body)?);
            }
            if formal.is_output() {
                outputs.extend(self.pass_out(&formal.variable, &inputs, &mut epilogue)?);
            }
        }
        let routine =
            self.design.routines.push(Routine { name, scope: self.scope(), inputs, outputs, body: Vec::new(), span });
        let meaning = Meaning::Routine(Rc::new(Signature { routine, formals, result }));
        // The body may call the routine itself.
        self.symbols[symbol].state = State::Done(meaning.clone());
        self.framed_block(&written.body, false, span, &mut body);
        body.append(&mut epilogue);
        match self.first_timing(&body) {
            Some(timing) if written.result.is_some() => {
                return self.error(Code::Type, timing, "a function cannot wait; a task can");
            }
            Some(_) => _ = self.routines.timed.insert(routine),
            None => {}
        }
        self.design.routines[routine].body = body;
        if self.any_has_effect(&self.design.routines[routine].body) || self.keeps_state(routine) {
            self.routines.with_effects.insert(routine);
        }
        if self.flow.failed { Err(Failed) } else { Ok(meaning) }
    }

    fn variable_of(&mut self, symbol: SymbolId) -> Result<Rc<Variable>> {
        if let Meaning::Variable(variable) = self.meaning(symbol)? { Ok(variable) } else { Err(Failed) }
    }

    /// In the order of the declarations that give directions.
    fn formals(&mut self) -> Result<Vec<Formal>> {
        let declarations = self.here().items.iter().filter_map(|item| match &item.kind {
            ast::ItemKind::Declaration(declaration) if declaration.direction.is_some() => Some(&declaration.names),
            _ => None,
        });
        self.each(declarations.flatten(), |this, declarator| {
            let symbol = this.member(this.frame, &declarator.name)?;
            Ok(Formal { symbol, variable: this.variable_of(symbol)? })
        })
    }

    fn result_variable(&mut self) -> Result<Option<Rc<Variable>>> {
        let frame = self.here().routine.map(|frame| &self.frames[frame]);
        let first = frame.and_then(|frame| frame.symbols.first().copied());
        first
            .filter(|&symbol| matches!(self.symbols[symbol].source, Source::Result(_)))
            .map(|symbol| self.variable_of(symbol))
            .transpose()
    }

    fn pass_in(&mut self, variable: &Rc<Variable>, prologue: &mut Vec<Stmt>) -> Result<Vec<LocalId>> {
        let reference = Reference::of_variable(variable.clone());
        if let (Some(Var::Local(local)), false) = (reference.whole(), variable.ty.is_array()) {
            return Ok(vec![local]);
        }
        let target = self.target_of(&reference, Writer::Procedure, variable.span)?;
        let locals: Vec<_> = target.parts.iter().map(|part| self.design.add_local(&variable.name, part.ty)).collect();
        let values = locals.iter().map(|&local| self.design.read(local)).collect();
        self.assign(target, values, &Mode::Blocking, variable.span, prologue)?;
        Ok(locals)
    }

    fn pass_out(
        &mut self,
        variable: &Rc<Variable>,
        inputs: &[LocalId],
        epilogue: &mut Vec<Stmt>,
    ) -> Result<Vec<LocalId>> {
        let reference = Reference::of_variable(variable.clone());
        match reference.whole() {
            Some(Var::Local(local)) if !variable.ty.is_array() && !inputs.contains(&local) => return Ok(vec![local]),
            _ => {}
        }
        let words = self.read_words(&reference, variable.span)?;
        self.each(words, |this, word| {
            let local = this.design.add_local(&variable.name, variable.ty.ir());
            epilogue.push(Stmt::assign(local, word.alone(), variable.span));
            Ok(local)
        })
    }

    pub(super) fn return_statement(
        &mut self,
        value: Option<&'a ast::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let Some(label) = self.here().routine.and_then(|frame| self.frames[frame].label) else {
            return self.error(Code::Syntax, span, "`return` stands outside any function or task");
        };
        match (self.result_variable()?, value) {
            (Some(result), Some(value)) => {
                self.assign_to(&Reference::of_variable(result), value, &Mode::Blocking, span, out)?
            }
            (None, Some(value)) => {
                return self.error(Code::Type, value.span, "a task or `void` function returns no value");
            }
            (_, None) => {}
        }
        out.push(self.end_block(label, span));
        Ok(())
    }
}
