//! Evaluating an expression exactly once.
//!
//! Lowering copies expressions freely: an index into its range check, the subject of `inside` into
//! each test. One that has an effect, such as `$random`, goes into a local first.

use v2rs_diagnostics::Span;
use v2rs_ir::{Expr, ExprKind, Stmt, StmtKind, Var};

use crate::elaborator::Elaborator;
use crate::expression::Operand;

impl Elaborator<'_> {
    /// Whether a second evaluation could give another value, or be noticed.
    pub fn has_effect(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| match &part.kind {
            ExprKind::System(call) => !call.function.is_pure(),
            ExprKind::Call(routine, _) => self.routines.with_effects.contains(routine),
            ExprKind::Sequence(body, _) => self.any_has_effect(body),
            _ => false,
        })
    }

    /// Whether statements do more than compute locals.
    pub fn any_has_effect(&self, body: &[Stmt]) -> bool {
        body.iter().any(|stmt| {
            let mut found = match &stmt.kind {
                StmtKind::Assign(target, _) => matches!(target.var, Var::Signal(_)),
                StmtKind::If { .. }
                | StmtKind::Case { .. }
                | StmtKind::Loop { .. }
                | StmtKind::Block(..)
                | StmtKind::Leave(_)
                | StmtKind::Fork(_) => false,
                _ => true,
            };
            stmt.exprs(|expr| found = found || self.has_effect(expr));
            stmt.bodies(|inner| found = found || self.any_has_effect(inner));
            found
        })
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

    /// An expression that may be copied or dropped, because its effect, if it has one, is in `out`.
    pub fn repeatable(&mut self, value: Expr, span: Span, out: &mut Vec<Stmt>) -> Expr {
        if self.has_effect(&value) { self.saved(value, span, out) } else { value }
    }

    /// The same for an operand. One without an effect still takes the width of its context.
    pub fn repeatable_operand(&mut self, operand: Operand, span: Span, out: &mut Vec<Stmt>) -> Operand {
        let value = operand.clone().alone();
        if self.has_effect(&value) { Operand::typed(self.saved(value, span, out), &operand.ty()) } else { operand }
    }
}
