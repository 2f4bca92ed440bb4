//! Values that must be known before the simulation.

use v2rs_diagnostics::{Code, Span};
use v2rs_ir::{Bits, Expr, ExprKind, evaluate};
use v2rs_syntax::ast;

use super::Operand;
use crate::elaborator::Elaborator;
use crate::report::Result;
use crate::unknown::{self, Digit};

/// Whether an expression is made of constants alone. A call is not: it may print or keep a count.
pub(crate) fn is_constant(expr: &Expr) -> bool {
    !expr.any(&mut |part| match &part.kind {
        ExprKind::Var(_) | ExprKind::Element(..) | ExprKind::Call(..) | ExprKind::Now => true,
        ExprKind::System(call) => !call.function.is_pure(),
        ExprKind::Sequence(body, _) => !body.is_empty(),
        _ => false,
    })
}

impl<'a> Elaborator<'a> {
    /// A `Const` or a `Real`.
    pub fn fold(&mut self, expr: &Expr, span: Span) -> Result<Expr> {
        evaluate::constant(&self.design, expr).or_else(|reason| {
            let code = if reason.is_limit() { Code::Limit } else { Code::NotConstant };
            self.error(code, span, format!("{} must be a constant, but {reason}", self.quote(span)))
        })
    }

    /// The same, but it keeps x and z.
    pub fn fold_marked(&mut self, expr: &Expr, span: Span) -> Result<Expr> {
        let value = self.fold(expr, span)?;
        if !unknown::has_unknown(expr) {
            return Ok(value);
        }
        let (x, z) = (self.unknown_bits(expr, Digit::X, span)?, self.unknown_bits(expr, Digit::Z, span)?);
        Ok(unknown::mark(value, Expr::constant(x), Expr::constant(z)))
    }

    pub fn bits_of(&mut self, expr: &Expr, span: Span) -> Result<Bits> {
        match self.fold(expr, span)?.kind {
            ExprKind::Const(bits, _) => Ok(bits),
            _ => self.error(Code::Type, span, "this is a real, where bits are needed"),
        }
    }

    /// The bits of a constant that are x, or those that are z.
    pub fn unknown_bits(&mut self, expr: &Expr, digit: Digit, span: Span) -> Result<Bits> {
        unknown::literal_mask(expr, digit)
            .map_or_else(|| Ok(Bits::zero(expr.width())), |mask| self.bits_of(&mask, span))
    }

    /// A constant integer. One beyond 64 bits saturates.
    pub fn integer(&mut self, expr: &'a ast::Expr) -> Result<i64> {
        let operand = self.number(expr)?;
        self.integer_of(operand, expr.span)
    }

    pub fn integer_of(&mut self, operand: Operand, span: Span) -> Result<i64> {
        let signed = operand.is_signed();
        let bits = self.bits_of(&operand.rounded().alone(), span)?;
        Ok(bits.to_i64(signed).unwrap_or(if bits.is_negative(signed) { i64::MIN } else { i64::MAX }))
    }

    /// One end of a range: an `integer`, so that an unsigned `N - 1` with `N` zero is -1.
    pub fn bound(&mut self, expr: &'a ast::Expr) -> Result<i64> {
        let value = self.integer(expr)?;
        match i32::try_from(value).or_else(|_| u32::try_from(value).map(u32::cast_signed)) {
            Ok(bound) => Ok(bound.into()),
            Err(_) => self.over_limit(expr.span, &format!("the bound {}", self.quote(expr.span)), 32, "bits"),
        }
    }

    /// Lowers the branch that a condition takes when it is `taken_if`, noting if it never is.
    pub fn branch<T>(&mut self, condition: &Result<Expr>, taken_if: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let known = condition
            .iter()
            .filter(|condition| is_constant(condition))
            .find_map(|condition| evaluate::constant(&self.design, condition).ok());
        let outer = self.flow.unreachable;
        self.flow.unreachable |=
            known.as_ref().and_then(Expr::as_const).is_some_and(|value| value.is_zero() == taken_if);
        let result = lower(self);
        self.flow.unreachable = outer;
        result
    }

    pub fn is_true(&mut self, condition: &Expr, span: Span) -> Result<bool> {
        Ok(!self.bits_of(condition, span)?.is_zero())
    }
}
