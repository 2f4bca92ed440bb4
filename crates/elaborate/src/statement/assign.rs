//! Procedural assignments.

use std::collections::HashSet;

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{Access, Expr, Stmt, StmtKind, Type, Var};
use v2rs_syntax::ast::{self, ExprKind, PatternKey};

use crate::elaborator::Elaborator;
use crate::expression::{Operand, Part, Reference, Target, Writer, split};
use crate::report::Result;
use crate::types::Shape;

/// An array with more words than this is filled or copied by a loop.
const UNROLLED_WORDS: u64 = 16;

pub(super) struct Written<'a> {
    pub target: &'a ast::Expr,
    pub blocking: bool,
    pub operator: Option<ast::BinaryOp>,
    pub timing: Option<&'a ast::Timing>,
    pub value: &'a ast::Expr,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) enum Mode {
    Blocking,
    /// With its delay in ticks.
    NonBlocking(Option<Expr>),
}

impl<'a> Elaborator<'a> {
    pub(super) fn assignment(&mut self, written: &Written<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        let &Written { blocking, value, span, .. } = written;
        let mode = if blocking { Mode::Blocking } else { Mode::NonBlocking(None) };
        let target = if let ExprKind::Concat(_) = written.target.kind {
            self.target(written.target, Writer::Procedure)
        } else {
            let target = self.reference(written.target);
            match target.and_then(|target| {
                self.writable(&target, Writer::Procedure, written.target.span).map(drop).map(|()| target)
            }) {
                Ok(target) if written.timing.is_none() && written.operator.is_none() => {
                    return self.assign_to(&target, value, &mode, span, out);
                }
                target => target.and_then(|target| self.target_of(&target, Writer::Procedure, written.target.span)),
            }
        };
        let target = target.inspect_err(|_| self.check_alone(value))?;
        let mut values = self.assigned_values(written, &target)?;
        match written.timing {
            None => self.assign(target, values, &mode, span, out),
            Some(ast::Timing::Delay(delay)) if !blocking => {
                let mode = Mode::NonBlocking(Some(self.delay(delay)?));
                self.assign(target, values, &mode, span, out)
            }
            Some(timing) if !blocking => self.assign_at_event(target, values, timing, span, out),
            Some(timing) => {
                let start = out.len();
                values = values.into_iter().map(|value| self.saved(value, span, out)).collect();
                let reads = out[start..].to_vec();
                self.timing(timing, &reads, span, out)?;
                self.assign(target, values, &mode, span, out)
            }
        }
    }

    /// Reports the faults of a value whose target is wrong.
    pub fn check_alone(&mut self, value: &'a ast::Expr) {
        if !matches!(value.kind, ExprKind::Pattern { .. }) {
            self.entity(value).ok();
        }
    }

    fn assigned_values(&mut self, written: &Written<'a>, target: &Target) -> Result<Vec<Expr>> {
        let Some(operator) = written.operator else { return self.words(written.value, &target.ty) };
        let (old, operand) = (self.operand(written.target)?, self.operand(written.value)?);
        Ok(vec![self.binary(operator, old, operand, written.span)?.assigned(target.ty.ir())])
    }

    /// An assignment without timing.
    pub fn assign_to(
        &mut self,
        target: &Reference,
        value: &'a ast::Expr,
        mode: &Mode,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        if target.ty.words() > UNROLLED_WORDS && self.assign_by_loop(target, value, mode, span, out)? {
            return Ok(());
        }
        let target = self.target_of(target, Writer::Procedure, span).inspect_err(|_| self.check_alone(value))?;
        let values = self.words(value, &target.ty)?;
        self.assign(target, values, mode, span, out)
    }

    /// Fills an array with a default, or copies a whole one of the same shape. `false` if the value is neither.
    fn assign_by_loop(
        &mut self,
        target: &Reference,
        value: &'a ast::Expr,
        mode: &Mode,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<bool> {
        let position = self.design.add_local("word", Type::Bits(32));
        let word = match (&value.kind, self.array_reference(value)?) {
            (ExprKind::Pattern { entries, .. }, _) => match entries.as_slice() {
                [(PatternKey::Default, default)]
                    if !matches!(default.kind, ExprKind::Pattern { .. })
                        && !matches!(target.ty.word().shape, Shape::Struct(_)) =>
                {
                    self.value(default, target.ty.word())?
                }
                _ => return Ok(false),
            },
            (_, Some(source)) if source.whole().is_some() && source.ty.unpacked() == target.ty.unpacked() => {
                self.read(source.word_at(self.design.read(position)), span)?.assigned(target.ty.ir())
            }
            _ => return Ok(false),
        };
        self.fill_array(target, position, word, mode, span, out).map(|()| true)
    }

    /// Assigns each word of an array in turn, with its position in a local.
    pub fn fill_array(
        &mut self,
        array: &Reference,
        position: v2rs_ir::LocalId,
        word: Expr,
        mode: &Mode,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let target = self.target_of(&array.word_at(self.design.read(position)), Writer::Procedure, span)?;
        let mut body = Vec::new();
        self.assign(target, vec![word], mode, span, &mut body)?;
        out.extend(self.count_up(position, array.ty.words(), body, span));
        Ok(())
    }

    /// Assigns an operand to a written target, as an output argument is.
    pub fn assign_operand(&mut self, target: &'a ast::Expr, value: Operand, out: &mut Vec<Stmt>) -> Result<()> {
        let span = target.span;
        let target = self.target(target, Writer::Procedure)?;
        if target.ty.is_array() {
            return self.error(
                Code::Type,
                span,
                format!("{} is an array, where one variable is needed", self.quote(span)),
            );
        }
        let value = value.assigned(target.ty.ir());
        self.assign(target, vec![value], &Mode::Blocking, span, out)
    }

    /// `values` has one entry, or one for each word of an array.
    pub fn assign(
        &mut self,
        target: Target,
        mut values: Vec<Expr>,
        mode: &Mode,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let mut parts = target.parts;
        if values.len() != parts.len() {
            values = split(values.remove(0), &parts)
                .unwrap_or_else(|value| Part::slices(&self.saved(value, span, out), &parts));
        }
        if parts.len() > 1 && matches!(mode, Mode::Blocking) {
            self.read_before_writing(&mut parts, &mut values, span, out);
        }
        for (part, value) in parts.into_iter().zip(values) {
            let Some(target) = part.place else { continue };
            let kind = match mode {
                Mode::Blocking => StmtKind::Assign(target, value),
                Mode::NonBlocking(delay) => {
                    self.require_static(target.var, span, "take a non-blocking assignment")?;
                    StmtKind::NonBlocking { target, value, delay: delay.clone() }
                }
            };
            out.push(Stmt::new(kind, span));
        }
        Ok(())
    }

    pub fn require_static(&mut self, var: Var, span: Span, action: &str) -> Result<()> {
        let Var::Local(local) = var else { return Ok(()) };
        if !self.routines.statics.contains_key(&local) {
            let message =
                format!("`{}` is an automatic variable, so it cannot {action}", self.design.locals[local].name);
            return self.error(Code::Assignment, span, message);
        }
        self.routines.kept.insert(local);
        Ok(())
    }

    /// Saves the values and indices that the write of another part could change, as in `{a, b} = {b, a}`.
    fn read_before_writing(&mut self, parts: &mut [Part], values: &mut [Expr], span: Span, out: &mut Vec<Stmt>) {
        let written: HashSet<_> = parts.iter().filter_map(|part| Some(part.place.as_ref()?.var)).collect();
        let mut protect = |expr: &mut Expr| {
            let mut exposed = false;
            expr.accesses(&mut |access| exposed |= !matches!(access, Access::Read(var) if !written.contains(&var)));
            if exposed {
                *expr = self.saved(expr.clone(), span, out);
            }
        };
        values.iter_mut().for_each(&mut protect);
        parts.iter_mut().filter_map(|part| part.place.as_mut()).for_each(|place| place.indices_mut(&mut protect));
    }

    /// The value that an expression has now.
    pub fn saved(&mut self, value: Expr, span: Span, out: &mut Vec<Stmt>) -> Expr {
        if value.as_const().is_some() {
            return value;
        }
        let local = self.design.add_local("value", value.ty);
        out.push(Stmt::assign(local, value, span));
        self.design.read(local)
    }
}
