//! Procedural assignments.

use std::collections::HashSet;

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{Access, Expr, LocalId, Stmt, StmtKind, Type, Var};
use v2rs_syntax::ast::{self, ExprKind, PatternKey};

use crate::elaborator::Elaborator;
use crate::expression::{Operand, Part, Reference, Target, Writer, is_constant, split};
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
        let (target, old) = if let ExprKind::Concat(_) = written.target.kind {
            let target = self.target(written.target, Writer::Procedure).inspect_err(|_| self.check_alone(value))?;
            (target, written.operator.map(|_| self.operand(written.target)))
        } else {
            let mut reference = self.assignable(written.target).inspect_err(|_| self.check_alone(value))?;
            if written.timing.is_none() && written.operator.is_none() {
                return self.assign_to(&reference, value, &mode, span, out);
            }
            if written.operator.is_some() {
                // The read and the write share their indices.
                out.append(&mut reference.setup);
            }
            let target = self.target_of(&reference, Writer::Procedure, written.target.span)?;
            (target, written.operator.map(|_| self.read(reference, written.target.span)))
        };
        let values = match written.operator.zip(old) {
            Some((operator, old)) => {
                let (old, operand) = (old?, self.operand(value)?);
                vec![self.binary(operator, old, operand, span)?.assigned(target.ty.ir())]
            }
            None => self.words(value, &target.ty)?,
        };
        self.assign_with_timing(written, target, values, &mode, out)
    }

    fn assignable(&mut self, target: &'a ast::Expr) -> Result<Reference> {
        let reference = self.reference(target)?;
        self.writable(&reference, Writer::Procedure, target.span)?;
        Ok(reference)
    }

    fn assign_with_timing(
        &mut self,
        written: &Written<'a>,
        target: Target,
        values: Vec<Expr>,
        mode: &Mode,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let &Written { blocking, span, .. } = written;
        match written.timing {
            None => self.assign(target, values, mode, span, out),
            Some(ast::Timing::Delay(delay)) if !blocking => {
                let mut delay = self.delay(delay)?;
                if target.parts.len() > 1 {
                    delay = self.repeatable(delay, span, out);
                }
                let mode = Mode::NonBlocking(Some(delay));
                self.assign(target, values, &mode, span, out)
            }
            Some(timing) if !blocking => self.assign_at_event(target, values, timing, span, out),
            Some(timing) => {
                let start = out.len();
                let values = values.into_iter().map(|value| self.saved(value, span, out)).collect();
                let reads = out[start..].to_vec();
                self.timing(timing, &reads, span, out)?;
                self.assign(target, values, mode, span, out)
            }
        }
    }

    /// Reports the faults of a value whose target is wrong.
    pub fn check_alone(&mut self, value: &'a ast::Expr) {
        if !matches!(value.kind, ExprKind::Pattern { .. }) {
            self.entity(value).ok();
        }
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
                    // It may read the array that the loop writes.
                    let word = self.value(default, target.ty.word())?;
                    if is_constant(&word) { word } else { self.saved(word, span, out) }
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
        position: LocalId,
        word: Expr,
        mode: &Mode,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let mut target = self.target_of(&array.word_at(self.design.read(position)), Writer::Procedure, span)?;
        out.append(&mut target.setup);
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
        let Target { mut parts, setup, .. } = target;
        if !setup.is_empty() {
            // The value is computed before the indices.
            values = values.into_iter().map(|value| self.repeatable(value, span, out)).collect();
            out.extend(setup);
        }
        if values.len() != parts.len() {
            values = split(values.remove(0), &parts)
                .unwrap_or_else(|value| Part::slices(&self.saved(value, span, out), &parts));
        }
        if parts.len() > 1 && matches!(mode, Mode::Blocking) {
            self.read_before_writing(&mut parts, &mut values, span, out);
        }
        for (part, value) in parts.into_iter().zip(values) {
            let Some(target) = part.place else {
                self.repeatable(value, span, out);
                continue;
            };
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
}
