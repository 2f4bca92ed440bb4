//! Expressions. Each becomes an [`Operand`], which knows its own width and sign and waits for its context.

mod compare;
mod concatenation;
mod constant;
mod entity;
mod literal;
mod method;
mod offset;
mod operand;
mod pattern;
mod reference;
mod string;
mod target;

pub(crate) use compare::{Wildcards, any_of, not};
pub(crate) use constant::is_constant;
pub(crate) use entity::Entity;
pub(crate) use operand::{Common, Operand};
pub(crate) use reference::Reference;
pub(crate) use target::{Part, Target, Writer, split};
use v2rs_diagnostics::{Code, Span, count};
use v2rs_ir::{Bits, Expr, Type};
use v2rs_syntax::ast::{self, BinaryOp, ExprKind, UnaryOp};

use crate::elaborator::Elaborator;
use crate::limits::MAX_STRING_LENGTH;
use crate::report::Result;
use crate::types::{Shape, Ty};

impl<'a> Elaborator<'a> {
    pub fn operand(&mut self, expr: &'a ast::Expr) -> Result<Operand> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Number(number) => self.literal(number, span).map(Operand::literal),
            ExprKind::Fill(digit) => Ok(Operand::literal(literal::Literal::fill(*digit))),
            ExprKind::Real(value) => Ok(Operand::new(Expr::real(*value), true)),
            ExprKind::Time(value, exponent) => Ok(Operand::new(self.time_literal(*value, *exponent), true)),
            ExprKind::String(text) => {
                self.checked_width(8 * text.len() as u64, span).map(|_| Operand::from_text(text.clone()))
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                self.binary(*op, left?, right?, span)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let condition = self.condition(condition);
                let then = self.branch(&condition, true, |this| this.operand(then));
                let otherwise = self.branch(&condition, false, |this| this.operand(otherwise));
                Ok(Operand::conditional(condition?, then?, otherwise?))
            }
            ExprKind::Concat(_) | ExprKind::Replicate(..) => self.concatenation(expr),
            ExprKind::SystemCall(name, arguments) => self.system_function(name, arguments, span),
            ExprKind::Cast { target, value } => self.cast(target, value),
            ExprKind::SignCast { signed, value } => Ok(Operand::new(self.integral(value)?.alone(), *signed)),
            ExprKind::Inside(subject, ranges) => {
                let (subject, mut setup) = (self.operand(subject)?, Vec::new());
                let subject = self.repeatable_operand(subject, span, &mut setup);
                Ok(Operand::bit(Expr::after(setup, self.inside_any(&subject, ranges)?)))
            }
            ExprKind::Pattern { .. } => {
                self.error(Code::Type, span, "a pattern can stand only where a value is assigned")
            }
            ExprKind::Name(_)
            | ExprKind::Scoped(..)
            | ExprKind::Member(..)
            | ExprKind::Index(..)
            | ExprKind::Slice { .. }
            | ExprKind::Call(..)
            | ExprKind::Type(_) => {
                let reference = self.reference(expr)?;
                self.read(reference, span)
            }
        }
    }

    /// An operand that is no real.
    pub fn integral(&mut self, expr: &'a ast::Expr) -> Result<Operand> {
        let operand = self.operand(expr)?;
        if operand.is_real() {
            return self.error(
                Code::Type,
                expr.span,
                format!("{} is a real, where bits are needed", self.quote(expr.span)),
            );
        }
        Ok(operand)
    }

    /// An operand that is no string.
    pub fn number(&mut self, expr: &'a ast::Expr) -> Result<Operand> {
        let operand = self.operand(expr)?;
        if operand.is_string() {
            return self.error(
                Code::Type,
                expr.span,
                format!("{} is a string, where a number is needed", self.quote(expr.span)),
            );
        }
        Ok(operand)
    }

    pub fn condition(&mut self, expr: &'a ast::Expr) -> Result<Expr> {
        self.operand(expr).map(Operand::truth)
    }

    /// An expression as it is assigned to something that is no array.
    pub fn value(&mut self, expr: &'a ast::Expr, ty: &Ty) -> Result<Expr> {
        if pattern::is_pattern(expr) {
            return self.packed_pattern(expr, ty);
        }
        let operand = match (&expr.kind, &ty.shape) {
            (ExprKind::Concat(parts), Shape::String) => self.string_concatenation(parts, expr.span)?,
            _ => self.operand(expr)?,
        };
        self.convert(operand, ty, expr.span)
    }

    pub fn convert(&mut self, operand: Operand, ty: &Ty, span: Span) -> Result<Expr> {
        if matches!(ty.shape, Shape::String) && operand.width > ty.width {
            return self.over_limit(span, "this string", MAX_STRING_LENGTH, "characters");
        }
        if let Type::Bits(width) = ty.ir()
            && let Some(value) = operand.plain_constant(&self.design).filter(|value| value.width() > width).cloned()
        {
            self.check_fit(&value, width, operand.is_signed(), span);
        }
        Ok(operand.assigned(ty.ir()))
    }

    /// Warns if a constant loses more than the copies of a sign.
    fn check_fit(&mut self, value: &Bits, width: u32, signed: bool, span: Span) {
        if value.significant_bits() > width && !(value.is_negative(signed) && (!value).significant_bits() < width) {
            self.report_overflow(value, width, span);
        }
    }

    fn report_overflow(&mut self, value: &Bits, width: u32, span: Span) {
        let kept = value.resize(width, false).to_decimal(false);
        let message = format!("{} does not fit in {} and becomes {kept}", self.quote(span), count(width, "bit"));
        let help = format!("it needs {}", count(value.significant_bits(), "bit"));
        self.advise(Code::ConstantOverflow, span, message, help);
    }

    fn unary(&mut self, op: UnaryOp, operand: &'a ast::Expr, span: Span) -> Result<Operand> {
        let operand = self.number(operand)?;
        if operand.is_real() && !matches!(op, UnaryOp::Plus | UnaryOp::Minus | UnaryOp::LogicalNot) {
            return self.error(Code::Type, span, "this operator takes no real");
        }
        Ok(Operand::unary(op, operand))
    }

    pub fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand, span: Span) -> Result<Operand> {
        use BinaryOp::{And, ArithmeticShr, CaseEq, CaseNe, Eq, Ne, Or, Shl, Shr, WildcardEq, WildcardNe, Xnor, Xor};
        let needs_bits = matches!(op, And | Or | Xor | Xnor | Shl | Shr | ArithmeticShr | WildcardEq | WildcardNe);
        if needs_bits && (left.is_real() || right.is_real()) {
            return self.error(Code::Type, span, "this operator takes no real");
        }
        if matches!(op, Eq | Ne | CaseEq | CaseNe | WildcardEq | WildcardNe) {
            return self.equality(op, left, right, span).map(Operand::bit);
        }
        if left.is_string() || right.is_string() {
            return self.error(
                Code::Unsupported,
                span,
                "of the operators, only `==` and `!=` are supported on strings",
            );
        }
        Ok(Operand::binary(op, left, right))
    }

    fn cast(&mut self, target: &'a ast::Expr, value: &'a ast::Expr) -> Result<Operand> {
        let cast_type = match self.entity(target)? {
            Entity::Type(ty) if ty.is_array() => {
                return self.error(Code::Unsupported, target.span, "a cast to an array is not supported");
            }
            Entity::Type(ty) if pattern::is_pattern(value) => return Ok(Operand::typed(self.value(value, &ty)?, &ty)),
            Entity::Type(ty) => Some(ty),
            _ => None,
        };
        let operand = self.operand(value)?;
        let ty = match cast_type {
            Some(ty) => ty,
            None => match u64::try_from(self.integer(target)?) {
                Ok(width @ 1..) => Ty::vector(self.checked_width(width, target.span)?, operand.is_signed()),
                _ => return self.error(Code::Type, target.span, "the width of a cast must be positive"),
            },
        };
        Ok(Operand::typed(operand.assigned(ty.ir()), &ty))
    }
}
